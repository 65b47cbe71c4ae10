using System.CommandLine;
using Hhc.Cli.Files;
using Hhc.Cli.History;
using Hhc.Cli.Methods;
using Hhc.Cli.Terminal;
using Hhc.Formats;
using Hhc.Planning;
using Hhc.Planning.Validation;

namespace Hhc.Cli.Commands;

/// <summary><c>hhc plan</c>.</summary>
internal sealed class PlanCommand : Command
{
    private readonly Argument<string> problemFile = Flags.Problem();

    private readonly Option<string[]> outFiles = Flags.Out();

    private readonly Option<string> to = InputFlags.Benchmark(
        "--to", "With the same --from, write JSON as that benchmark's solution (default: to standard output).");

    private readonly Option<string> week = new("--week")
    {
        HelpName = "DATE",
        Description = "A date in the week that calendars and FHIR appointments begin with (default: this week).",
    };

    private readonly Option<string> keepFile = new("--keep")
    {
        HelpName = "PLAN",
        Description = "Plan around an earlier plan: patients keep their operator, and their days unless room "
            + "must be made.",
    };

    private readonly SearchFlags search;
    private readonly NowFlag now;
    private readonly PlanLearning learning;
    private readonly MethodFlags method;
    private readonly BoundFlags bound;

    public PlanCommand()
        : base("plan", "Assign patients to operators, pick their days and route every tour.")
    {
        Add(problemFile);
        Add(outFiles);
        Add(to);
        Add(week);
        InputFlags.AddTo(this);
        search = new SearchFlags(this);
        Add(keepFile);
        now = new NowFlag(this);
        learning = new PlanLearning(this);
        method = new MethodFlags(this);
        bound = new BoundFlags(this);
        SetAction((parsed, _) => RunAsync(parsed));
    }

    private async Task<int> RunAsync(ParseResult parsed)
    {
        Task rehearsal = Rehearsal.OfPlanner();
        string problemPath = parsed.GetRequiredValue(problemFile);
        string? keepPath = parsed.GetValue(keepFile);
        var inputs = new Inputs(parsed);
        // The kept plan is not protected: replacing it by its successor is the usual way to work.
        string[] protectedInputs = [problemPath, .. inputs.Paths, .. learning.Inputs(parsed)];
        PlanOptions options = search.Read(parsed);
        Benchmark? benchmark = Benchmark.Named(parsed.GetValue(to));
        if (benchmark is not null && benchmark != inputs.Benchmark)
        {
            throw new RefusalException(
                $"--to {benchmark.Name} goes with --from {benchmark.Name}: a solution names an instance's services.");
        }

        string[] outPaths =
            parsed.GetValue(outFiles) is [_, ..] given ? given : benchmark is not null ? [OutputFile.Dash] : [];
        Problem problem = null!;
        PlanOutputs outputs = null!;
        RefusalException.Gather(
            () => outputs = new PlanOutputs(outPaths, protectedInputs, parsed.GetValue(week), benchmark),
            () => problem = inputs.ReadProblem(problemPath),
            () => options = learning.Read(inputs, options),
            () => options = options with { Keep = keepPath is null ? null : inputs.ReadStanding(keepPath) });
        (problem, options) = now.Apply(parsed, problem, options);
        outputs.Prepare(problem, inputs.Map?.Used);
        Rehearsal.OfOutputs(outputs);
        (problem, options) = method.Apply(parsed, problem, options);
        bound.Require(parsed, problem);

        // Shown before the search, so that nobody waits for the plan of a mistyped problem.
        IReadOnlyList<string> early = ProblemWarnings.Find(problem);
        Messages.Warn(early);

        using var interruption = new Interruption();
        await rehearsal;
        Plan plan =
            SearchProgress.Show(problem, options, watched => Planner.Solve(problem, watched, interruption.Token));
        if (interruption.Token.IsCancellationRequested)
        {
            Messages.Say("Stopped early; this is the best plan found so far.");
        }

        Messages.Warn(plan.Warnings.Except(early));
        plan = bound.Attach(parsed, problem, plan, interruption.Token);
        await outputs.WriteAsync(problem, plan);
        new PlanDigest(outputs.UsesStandardOutput ? Screen.Error() : Screen.Output(), problem, plan).Show();
        if (problem is { Horizon: null, Absences.Count: > 0 })
        {
            Messages.Say("The standing week ignores absences. To plan around them, give the problem a horizon, or run "
                + "hhc cover for one date.");
        }

        Messages.Say(outputs.Receipt);
        return ExitCode.Done;
    }
}
