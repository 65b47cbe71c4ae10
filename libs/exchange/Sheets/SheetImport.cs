using System.Text;
using Hhc.Exchange.Exports;
using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.People;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;
using Hhc.Planning.Absences;

namespace Hhc.Exchange.Sheets;

/// <summary>What spreadsheets leave unsaid.</summary>
internal sealed record SheetSettings
{
    public Encoding? Encoding { get; init; }

    public DateOrder? Dates { get; init; }

    public Location? Center { get; init; }

    public string? TimeZone { get; init; }

    /// <summary>
    /// The dates to plan, or some of what says them; null leaves that to the district, or to its sheet.
    /// </summary>
    public Horizon? Horizon { get; init; }

    /// <summary>Gives people who have only an address their location, before the problem is judged.</summary>
    public Func<Problem, Problem>? Locate { get; init; }

    /// <summary>What the first and last dates of people's rows are compared with; null for nothing.</summary>
    public DateOnly? Today { get; init; }

    /// <summary>Has the last word on a new problem's policy; null leaves it to the district's sheet.</summary>
    public Func<Policy, Policy>? Policy { get; init; }

    /// <summary>The district that the sheets change; null where they make a new one.</summary>
    public Problem? Basis { get; init; }

    /// <summary>Whether people of the basis leave it when their table does not list them.</summary>
    public bool RemoveAbsent { get; init; }

    /// <summary>Takes <c>45.46,9.19</c>; null for anything that is no point on the globe.</summary>
    public static Location? ParseCenter(string text) =>
        text.Split(text.Contains(';') ? ';' : ',') is [var north, var east]
        && NumberCell.Parse(north) is >= -90 and <= 90 and var lat
        && NumberCell.Parse(east) is >= -180 and <= 180 and var lon ? Location.At(lat, lon) : null;
}

/// <summary>A valid problem, and the history that came with it.</summary>
internal sealed record Imported(Problem Problem, IReadOnlyList<CompletedTour> Tours, IReadOnlyList<string> Warnings)
{
    public IReadOnlyList<ReadColumn> Columns { get; init; } = [];
}

/// <summary>How one column of a table was understood.</summary>
/// <param name="Sheet">The name of its sheet, or else of its file.</param>
/// <param name="Letter">As a spreadsheet program counts columns.</param>
/// <param name="Heading">As it is written.</param>
/// <param name="ReadAs">The heading that the template has for it; null where it is not read.</param>
/// <param name="First">Its first value; null where it is empty.</param>
internal sealed record ReadColumn(
    string Sheet, string Letter, string Heading, string? ReadAs = null, string? First = null);

/// <summary>Makes a problem from spreadsheets, or lays them over one.</summary>
internal static class SheetImport
{
    /// <exception cref="InvalidInputException">With every fault found, each with its file.</exception>
    public static Imported Read(IReadOnlyList<SheetFile> files, SheetSettings settings)
    {
        var remarks = new Remarks();
        var sheets = new SheetSet(files, settings.Encoding, remarks) { IsLive = settings.Basis is not null };
        (Table? district, Table? history) = (sheets.Take(Layouts.District), sheets.Take(Layouts.History));
        Table? staff = sheets.Take(Layouts.Operators);
        Table? care =
            settings.Basis is null ? sheets.Require(Layouts.Patients, files[0].Name) : sheets.Take(Layouts.Patients);
        Table? away = sheets.Take(Layouts.Absences);
        staff ??= settings.Basis is null ? sheets.TakeLast(Layouts.Operators) : null;
        sheets.Close(Layouts.Patients, Layouts.Operators, Layouts.History, Layouts.Absences);
        if ((settings.Basis is null ? staff : staff ?? care ?? history ?? away) is null)
        {
            remarks.StopAtFaults();
            remarks.Fail(files[0].Name, settings.Basis is null
                ? "There is no table of operators, with id and capacity. Add a sheet, or a file (--operators FILE)."
                : "There is no table of patients, operators, absences or history.");
            remarks.StopAtFaults();
        }

        Problem problem = settings.Basis ?? new Problem { Center = new(), Operators = [], Patients = [] };
        Horizon? horizon = settings.Basis is null ? Horizons.Read(district, settings.Dates) : problem.Horizon;
        settings = settings with { Horizon = settings.Horizon?.Completing(horizon) ?? horizon };
        problem = problem with { Horizon = settings.Horizon };
        var qualifications = new KnownQualifications(problem);
        Listing<Operator> operators = staff is null ? new()
            : new OperatorSheet(staff, qualifications, settings).Read(problem.Operators, settings.RemoveAbsent);
        problem = problem with
        {
            Operators =
                operators.Over(settings.RemoveAbsent && staff is not null ? [] : problem.Operators, op => op.Id),
        };
        problem = settings.Basis is null ? problem with { Days = DaysPlanned(problem, district, remarks) } : problem;
        KnownIds team = KnownIds.Of(problem.Operators).With(operators.Numbers);
        Listing<Patient> patients = care is null ? new()
            : new PatientSheet(care, problem, team, qualifications, settings).Read(settings.RemoveAbsent);
        problem = problem with
        {
            Patients = patients.Over(settings.RemoveAbsent && care is not null ? [] : problem.Patients, one => one.Id),
        };
        problem = settings.Basis is null
            ? Found(problem, district, settings, remarks)
            : Keep(problem, district, settings, remarks);
        problem = problem.WithAbsences(problem.Absences);
        new FaultPlaces(problem, operators.People, patients.People, district, files[0].Name, remarks).Validate();
        List<CompletedTour> tours = [];
        if ((away ?? history) is not null)
        {
            var cast = Cast.Of(problem, operators, patients);
            problem = away is null ? problem : AbsenceSheet.LayOver(problem, away, cast, settings.Dates);
            tours = history is null ? [] : HistorySheet.Read(history, cast, settings.Dates, remarks);
        }

        remarks.StopAtFaults();
        return new Imported(problem, tours, remarks.Warnings) { Columns = remarks.Columns };
    }

    /// <param name="problem">Says how its people's ids are spelt, where it is known.</param>
    /// <exception cref="InvalidInputException">With every fault found.</exception>
    public static (IReadOnlyList<CompletedTour> Tours, IReadOnlyList<string> Warnings) ReadHistory(
        SheetFile file, Problem? problem, SheetSettings settings)
    {
        var remarks = new Remarks();
        Table? table = new SheetSet([file], settings.Encoding, remarks).Require(Layouts.History, file.Name);
        List<CompletedTour> tours =
            table is null ? [] : HistorySheet.Read(table, Cast.Of(problem), settings.Dates, remarks);
        remarks.StopAtFaults();
        return (tours, remarks.Warnings);
    }

    /// <summary>The days that some operator is said to work.</summary>
    public static Weekday[] DaysNamed(Problem problem) =>
    [
        .. problem.Operators.SelectMany(op => op.Shifts?.SelectMany(shift => shift.Days ?? []) ?? op.Days ?? [])
            .Distinct().Order(),
    ];

    private static IReadOnlyList<Weekday> DaysPlanned(Problem problem, Table? district, Remarks remarks)
    {
        if (district?.Rows is [var row, ..] && district.Days(row) is { } stated)
        {
            return stated;
        }

        Weekday[] worked = DaysNamed(problem);
        if (worked.Length > 0 && problem.Days.Except(worked).Any()
            && problem.Operators.Any(op => op.Shifts?.Any(shift => shift.Days is null) ?? op.Days is null))
        {
            remarks.Warn($"Only {string.Join(", ", worked)} are planned, since no operator names another day. "
                + "Fill in the days of those who name none.");
        }

        return worked.Length > 0 ? worked : problem.Days;
    }

    /// <summary>Gives a new problem its name, center, time zone and policy.</summary>
    private static Problem Found(Problem problem, Table? district, SheetSettings settings, Remarks remarks)
    {
        Row? row = district?.Rows is [var first, ..] ? first : null;
        if (district?.Rows is [_, var second, ..])
        {
            district.Fail(second, "name", "The district has one row only.");
        }

        string? zone = settings.TimeZone ?? (row is null ? null : district!.Text(row, "timeZone"));
        if (settings.TimeZone is null && zone is not null && TimeZones.Fault(zone) is { } fault)
        {
            district!.Fail(row!, "timeZone", fault);
        }

        Policy policy = row is null ? problem.StatedPolicy : PolicyCells.Read(district!, row, problem.StatedPolicy);
        problem = problem with
        {
            Policy = settings.Policy?.Invoke(policy) ?? policy,
            Name = row is null ? null : district!.Text(row, "name"),
            TimeZone = zone,
            Center = settings.Center ?? (row is null ? null : district!.Where(row)) ?? problem.Center,
            CenterAddress = row is null ? null : Contacts.Address(district!, row),
        };
        problem = settings.Locate?.Invoke(problem) ?? problem;

        // Nobody starts from the center when everyone has a home.
        return problem.Center == new Location() && problem.Operators is [{ Home: { } home }, ..]
            && problem.Operators.All(op => op.Home is not null) ? problem with { Center = home } : problem;
    }

    private static Problem Keep(Problem problem, Table? district, SheetSettings settings, Remarks remarks)
    {
        if (district?.Rows is [var row, ..] && (district.Where(row) != problem.Center with { Place = null }
            || district.Text(row, "timeZone") != problem.TimeZone
            || (Horizons.Read(district, settings.Dates) ?? problem.Horizon) != problem.Horizon
            || PolicyCells.Read(district, row, problem.Policy) != problem.Policy))
        {
            remarks.Warn($"{district.Title} is not used: a district that exists keeps its center, zone, horizon and "
                + "policy.");
        }

        Weekday[] idle = [.. DaysNamed(problem).Except(problem.Days)];
        if (idle.Length > 0)
        {
            remarks.Warn($"The district does not plan {string.Join(", ", idle)}, though some operators work then.");
        }

        return settings.Locate?.Invoke(problem) ?? problem;
    }
}
