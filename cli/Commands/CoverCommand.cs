using System.CommandLine;
using Hhc.Cli.Files;
using Hhc.Cli.Terminal;
using Hhc.Formats.Text;
using Hhc.Planning;
using Hhc.Planning.Absences;
using Hhc.Planning.Validation;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Cli.Commands;

/// <summary><c>hhc cover</c>.</summary>
internal sealed class CoverCommand : Command
{
    private readonly Argument<string> problemFile = Flags.Problem();
    private readonly Argument<string> planFile =
        new("PLAN") { Description = "The standing week, as JSON or as a roster. It is not changed." };

    private readonly Option<string> date =
        new("--date") { HelpName = "DATE", Required = true, Description = "The date to plan, such as 2026-03-02." };

    private readonly Option<string> now = new("--now")
    {
        HelpName = "TIME",
        Description = "The time on that date, such as 11:00. Visits that began before it are left alone.",
    };

    private readonly Option<string[]> keepFiles = new("--keep")
    {
        HelpName = "PLAN",
        Arity = ArgumentArity.OneOrMore,
        Description = "A date's plan that people were told; repeatable. This date's is kept as far as it holds, and "
            + "the substitutes of other dates are favoured.",
    };

    private readonly Option<string> historyFile = new("--history")
    {
        HelpName = "TOURS",
        Description = "Completed tours. This date's are finished, and the others show whom each patient knows.",
    };

    private readonly Option<string[]> outFiles = Flags.Out();

    public CoverCommand()
        : base("cover", "Plan one date around the problem's absences, and leave the standing week as it is.")
    {
        Add(problemFile);
        Add(planFile);
        Add(date);
        Add(now);
        Add(keepFiles);
        Add(historyFile);
        Add(outFiles);
        InputFlags.AddTo(this);
        SetAction((parsed, _) => RunAsync(parsed));
    }

    public static DateOnly ParseDate(string text) =>
        Dates.Parse(text) ?? throw new RefusalException($"--date takes a date such as 2026-03-02, not {Quote(text)}.");

    private static double? ParseNow(string? text) => text is null ? null
        : ClockText.Parse(text) is <= Limits.ClockMinutes and var minutes ? minutes
        : throw new RefusalException($"--now takes a time such as 11:00, not {Quote(text)}.");

    private static Plan ReadTold(Inputs inputs, string path) => inputs.ReadPlan(path)(null) is { Cover: not null } plan
        ? plan
        : throw new RefusalException($"--keep takes a plan that hhc cover wrote as JSON, and {path} names no date.");

    private async Task<int> RunAsync(ParseResult parsed)
    {
        string problemPath = parsed.GetRequiredValue(problemFile);
        string planPath = parsed.GetRequiredValue(planFile);
        string? historyPath = parsed.GetValue(historyFile);
        var inputs = new Inputs(parsed);
        string[] protectedInputs = [problemPath, planPath, .. inputs.Paths, historyPath ?? planPath];
        var options = new CoverOptions { Date = default };
        (Problem problem, Plan standing, PlanOutputs outputs) = (null!, null!, null!);
        RefusalException.Gather(
            () => options = options with { Date = ParseDate(parsed.GetRequiredValue(date)) },
            () => options = options with { Now = ParseNow(parsed.GetValue(now)) },
            () => outputs = new PlanOutputs(parsed.GetValue(outFiles) ?? [], protectedInputs, null, null),
            () => problem = inputs.ReadProblem(problemPath),
            () => standing = inputs.ReadStanding(planPath),
            () => options = options with
            {
                Keep = [.. (parsed.GetValue(keepFiles) ?? []).Select(path => ReadTold(inputs, path))],
            },
            () => options = options with
            {
                History = historyPath is null ? inputs.OwnTours ?? [] : inputs.ReadTours(historyPath),
            });
        CoverPlanner.RequireStanding(problem);
        outputs.Prepare(problem, inputs.Map?.Used);
        Messages.Warn(Doubts(problem, standing, options.Date));

        Plan plan = CoverPlanner.Solve(problem, standing, options);
        Messages.Warn(plan.Warnings);
        await outputs.WriteAsync(problem, plan);
        CoverDigest.Show(outputs.UsesStandardOutput ? Screen.Error() : Screen.Output(), problem, plan);
        Messages.Say(outputs.Receipt);
        return ExitCode.Done;
    }

    private static IEnumerable<string> Doubts(Problem problem, Plan standing, DateOnly date)
    {
        if (!Dates.WithAbsences(problem, standing, date, 1).Any())
        {
            yield return problem.Days.Contains(date.Weekday())
                ? $"Nobody is away on {date:O}. Absences are listed in the problem, under \"absences\"."
                : $"{date:O} is a {date.DayOfWeek}, which the problem does not plan.";
        }

        if (PlanChecker.Check(problem, standing).BrokenRules is [var first, ..] broken)
        {
            yield return $"The standing week has {Count(broken.Count, "broken rule")}, so visits may be lacking. "
                + first.Message;
        }
    }
}
