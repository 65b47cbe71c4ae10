using Hhc.Planning;
using Spectre.Console;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Cli.Terminal;

/// <summary>Shows a search on standard error: a live bar in a terminal, and a single line elsewhere.</summary>
internal sealed class SearchProgress(ProgressTask bar) : IProgress<PlanProgress>
{
    public static Plan Show(Problem problem, PlanOptions options, Func<PlanOptions, Plan> solve)
    {
        string effort =
            options.Iterations is { } steps ? Count(steps, "step") : $"{Number(options.Time.TotalSeconds)} s";
        Messages.Say($"Planning {Count(problem.Patients.Count, "patient")} and "
            + $"{Count(problem.Operators.Count, "operator")} for up to {effort}; Ctrl-C stops early.");
        return Console.IsErrorRedirected ? solve(options) : ShowLive(Screen.Error(), options, solve);
    }

    public void Report(PlanProgress value)
    {
        string unassigned = value.UnassignedVisits == 0 ? "" : $", {Count(value.UnassignedVisits, "visit")} unassigned";
        bar.Value = value.Done * bar.MaxValue;
        bar.Description = $"travel {value.Travel:N0} min, busiest {100 * value.MaxUtilization:0.0}%{unassigned}";
    }

    private static Plan ShowLive(Screen screen, PlanOptions options, Func<PlanOptions, Plan> solve) => !screen.IsLive
        ? solve(options)
        : screen.Console.Progress()
            .AutoClear(true)
            .Columns(new ProgressBarColumn { Width = 16 }, new PercentageColumn(), new TaskDescriptionColumn())
            .Start(bars => solve(options with { Progress = new SearchProgress(bars.AddTask("starting")) }));
}
