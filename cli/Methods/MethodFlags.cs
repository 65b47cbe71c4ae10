using System.CommandLine;
using Hhc.Cli.Commands;
using Hhc.Cli.Terminal;
using Hhc.Planning;
using Hhc.Planning.Thesis;
using Hhc.Solvers.Exact;

namespace Hhc.Cli.Methods;

/// <summary>What <c>--solver</c> takes.</summary>
internal enum SolverKind
{
    Search,
    Genetic,
    Exact,
}

/// <summary>The options that choose the model and the solver. Each overrides the problem's policy.</summary>
internal sealed class MethodFlags
{
    private readonly Option<PlanningModel?> model = Flags.Choice<PlanningModel>(
        "--model", "Which decisions are made in which stage (default: the policy's, or IV).", upper: true);

    private readonly Option<SolverKind?> solver =
        Flags.Choice<SolverKind>("--solver", "How it is solved (default search).");

    private readonly Option<SecondStage?> secondStage =
        Flags.Choice<SecondStage>("--second-stage", "What the second stage minimises (default travel).");

    private readonly Option<PatternPolicy?> patterns =
        Flags.Choice<PatternPolicy>(
            "--patterns", "Choose among all allowed weeks (the default), or the few that a flow needs.");

    private readonly Option<Estimator?> estimator;

    /// <summary>The command must have its <c>--estimator</c> already.</summary>
    public MethodFlags(Command command)
    {
        estimator = command.Options.OfType<Option<Estimator?>>().Single();
        command.Add(model);
        command.Add(solver);
        command.Add(secondStage);
        command.Add(patterns);
    }

    public static Func<StageSolver>? Make(SolverKind kind) => kind switch
    {
        SolverKind.Genetic => () => new GeneticSolver(),
        SolverKind.Exact => () => new ExactSolver(),
        _ => null,
    };

    public (Problem Problem, PlanOptions Options) Apply(ParseResult parsed, Problem problem, PlanOptions options)
    {
        Policy policy = problem.StatedPolicy with
        {
            Model = parsed.GetValue(model) ?? problem.Policy.Model,
            Estimator = parsed.GetValue(estimator) ?? problem.Policy.Estimator,
            SecondStage = parsed.GetValue(secondStage) ?? problem.Policy.SecondStage,
            Patterns = parsed.GetValue(patterns) ?? problem.Policy.Patterns,
        };
        if (policy.Estimator == Estimator.Kernel && parsed.GetValue(estimator) is null && options.History is null)
        {
            Messages.Warn(["The policy names kernel and no --history is given, so it estimates from the map alone."]);
        }

        return (problem with { Policy = policy }, options with { Solver = Make(parsed.GetValue(solver) ?? default) });
    }
}
