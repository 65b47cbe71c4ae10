using System.Text.Json;
using Hhc.Formats.Json;
using Hhc.Planning.Plans;
using Hhc.Views.Week;

namespace Hhc.Exchange.Exports;

/// <summary>GeoJSON: a line for each tour, from its base and back, and a point for each visit.</summary>
internal static class GeoJsonWriter
{
    public static byte[] Write(Export export) => JsonOutput.ToBytes(writer =>
    {
        writer.WriteStartObject();
        writer.WriteString("type", "FeatureCollection");
        writer.WriteRows("features", Features(export), (line, write) => write(line));
        writer.WriteEndObject();
    });

    private static IEnumerable<Action<Utf8JsonWriter>> Features(Export export)
    {
        foreach (Caseload caseload in export.Caseloads)
        {
            Location home = export.View.Problem.BaseOf(caseload.Operator);
            Location end = export.View.Problem.EndOf(caseload.Operator);
            foreach (TourView tour in caseload.Tours)
            {
                yield return Feature("tour", [home, .. tour.Visits.Select(one => one.Patient.Location), end], writer =>
                {
                    writer.WriteString("operator", caseload.Operator.Id);
                    writer.WriteString("name", caseload.Name);
                    writer.WriteString("day", tour.Day.ToString());
                    writer.WriteOptional("date", Iso(tour.Date));
                    if (caseload.Operator.Shifts is not null)
                    {
                        writer.WriteNumber("shift", tour.Shift);
                    }

                    writer.WriteNumber("visits", tour.Visits.Count);
                    writer.WriteRounded("travel", tour.Travel, 2);
                    writer.WriteOptional("break", Rest.Of(caseload, tour) is { } rest ? Clock(rest.Start) : null);
                });
            }
        }

        foreach (Call call in export.Calls)
        {
            yield return Feature("visit", [call.Patient.Location], writer =>
            {
                writer.WriteString("patient", call.Patient.Id);
                writer.WriteString("name", call.Patient.Name ?? call.Patient.Id);
                writer.WriteString("operator", call.Operator.Id);
                writer.WriteString("day", call.Day.ToString());
                writer.WriteOptional("date", Iso(call.Date));
                writer.WriteOptional("visit", call.Visit.Id);
                writer.WriteString("start", Clock(call.Start));
                writer.WriteNumber("minutes", call.Visit.Need.Minutes);
                writer.WriteOptional("note", export.NoteOn(call));
            });
        }

        foreach (UnassignedPatient left in export.Unassigned)
        {
            yield return Feature("unassigned", [export.View.FindPatient(left.Patient)!.Location], writer =>
            {
                writer.WriteString("patient", left.Patient);
                writer.WriteString("name", export.View.PatientName(left.Patient));
                writer.WriteString("reason", left.Reason);
            });
        }

        foreach (MissedNeed missed in export.Missed)
        {
            yield return Feature("missed", [export.View.FindPatient(missed.Patient)!.Location], writer =>
            {
                writer.WriteString("patient", missed.Patient);
                writer.WriteString("name", export.View.PatientName(missed.Patient));
                writer.WriteNumber("visits", missed.Visits);
                writer.WriteOptional("days", missed.Days.Count > 0 ? string.Join(", ", missed.Days) : null);
                writer.WriteOptional(
                    "dates", missed.Dates.Count > 0 ? string.Join(", ", missed.Dates.Select(date => Iso(date))) : null);
                writer.WriteString("reason", missed.Reason);
            });
        }
    }

    private static string? Iso(DateOnly? date) => date?.ToString("O", CultureInfo.InvariantCulture);

    private static Action<Utf8JsonWriter> Feature(string kind, Location[] points, Action<Utf8JsonWriter> properties) =>
        writer =>
        {
            string positions =
                string.Join(',', points.Select(point => FormattableString.Invariant($"[{point.Lon},{point.Lat}]")));
            writer.WriteStartObject();
            writer.WriteString("type", "Feature");
            writer.WriteStartObject("properties");
            writer.WriteString("kind", kind);
            properties(writer);
            writer.WriteEndObject();
            writer.WriteStartObject("geometry");
            writer.WriteString("type", points.Length == 1 ? "Point" : "LineString");
            writer.WritePropertyName("coordinates");
            writer.WriteRawValue(points.Length == 1 ? positions : $"[{positions}]");
            writer.WriteEndObject();
            writer.WriteEndObject();
        };
}
