using Hhc.Planning;
using Hhc.Planning.Plans;
using Spectre.Console;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Cli.Terminal;

/// <summary>A finished plan on one screen. Whoever is left out comes last, where the eye lands.</summary>
internal sealed class PlanDigest(Screen screen, Problem problem, Plan plan)
{
    private const int MostOperators = 40;
    private const int MostLines = 50;
    private const int LongestName = 60;
    private const int MostDates = 6;

    private readonly Dictionary<string, string?> patientNames = problem.Patients.ToDictionary(p => p.Id, p => p.Name);

    /// <summary>The problem with the dates that were planned.</summary>
    private Problem Planned => field ??= plan.Horizon is null ? problem : problem with { Horizon = plan.Horizon };

    private Rota Rota => field ??= new Rota(Planned);

    public void Show()
    {
        // On dates, someone may have no visit due.
        int served = Planned.Horizon is null
            ? problem.Patients.Count - plan.Unassigned.Count
            : plan.Tours.SelectMany(tour => tour.Stops).DistinctBy(stop => stop.Patient).Count();
        string dates = Planned.Horizon is { } horizon ? $", {horizon.First:O} to {horizon.Last:O}" : "";
        int visits = plan.Tours.Sum(tour => tour.Stops.Count);
        IReadOnlyList<MissedNeed> missed = MissedNeed.In(plan);
        int inPart = missed.DistinctBy(need => need.Patient).Count();
        screen.Line(
            $"{Shorten(problem.Name ?? "Plan")}{dates}: "
            + $"{Number(served)} of {Count(served + plan.Unassigned.Count, "patient")} "
            + (inPart == 0 ? "served, " : $"served ({Number(inPart)} in part), ")
            + $"{Count(visits, "visit")} in {Count(plan.Tours.Count, "tour")}",
            Screen.Strong);
        ShowOperators();
        screen.Line();
        FigureList.Show(screen, problem, plan.Summary!);
        Methods.BoundFlags.Show(screen, plan.Proof);
        if (plan.Changes is { } changes)
        {
            ShowList($"{Count(changes.Count, "change")} from the earlier plan", Screen.Strong, changes, Describe);
        }

        if (inPart > 0)
        {
            string heading = $"{Count(missed.Sum(need => need.Visits), "visit")} missed, "
                + $"of {Count(inPart, "patient")} served in part";
            ShowList(heading, Screen.Bad, missed, Describe);
        }

        if (plan.Unassigned.Count > 0)
        {
            ShowList($"{Count(plan.Unassigned.Count, "patient")} unassigned", Screen.Bad, plan.Unassigned, Describe);
        }
    }

    private static string Shorten(string name) =>
        name.Length <= LongestName ? name : string.Concat(name.EnumerateRunes().Take(LongestName)) + "...";

    private static string Label(string id, string? name) => name is null || name == id ? id : $"{id} {Shorten(name)}";

    private static string Care(string? op, IReadOnlyList<Weekday> days) => $"{op} on {string.Join(", ", days)}";

    private static string Slot(string? op, DateOnly date, double? start) =>
        $"{(op is null ? "" : $"{op} on ")}{date:ddd} {date:O}{(start is { } time ? $" at {Clock(time)}" : "")}";

    private static string When(MissedNeed need) => need.Dates switch
    {
        { Count: > MostDates } dates => $"{Count(need.Visits, "visit")} from {dates[0]:O} to {dates[^1]:O}",
        [_, ..] dates => $"on {string.Join(", ", dates.Select(date => $"{date:O}"))}",
        _ => need.Days.Count > 0 ? $"on {string.Join(", ", need.Days)}" : Count(need.Visits, "visit"),
    };

    /// <summary>The days under each heading: one weekday of a standing week, or one week of dates.</summary>
    private List<(string Heading, PlanDay[] Days)> Columns() => Planned.Horizon is null
        ? [.. problem.Days.Select(day => ($"{day}", new[] { new PlanDay(day, null) }))]
        : [.. Rota.Days.GroupBy(day => day.Week, (_, days) => ($"{days.First().Date:d MMM}", days.ToArray()))];

    private void ShowOperators()
    {
        ILookup<string, Tour> tours = plan.Tours.ToLookup(tour => tour.Operator);
        bool many = problem.Operators.Count > MostOperators;
        List<Operator> shown = many
            ? [.. problem.Operators.OrderByDescending(op => Utilization(op, tours[op.Id])).Take(MostOperators / 4)]
            : [.. problem.Operators];
        if (shown.Count == 0)
        {
            return;
        }

        Table table = new Table().Border(TableBorder.Simple).AddColumn("Operator");
        List<(string Heading, PlanDay[] Days)> columns = Columns();
        foreach (string heading in (string[])["Patients", .. columns.Select(one => one.Heading), "Travel", "Used"])
        {
            table.AddColumn(new TableColumn(heading).RightAligned().NoWrap().Padding(0, 0, 0, 0));
        }

        shown.ForEach(op => table.AddRow(Row(op, tours[op.Id], columns.Select(one => one.Days))));
        screen.Console.Write(table);
        string learned = plan.Summary!.ExpectedTravel == plan.Summary.Travel ? "" : ", as history expects them";
        string unit = Planned.Horizon is null ? "day" : "week";
        screen.Line($"  Visits each {unit}, minutes of travel, and share of capacity used{learned}."
            + (many ? $" The busiest {shown.Count} of {Number(problem.Operators.Count)}." : ""));
    }

    private Text[] Row(Operator op, IEnumerable<Tour> tours, IEnumerable<PlanDay[]> columns)
    {
        string Visits(PlanDay[] days) =>
            tours.Where(tour => days.Contains(new PlanDay(tour.Day, tour.Date))).Sum(tour => tour.Stops.Count)
                is var visits && (visits > 0 || days.Any(day => Rota.ShiftsOf(op, day).Length > 0))
                ? Number(visits)
                : "-";

        double? used = Utilization(op, tours);
        string shown = used is { } share ? FigureList.Percent(share) : op.IsExternal ? "external" : "-";
        return
        [
            Screen.Cell(Label(op.Id, op.Name)),
            Screen.Cell(Number(tours.SelectMany(tour => tour.Stops).DistinctBy(stop => stop.Patient).Count())),
            .. columns.Select(days => Screen.Cell(Visits(days))),
            Screen.Cell($"{tours.Sum(tour => tour.ExpectedTravel ?? tour.Travel ?? 0):N0}"),
            Screen.Cell(shown, used > 1.0005 ? Screen.Bad : Style.Plain),
        ];
    }

    // With history it is the expected minutes that are balanced, so the map's would look uneven.
    private double? Utilization(Operator op, IEnumerable<Tour> tours) =>
        Rota.CapacityOf(op) is > 0 and double capacity
            ? tours.Sum(tour => (tour.Workload ?? 0) + (tour.ExpectedTravel - tour.Travel ?? 0)) / capacity
            : null;

    private void ShowList<T>(string heading, Style style, IReadOnlyList<T> items, Func<T, string> describe)
    {
        screen.Line();
        screen.Line(heading, style);
        foreach (T item in items.Take(MostLines))
        {
            screen.Line($"  {describe(item)}");
        }

        if (items.Count > MostLines)
        {
            screen.Line($"  and {Number(items.Count - MostLines)} more, listed in the plan that --out writes.");
        }
    }

    private string Who(string patient) => Label(patient, patientNames.GetValueOrDefault(patient));

    private string Describe(UnassignedPatient entry) => $"{Who(entry.Patient)} [{entry.Reason}]: {entry.Detail}";

    private string Describe(MissedNeed need) =>
        $"{Who(need.Patient)}, need {need.Need}, {When(need)} [{need.Reason}]: {need.Detail}";

    private string Describe(PlanChange change)
    {
        string before = Care(change.FromOperator, change.FromDays);
        string after = Care(change.ToOperator, change.ToDays);
        DateOnly? date = change.FromDate ?? change.ToDate;
        if (date is { } first)
        {
            before = Slot(change.FromOperator, first, change.FromStart);
            after = Slot(change.ToOperator, change.ToDate ?? first, change.ToStart);
        }

        string what = (change.FromOperator, change.ToOperator) switch
        {
            (null, null) when date is not null => $": {before}",
            _ when date is null && change is { FromStart: { } from, ToStart: { } to } =>
                $": {after}, from {Clock(from)} to {Clock(to)}",
            (null, null) => "",
            (null, _) => $": {after}",
            (_, null) => $": was with {before}",
            _ => $": from {before} to {after}",
        };
        return $"{Who(change.Patient)} [{change.Kind}]{what}"
            + (change.Need is { } need ? $", for need {need}" : "");
    }
}
