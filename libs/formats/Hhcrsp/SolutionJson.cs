using System.Text.Json;
using Hhc.Formats.Json;
using Hhc.Planning;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Formats.Hhcrsp;

/// <summary>The benchmark's solutions, for a problem that <see cref="InstanceJson"/> has read.</summary>
internal static class SolutionJson
{
    private const int Decimals = 6;

    /// <summary>Stands for the need of a stop that is a lunch, which the unified benchmark has.</summary>
    private const int Lunch = -1;

    /// <summary>Every caregiver gets a route, and every service starts as early as the routes' order allows.</summary>
    public static byte[] ToBytes(Problem problem, Plan plan) => JsonOutput.ToBytes(writer =>
    {
        ILookup<string, Service> routes = EarliestStarts.Of(problem, plan).ToLookup(service => service.Caregiver);
        writer.WriteStartObject();
        writer.WriteStartArray("routes");
        foreach (Operator op in problem.Operators)
        {
            writer.WriteStartObject();
            writer.WriteString("caregiver_id", op.Id);
            writer.WriteRows("locations", routes[op.Id], WriteService);
            writer.WriteEndObject();
        }

        writer.WriteEndArray();
        writer.WriteEndObject();
    });

    /// <summary>Reads a solution as a plan. One with <c>tours</c> is a plan already.</summary>
    /// <exception cref="InvalidInputException">With every fault found.</exception>
    public static Plan Read(ReadOnlyMemory<byte> bytes, Problem problem) => JsonInput.Read(bytes, root =>
    {
        Dictionary<string, Patient> patients = problem.Patients.ToDictionary(patient => patient.Id);
        Tour ReadRoute(JsonFields fields)
        {
            string op = fields.Required("caregiver_id").Text();
            Stop[] stops =
                fields.Optional("locations")?.List(one => one.OpenObject(own => ReadStop(own, patients))) ?? [];
            double? lunch = Array.Find(stops, stop => stop.Need == Lunch)?.Start;
            return new Tour
            {
                Operator = op,
                Day = problem.Days[0],
                Stops = Array.FindAll(stops, stop => stop.Need != Lunch),
                Break = lunch,
                MissesBreak = lunch is null && problem.Operators.Any(one => one.Id == op && one.Break is not null),
            };
        }

        if (root.Children.Any(member => member.Key == "tours"))
        {
            return PlanJson.Read(root);
        }

        Tour[] tours = root.OpenObject(fields => fields.Required("routes").List(route => route.OpenObject(ReadRoute)));
        HashSet<string> served = [.. tours.SelectMany(tour => tour?.Stops ?? []).Select(stop => stop.Patient)];
        return new Plan
        {
            Tours = tours,
            Unassigned =
            [
                .. problem.Patients.Where(patient => patient.SkipCost is not null && !served.Contains(patient.Id))
                    .Select(patient => new UnassignedPatient(patient.Id, UnassignedReasons.Optional, "Left out.")),
            ],
        };
    });

    private static void WriteService(Utf8JsonWriter writer, Service service)
    {
        writer.WriteStartObject();
        writer.WriteString("patient_id", service.Patient.Id);
        writer.WriteString("service_id", service.Need.Qualifications![0]);
        writer.WriteRounded("arrival_time", service.Start, Decimals);
        writer.WriteRounded("departure_time", service.Start + service.Need.Minutes, Decimals);
        writer.WriteEndObject();
    }

    private static Stop ReadStop(JsonFields fields, Dictionary<string, Patient> patients)
    {
        // The published solutions use both spellings.
        JsonField Either(string key) => fields.Optional(key) ?? fields.Required($"{key}_id");

        string id = Either("patient").Text();
        JsonField service = Either("service");
        string name = service.Text();
        double start = (fields.Optional("start_time") ?? fields.Required("arrival_time")).Number();
        JsonField? end = fields.Optional("end_time") ?? fields.Optional("departure_time");
        if (name == Uhhc.UnifiedSolution.Lunch || !patients.TryGetValue(id, out Patient? patient))
        {
            return new Stop(id, name == Uhhc.UnifiedSolution.Lunch ? Lunch : 0, start);
        }

        List<string> wanted = [.. patient.Needs.Select(need => need.Qualifications![0])];
        int index = wanted.IndexOf(name);
        if (index < 0)
        {
            service.Fail($"Patient {Quote(id)} needs {string.Join(" and ", wanted.Select(Quote))}, not {Quote(name)}.");
        }
        else if (end is not null && Math.Abs(end.Number() - start - patient.Needs[index].Minutes) > 0.01)
        {
            end.Fail($"Must be {Number(start + patient.Needs[index].Minutes)}: the start and the service's length.");
        }

        return new Stop(id, index, start);
    }
}
