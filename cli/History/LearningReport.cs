using Hhc.Cli.Terminal;
using Hhc.Planning;
using Hhc.Planning.Estimation;
using Spectre.Console;
using static Hhc.Cli.Terminal.FigureList;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Cli.History;

/// <summary>What was learned from a history, for a planner to read.</summary>
internal sealed class LearningReport(Screen screen, Problem problem)
{
    private const int MostOperators = 40;
    private const int MostPlaces = 15;

    private readonly Dictionary<string, string?> patients = problem.Patients.ToDictionary(p => p.Id, p => p.Name);
    private readonly Dictionary<string, string?> operators =
        problem.Operators.ToDictionary(op => op.Id, op => op.Name);

    public void Show(Comparison comparison)
    {
        if (comparison.Tested == 0)
        {
            screen.Line(
                $"With {Count(comparison.Trained, "usable tour")}, none can be set aside to measure errors on.");
            return;
        }

        screen.Line(
            $"Errors on the latest {Count(comparison.Tested, "tour")}, "
            + $"after learning from the {Number(comparison.Trained)} before them",
            Screen.Strong);
        Table(
            ["Estimator", "Mean", "Median", "Bias"],
            comparison.Errors.Select(e => (string[])[e.Name, Percent(e.Mean), Percent(e.Median), Change(1 + e.Bias)]));
        screen.Line(
            "  \"map\" is the best tour by the problem's travel times. A negative bias means too few minutes.");
    }

    public void Show(Findings findings, int tours)
    {
        bool many = findings.Operators.Count > MostOperators;
        screen.Line();
        screen.Line($"Pace by operator, from all {Count(tours, "tour")}", Screen.Strong);
        Table(
            ["Operator", "Against the map", "Tours"],
            findings.Operators.Where((_, i) => Math.Min(i, findings.Operators.Count - 1 - i) < MostOperators / 2)
                .Select(op => (string[])[Label(op.Operator, operators), PaceOf(op), Number(op.Tours)]));
        screen.Line("  Driving time on the same roads: slow areas and minutes lost at stops are taken out."
            + (many ? $" The {MostOperators / 2} slowest and fastest of {Number(findings.Operators.Count)}." : ""));
        if (findings.Operators.Any(op => op.OrAsMuchAs is not null))
        {
            screen.Line("  Where a range is given, the tours cannot tell the operator's pace from the area's: too few "
                + "colleagues drive the same roads. Do not judge anyone by it.");
        }

        screen.Line();
        screen.Line(Count(findings.SlowPlaces.Count, "slow place"), Screen.Strong);
        if (findings.SlowPlaces.Count > 0)
        {
            Table(
                ["Patient", "Minutes lost", "Way there", "Visits"],
                findings.SlowPlaces.Take(MostPlaces).Select(place => (string[])
                [
                    Label(place.Patient, patients),
                    $"{place.Minutes:0.0}",
                    Change(place.Slowdown),
                    Number(place.Visits),
                ]));
            screen.Line("  Minutes lost on each visit, and driving time against that to an average patient."
                + (findings.SlowPlaces.Count > MostPlaces ? $" The slowest {MostPlaces}." : ""));
        }

        screen.Line();
        screen.Line("Also learned", Screen.Strong);
        Row("Driving by day", findings.Days.Select(day => $"{day.Day} {Change(day.Pace)}"));
        Row("Minutes at a stop", findings.Levels.Select(level => $"level {level.Level}: {level.Minutes:0.0}"));
        Row("Seen first", Few(findings.SeenFirst));
        Row("Seen last", Few(findings.SeenLast));
        Row("Scatter", [$"a real day's travel is typically within {Percent(findings.Noise)} of a plan's"]);
        Row("Memory", [$"a tour counts half after {findings.HalfLife:0} days"]);
        (double slowdown, double minutes) = findings.Bandwidths;
        Row("Bandwidths", [$"{slowdown:0.0} km for slow driving", $"{minutes:0.0} km for long stops"]);
    }

    private static string Change(double factor) => $"{Math.Round(100 * (factor - 1)):+0;-0;0}%";

    private static string PaceOf(OperatorPace op) => op.OrAsMuchAs is { } other
        ? $"{Change(Math.Min(op.Pace, other))} to {Change(Math.Max(op.Pace, other))}, cannot tell"
        : Change(op.Pace);

    private static string Label(string id, Dictionary<string, string?> names) =>
        names[id] is { } name && name != id ? $"{id} {name}" : id;

    private static IEnumerable<string> Few(IReadOnlyList<string> ids) => ids.Count == 0
        ? ["nobody"]
        : ids.Count <= MostPlaces ? ids : [.. ids.Take(MostPlaces), $"and {ids.Count - MostPlaces} more"];

    private void Row(string label, IEnumerable<string> items) =>
        screen.Line($"  {label,-19}{string.Join(", ", items)}");

    private void Table(string[] headings, IEnumerable<string[]> rows)
    {
        Table table = new Table().Border(TableBorder.Simple).AddColumn(headings[0]);
        Array.ForEach(headings[1..], heading => table.AddColumn(new TableColumn(heading).RightAligned().NoWrap()));
        foreach (string[] row in rows)
        {
            table.AddRow(row.Select(cell => Screen.Cell(cell)));
        }

        screen.Console.Write(table);
    }
}
