using System.Text.Json;
using Hhc.Formats.Hhcrsp;
using Hhc.Formats.Json;
using Hhc.Planning;

namespace Hhc.Formats.Uhhc;

/// <summary>The benchmark's solutions, for a problem that <see cref="UnifiedInstance"/> has read.</summary>
internal static class UnifiedSolution
{
    public const string Lunch = "lunch_break";

    private const double Slack = 1e-6;

    /// <summary>Every caregiver gets a route. No service and no lunch lasts longer than it must.</summary>
    public static byte[] ToBytes(Problem problem, Plan plan) => JsonOutput.ToBytes(writer =>
    {
        Dictionary<string, Patient> patients = problem.Patients.ToDictionary(patient => patient.Id);
        writer.WriteStartObject();
        writer.WriteStartArray("routes");
        foreach (Operator op in problem.Operators)
        {
            Tour? tour = plan.Tours.FirstOrDefault(one => one.Operator == op.Id);
            List<Entry> route =
            [
                .. from stop in tour?.Stops ?? []
                   let patient = patients[stop.Patient]
                   let need = patient.Needs[stop.Need]
                   select new Entry(patient.Id, patient.Location, need.Qualifications![0], stop.Start, need.Minutes),
            ];
            if (op.Break is { } rest && tour?.MissesBreak != true)
            {
                AddLunch(problem, op, rest, route, tour?.Break);
            }

            writer.WriteStartObject();
            writer.WriteString("caregiver_id", op.Id);
            writer.WriteRows("locations", route, Write);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
        writer.WriteEndObject();
    });

    /// <summary>
    /// Lunch there is a stop of its own, at the door before or after the leg in which the plan has the break. One at
    /// the base names no patient.
    /// </summary>
    private static void AddLunch(Problem problem, Operator op, Break rest, List<Entry> route, double? planned)
    {
        IReadOnlyList<double[]> legs = ((MatrixTravel)problem.Travel).Minutes;
        var home = new Entry("", problem.BaseOf(op), Lunch, op.Hours.From, 0);
        int wished = planned is { } time ? route.Count(entry => entry.Start < time) : 0;
        foreach (int gap in Enumerable.Range(0, route.Count + 1).OrderBy(gap => gap != wished))
        {
            (Entry before, Entry? after) = (gap == 0 ? home : route[gap - 1], route.ElementAtOrDefault(gap));
            double leg = after is null ? 0 : legs[InstanceJson.RowOf(before.Place)][InstanceJson.RowOf(after.Place)];
            foreach ((Entry door, double driven) in new[] { (after ?? before, leg), (before, 0) })
            {
                double start = Math.Max(before.Start + before.Minutes + driven, rest.Window.From);
                if (start <= rest.Window.To + Slack && !(start + rest.Minutes + leg - driven > after?.Start + Slack))
                {
                    route.Insert(gap, door with { Service = Lunch, Start = start, Minutes = rest.Minutes });
                    return;
                }
            }
        }
    }

    private static void Write(Utf8JsonWriter writer, Entry entry)
    {
        writer.WriteStartObject();
        writer.WriteString("patient", entry.Patient);
        writer.WriteString("service", entry.Service);
        writer.WriteRounded("arrival_time", entry.Start, 6);
        writer.WriteRounded("departure_time", entry.Start + entry.Minutes, 6);
        writer.WriteEndObject();
    }

    private sealed record Entry(string Patient, Location Place, string Service, double Start, double Minutes);
}
