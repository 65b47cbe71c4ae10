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

    private readonly Dictionary<string, string?> patientNames = problem.Patients.ToDictionary(p => p.Id, p => p.Name);

    public void Show()
    {
        int served = problem.Patients.Count - plan.Unassigned.Count;
        int visits = plan.Tours.Sum(tour => tour.Stops.Count);
        IReadOnlyList<MissedNeed> missed = MissedNeed.In(plan);
        int inPart = missed.DistinctBy(need => need.Patient).Count();
        screen.Line(
            $"{Shorten(problem.Name ?? "Plan")}: {Number(served)} of {Count(problem.Patients.Count, "patient")} "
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
        foreach (string heading in (string[])["Patients", .. problem.Days.Select(day => $"{day}"), "Travel", "Used"])
        {
            table.AddColumn(new TableColumn(heading).RightAligned().NoWrap().Padding(0, 0, 0, 0));
        }

        shown.ForEach(op => table.AddRow(Row(op, tours[op.Id])));
        screen.Console.Write(table);
        string learned = plan.Summary!.ExpectedTravel == plan.Summary.Travel ? "" : ", as history expects them";
        screen.Line($"  Visits each day, minutes of travel, and share of capacity used{learned}."
            + (many ? $" The busiest {shown.Count} of {Number(problem.Operators.Count)}." : ""));
    }

    private Text[] Row(Operator op, IEnumerable<Tour> tours)
    {
        string Visits(Weekday day) => problem.WorkingDays(op).Contains(day)
            ? Number(tours.Where(tour => tour.Day == day).Sum(tour => tour.Stops.Count))
            : "-";

        double? used = Utilization(op, tours);
        string shown = used is { } share ? FigureList.Percent(share) : op.IsExternal ? "external" : "-";
        return
        [
            Screen.Cell(Label(op.Id, op.Name)),
            Screen.Cell(Number(tours.SelectMany(tour => tour.Stops).DistinctBy(stop => stop.Patient).Count())),
            .. problem.Days.Select(day => Screen.Cell(Visits(day))),
            Screen.Cell($"{tours.Sum(tour => tour.ExpectedTravel ?? tour.Travel ?? 0):N0}"),
            Screen.Cell(shown, used > 1.0005 ? Screen.Bad : Style.Plain),
        ];
    }

    // With history it is the expected minutes that are balanced, so the map's would look uneven.
    private double? Utilization(Operator op, IEnumerable<Tour> tours) =>
        problem.WeeklyCapacity(op) is > 0 and double capacity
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
        $"{Who(need.Patient)}, need {need.Need}, "
        + (need.Days.Count > 0 ? $"on {string.Join(", ", need.Days)}" : Count(need.Visits, "visit"))
        + $" [{need.Reason}]: {need.Detail}";

    private string Describe(PlanChange change)
    {
        string before = Care(change.FromOperator, change.FromDays);
        string after = Care(change.ToOperator, change.ToDays);
        string what = (change.FromOperator, change.ToOperator) switch
        {
            _ when change is { FromStart: { } from, ToStart: { } to } =>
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
