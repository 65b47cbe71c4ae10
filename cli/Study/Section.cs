using Hhc.Planning;

namespace Hhc.Cli.Study;

/// <summary>
/// One finished table: to read, to compute with, and as a picture. The first row of each grid is its heading.
/// </summary>
internal sealed record Section(string Id, string Title, string[][] Shown, string[][] Data, Plot Plot)
{
    public string FileName => $"table-{Id}";

    public string Markdown => $"## {Id}: {Title}\n\n{Grid(Shown)}\n![{Title}]({FileName}.svg)\n\n";

    public string Csv => string.Concat(Data.Select(row =>
        string.Join(',', row.Select(cell => cell.Contains(',') ? $"\"{cell}\"" : cell)) + "\n"));

    public static string Grid(string[][] rows) => string.Concat(
        rows[..1].Append([.. rows[0].Select(_ => "---")]).Concat(rows[1..])
            .Select(row => $"| {string.Join(" | ", row)} |\n"));

    public static Section Of(Experiment table, Dictionary<Trial, Sample> samples)
    {
        Sample Cell(Trial row, Method method) => samples[method.Of(row)];
        string[][] shown =
        [
            ["Instance", .. table.Methods.Select(method => $"{method.Name}{Heading(table.Figures)}")],
            .. table.Rows.Select(string[] (row) =>
            [
                table.LabelOf(row),
                .. table.Methods.Select(method => Word(table.Figures, Cell(row, method), Cell(row, table.Methods[0]))),
            ]),
        ];
        string[][] data =
        [
            [
                "instance", "method", "runs", "travel", "travelInterval", "imbalance", "maxUtilization", "objective",
                "objectiveInterval", "overskilledVisits", "unassignedVisits", "placedAnew",
            ],
            .. table.Rows.SelectMany(_ => table.Methods, string[] (row, method) =>
                [table.LabelOf(row), method.Name, .. Numbers(Cell(row, method)).Select(number => $"{number:0.#####}")]),
        ];

        bool coverage = table.Figures == Figures.Coverage;
        Func<PlanSummary, double> height = coverage ? figures => figures.UnassignedVisits : figures => figures.Travel;
        var plot = new Plot($"{table.Id}: {table.Title}", "Instance", coverage ? "Visits left out" : "Travel, minutes")
        {
            Categories = [.. table.Rows.Select(table.LabelOf)],
            Series =
            [
                .. table.Methods.Select(method => new Series(method.Name,
                [
                    .. table.Rows.Select((row, x) =>
                        new Mark(x, Cell(row, method).Mean(height), Cell(row, method).Interval(height) ?? 0)),
                ])),
            ],
        };
        return new Section(table.Id, table.Title, shown, data, plot);
    }

    private static double?[] Numbers(Sample sample) =>
    [
        sample.Runs.Length, sample.Travel, sample.Interval(plan => plan.Travel), sample.Mean(plan => plan.Imbalance),
        sample.Mean(plan => plan.MaxUtilization), sample.Mean(plan => plan.Objective),
        sample.Interval(plan => plan.Objective),
        sample.Mean(plan => plan.OverskilledVisits), sample.Unassigned, sample.Mended,
    ];

    private static string Heading(Figures figures) => figures switch
    {
        Figures.Tradeoff => ": T, B, Obj",
        Figures.Skills => ": T, B, NOvSk, h",
        Figures.Excess => ": T (excess)",
        _ => "",
    };

    private static string Word(Figures figures, Sample sample, Sample first)
    {
        string Around(Func<PlanSummary, double> figure, string format) => sample.Mean(figure).ToString(format, null)
            + (sample.Interval(figure) is { } half ? " ± " + half.ToString(format, null) : "");
        double excess = 100 * ((sample.Travel / first.Travel) - 1);
        double imbalance = sample.Mean(plan => plan.Imbalance);
        string marks = (sample.Mended > 0 ? $" †{sample.Mended:0.#}" : "")
            + (sample.Unassigned > 0 ? $" ‡{sample.Unassigned:0.#}" : "");
        return figures switch
        {
            Figures.Tradeoff =>
                $"{sample.Travel:0.00}, {imbalance:0.000}, {Around(plan => plan.Objective, "0.000")}{marks}",
            Figures.Skills => $"{sample.Travel:0}, {imbalance:0.000}, {sample.Mean(plan => plan.OverskilledVisits):0}, "
                + $"{sample.Mean(plan => plan.MaxUtilization):0.000}{marks}",
            Figures.Excess =>
                $"{Around(plan => plan.Travel, "0.00")} ({excess:0.00;-0.00;0.00}%){marks}",
            _ => $"{sample.Unassigned:0}",
        };
    }
}
