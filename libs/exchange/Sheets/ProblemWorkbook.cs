using Hhc.Exchange.Sheets.Tables;
using Hhc.Formats.Json;
using Cells = System.Collections.Generic.Dictionary<string, object?>;

namespace Hhc.Exchange.Sheets;

/// <summary>A problem as the sheets that are read back to it, with every column that can be filled in.</summary>
internal static class ProblemWorkbook
{
    private const string Priority = DateColumns.PriorityHeading;

    private static readonly string[] Text =
        ["id", "operator", "patient", "days", "prefers", "refuses", "needOperator", "needId", "phone", "windows"];

    /// <summary>Says what a problem has that no sheet can hold, or gives null.</summary>
    public static string? Obstacle(Problem problem)
    {
        (Policy policy, Policy usual) = (problem.Policy, new());
        string? what = problem.Travel != new HaversineTravel() ? "travel"
            : problem.Patterns is not null ? "patterns"
            : (policy.Gamma, policy.Skills, policy.Capacity) != (usual.Gamma, usual.Skills, usual.Capacity)
                || policy != policy.WithDefaultMethod() ? "policy's gamma, skills, capacity or method"
            : (policy.Costs.LateReturn, policy.Costs.MissedBreak, policy.Costs.MaxIdle)
                != (usual.Costs.LateReturn, null, 0) ? "costs of late returns, missed breaks or idle time"
            : problem.Operators.Any(op => op.LateReturn > 0) ? "late returns"
            : problem.Patients.Any(patient => patient.SkipCost is not null) ? "optional care"
            : problem.Patients.Any(patient => patient.Needs.Any(need => need.Gap?.From < 0)) ? "gaps below 0"
            : problem.Operators.Any(op => op.Metadata is not null || op.Shifts is []) ? "metadata, or empty shifts"
            : problem.Patients.Any(patient => patient.Metadata is not null
                || patient.Needs.Any(need => (need.Metadata ?? need.Request) is not null)) ? "metadata or requests"
            : null;
        return what is null ? null : $"A workbook has no place for this problem's {what}. Write it as JSON.";
    }

    public static Page[] Pages(Problem problem) =>
    [
        PageOf(
            "patients",
            [
                .. Words("id name lat lon visits minutes skill days from to operator starts ends everyWeeks once "
                    + "firstBy"),
                Priority,
                .. Words("address phone notes firstDate lastDate needId windows steady needPriority qualifications "
                    + "carers with after leastGap mostGap maxLateness minGapDays needOperator visitsPerDay prefers "
                    + "refuses continuity maxOperators"),
            ],
            problem.Patients.SelectMany(RowsOf)),
        PageOf(
            "operators",
            Words("id name capacity skill days from to everyWeeks starts ends shiftCapacity weeklyHours minRest lat "
                + "lon address phone mode firstDate lastDate endLat endLon qualifications break breakFrom breakTo "
                + "breakAfter overtime visitCost"),
            problem.Operators.SelectMany(RowsOf)),
        PageOf("history", Words("date operator patient lat lon travelMinutes"), []),
        PageOf("absences", Words("operator patient from to leaves returns"), (problem.Absences ?? []).Select(RowOf)),
        PageOf(
            "district",
            Words("name lat lon address timeZone starts ends weeks days continuity maxOperators windows steady "
                + "noticeHours toldMinutes latenessCost maxLatenessCost overtimeCost unpreferredCost levelCosts "
                + "waitingCost newFaceCost newDayCost objective serve"),
            [RowOf(problem)]),
    ];

    private static string[] Words(string words) => Values.Words.List(words);

    private static Page PageOf(string name, string[] headings, IEnumerable<Cells> rows) =>
        Page.Of(name, headings, rows) with { TextColumns = Text };

    private static IEnumerable<Cells> RowsOf(Patient patient) => patient.Needs.Select((need, index) =>
        new Cells(index > 0 ? [] : Own(patient))
        {
            ["id"] = patient.Id,
            ["visits"] = need.Visits,
            ["minutes"] = Length(need.Minutes, 5),
            ["skill"] = need.Skill,
            ["days"] = Days(need.Days),
            ["from"] = Time(need.Window?.From),
            ["to"] = Time(need.Window?.To),
            ["starts"] = need.Starts,
            ["ends"] = need.Ends,
            ["everyWeeks"] = Unless(1, need.EveryWeeks),
            ["once"] = need.Once ? "yes" : null,
            ["firstBy"] = need.FirstBy,
            ["needId"] = need.Id,
            ["windows"] = Joined(" or ", need.Windows?.Select(window =>
                $"{Clock(window.From)}-{Clock(Math.Min(window.To, Limits.ClockMinutes))}")),
            ["steady"] = Length(need.Steady, 5),
            ["needPriority"] = need.Priority,
            ["qualifications"] = Joined("; ", need.Qualifications),
            ["with"] = need.With + 1,
            ["after"] = need.After + 1,
            ["leastGap"] = Length(need.Gap?.From, 5),
            ["mostGap"] = Length(need.Gap?.To, 5),
            ["maxLateness"] = Length(need.MaxLateness, 5),
            ["minGapDays"] = need.MinGapDays,
            ["needOperator"] = need.Operator,
        });

    private static Cells Own(Patient patient) => new()
    {
        ["name"] = patient.Name,
        ["lat"] = patient.Location.Lat,
        ["lon"] = patient.Location.Lon,
        ["operator"] = patient.Operator,
        [Priority] = Unless(1, patient.Priority),
        ["address"] = patient.Address,
        ["phone"] = patient.Phone,
        ["notes"] = patient.Notes,
        ["firstDate"] = patient.Starts,
        ["lastDate"] = patient.Ends,
        ["visitsPerDay"] = patient.Needs.Count > 1 ? patient.VisitsPerDay : Unless(1, patient.VisitsPerDay),
        ["prefers"] = Joined("; ", patient.Prefers),
        ["refuses"] = Joined("; ", patient.Refuses),
        ["continuity"] = patient.Continuity is { } continuity ? JsonOutput.Word(continuity) : null,
        ["maxOperators"] = patient.MaxOperators,
    };

    private static IEnumerable<Cells> RowsOf(Operator op) => (op.Shifts?.Cast<WorkShift?>() ?? [null])
        .Select((shift, index) => new Cells(index > 0 ? [] : Own(op))
        {
            ["id"] = op.Id,
            ["days"] = Days(shift?.Days ?? op.Days),
            ["from"] = Time((shift?.Hours ?? op.Shift)?.From),
            ["to"] = Time((shift?.Hours ?? op.Shift)?.To),
            ["everyWeeks"] = Unless(1, shift?.EveryWeeks),
            ["starts"] = shift?.Starts,
            ["ends"] = shift?.Ends,
            ["shiftCapacity"] = Length(shift?.Capacity, 60),
        });

    private static Cells Own(Operator op) => new()
    {
        ["name"] = op.Name,
        ["capacity"] = Length(op.Capacity, 60),
        ["skill"] = op.Skill,
        ["weeklyHours"] = op.WeeklyCapacity / 60,
        ["minRest"] = Length(Unless(0, op.MinRest), 60),
        ["lat"] = op.Home?.Lat,
        ["lon"] = op.Home?.Lon,
        ["address"] = op.Address,
        ["phone"] = op.Phone,
        ["mode"] = op.Mode == default ? null : JsonOutput.Word(op.Mode),
        ["firstDate"] = op.Starts,
        ["lastDate"] = op.Ends,
        ["endLat"] = op.End?.Lat,
        ["endLon"] = op.End?.Lon,
        ["qualifications"] = Joined("; ", op.Qualifications),
        ["break"] = Length(op.Break?.Minutes, 5),
        ["breakFrom"] = Time(op.Break?.Window.From),
        ["breakTo"] = Time(op.Break?.Window.To),
        ["breakAfter"] = Length(Unless(0, op.Break?.After), 25),
        ["overtime"] = Length(Unless(0, op.Overtime), 5),
        ["visitCost"] = op.VisitCost,
    };

    private static Cells RowOf(Absence absence) => new()
    {
        ["operator"] = absence.Operator,
        ["patient"] = absence.Patient,
        ["from"] = absence.From,
        ["to"] = absence.Last,
        ["leaves"] = Time(absence.Leaves),
        ["returns"] = Time(absence.Returns),
    };

    private static Cells RowOf(Problem problem)
    {
        (Policy policy, Policy usual) = (problem.StatedPolicy, new());
        double? Cost(Func<Costs, double> of) => Unless(of(usual.Costs), of(policy.Costs));
        return new()
        {
            ["name"] = problem.Name,
            ["lat"] = problem.Center.Lat,
            ["lon"] = problem.Center.Lon,
            ["address"] = problem.CenterAddress,
            ["timeZone"] = problem.TimeZone,
            ["starts"] = problem.Horizon?.Starts,
            ["ends"] = problem.Horizon?.Ends,
            ["weeks"] = problem.Horizon?.Weeks,
            ["days"] = problem.Days.SequenceEqual(SheetImport.DaysNamed(problem)) ? null : Days(problem.Days),
            ["continuity"] = policy.Continuity == usual.Continuity ? null : JsonOutput.Word(policy.Continuity),
            ["maxOperators"] = policy.MaxOperators,
            ["windows"] = policy.Windows == usual.Windows ? null : JsonOutput.Word(policy.Windows),
            ["steady"] = Length(policy.Steady, 5),
            ["noticeHours"] = Unless(usual.NoticeHours, policy.NoticeHours),
            ["toldMinutes"] = Unless(usual.ToldMinutes, policy.ToldMinutes),
            ["latenessCost"] = Cost(costs => costs.Lateness),
            ["maxLatenessCost"] = Cost(costs => costs.MaxLateness),
            ["overtimeCost"] = Cost(costs => costs.Overtime),
            ["unpreferredCost"] = Cost(costs => costs.Unpreferred),
            ["levelCosts"] =
                Joined("; ", policy.Costs.Levels?.Select(cost => FormattableString.Invariant($"{cost}"))),
            ["waitingCost"] = Cost(costs => costs.Waiting),
            ["newFaceCost"] = Cost(costs => costs.NewFace),
            ["newDayCost"] = Cost(costs => costs.NewDay),
            ["objective"] = policy.StatesObjective ? JsonOutput.Word(policy.Objective) : null,
            ["serve"] = policy.StatesServe ? JsonOutput.Word(policy.Serve) : null,
        };
    }

    private static double? Unless(double usual, double? value) => value == usual ? null : value;

    private static ClockTime? Time(double? minutes) => minutes < double.PositiveInfinity ? new(minutes.Value) : null;

    /// <summary>A short or a very long one has its unit, lest it be queried.</summary>
    private static object? Length(double? minutes, double least) => minutes switch
    {
        null or double.PositiveInfinity => null,
        > 0 when minutes < least || minutes > 12 * 60 => FormattableString.Invariant($"{minutes:0.####} min"),
        _ => minutes,
    };

    private static string? Days(IReadOnlyList<Weekday>? days) =>
        days is [] ? "none" : Joined(", ", days?.Select(day => $"{day}"));

    private static string? Joined(string gap, IEnumerable<string>? parts) =>
        parts is null ? null : string.Join(gap, parts);
}
