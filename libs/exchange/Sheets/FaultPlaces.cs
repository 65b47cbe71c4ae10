using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.People;
using Hhc.Exchange.Sheets.Tables;

namespace Hhc.Exchange.Sheets;

/// <summary>Judges a problem by the rules of every other, and traces each fault back to its cell.</summary>
internal sealed class FaultPlaces(
    Problem problem,
    List<Listed<Operator>> operators,
    List<Listed<Patient>> patients,
    Table? district,
    string file,
    Remarks remarks)
{
    private static readonly string[] HorizonKeys = ["weeks", "ends", "starts"];

    public void Validate()
    {
        // A server supplies the rows of new places.
        TravelTimes travel = (problem.Travel as MatrixTravel)?.Source ?? problem.Travel;
        foreach (Fault fault in ProblemValidator.Validate(problem with { Travel = travel }))
        {
            Place(fault);
        }
    }

    private static int Index(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static void Fail(Table table, Row row, string[] steps, string message)
    {
        string key = steps switch
        {
            ["location" or "home"] => message.Contains("matrix", StringComparison.Ordinal) ? "id" : "lat",
            ["location" or "home", var part] => part,
            ["end", .. var part] => part is ["lon"] ? "endLon" : "endLat",
            ["window" or "shift"] or ["shifts", _, "hours"] => "to",
            ["shifts", _, var part] => part,
            ["weeklyCapacity"] => "weeklyHours",
            ["break", "window"] => "breakTo",
            ["break", "after"] => "breakAfter",
            ["gap"] => table.At(row, "mostGap").IsEmpty ? "leastGap" : "mostGap",
            ["with"] when table.At(row, "with").IsEmpty => "carers",
            ["needs"] or [] => "id",
            _ => steps[0],
        };
        key = key switch
        {
            "lat" or "lon" when table.Has("point") => "point",
            "lat" when !table.Has(key) && table.Has("address") => "address",
            "starts" when table.At(row, key).IsEmpty => "firstDate",
            "ends" when table.At(row, key).IsEmpty => "lastDate",
            "needOperator" when table.At(row, key).IsEmpty => "operator",
            "to" when !table.Has(key) => Array.Find(["end", "start", "window", "shift"], table.Has) ?? key,
            _ => key,
        };
        table.Fail(row, key, message.StartsWith("Needs \"lat\"", StringComparison.Ordinal)
            ? "The coordinates are missing. Give them in columns lat and lon, in decimal degrees, such as 45.4642 and "
                + "9.19, or give an address and a map."
            : message.Replace("\"days\": []", "none under days", StringComparison.Ordinal));
    }

    private void Place(Fault fault)
    {
        switch (fault.Path.Split(['.', '[', ']'], StringSplitOptions.RemoveEmptyEntries))
        {
            case ["patients", var i, "needs", var need, .. var steps] when Index(i) < patients.Count:
                steps = steps switch { ["operator"] => ["needOperator"], ["id"] => ["needId"], _ => steps };
                Fail(patients[Index(i)].Table, patients[Index(i)].Rows[Index(need)], steps, fault.Message);
                break;
            case ["patients", var i, .. var steps] when Index(i) < patients.Count:
                Fail(patients[Index(i)].Table, patients[Index(i)].Rows[0], steps, fault.Message);
                break;
            case ["patients", var i, ..]:
                remarks.Fail(file, $"Patient {Quote(problem.Patients[Index(i)].Id)} of the district: {fault.Message}");
                break;
            case ["operators", var i, .. var steps] when Index(i) < operators.Count:
                Fail(operators[Index(i)].Table, operators[Index(i)].Rows[0], steps, fault.Message);
                break;
            case ["center", ..] when operators.Exists(op => ReferenceEquals(op.Person.Home, problem.Center)):
                break;
            case ["center", .. var steps] when district?.Rows is [var row, ..]:
                Fail(district, row, steps, fault.Message);
                break;
            case ["center", ..]:
                remarks.Fail(file, "The center is not given, and some operator has no home to start from. Give it "
                    + "(--center 45.46,9.19; over HTTP, ?center=), or add a sheet \"district\" with lat and lon.");
                break;
            case ["horizon", .. var steps] when district?.Rows is [var row, ..]
                && HorizonKeys.FirstOrDefault(one => !district.At(row, one).IsEmpty) is { } stated:
                district.Fail(row, steps is [var key] && district.Has(key) ? key : stated, fault.Message);
                break;
            case ["horizon"] when problem.Horizon is { Weeks: null } and ({ Starts: null } or { Ends: null }):
                remarks.Fail(file, "The dates to plan need a first and a last. Give --starts with --ends or --weeks.");
                break;
            case ["policy", .. var steps] when district?.Rows is [var row, ..]:
                district.Fail(row, PolicyCells.ColumnOf(steps), fault.Message);
                break;
            default:
                remarks.Fail(file, fault.ToString());
                break;
        }
    }
}
