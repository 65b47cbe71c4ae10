using Hhc.Cli.Methods;
using Hhc.Planning;

namespace Hhc.Cli.Study;

/// <summary>One cell of a table: an instance and a way to plan it. Equal trials are run once.</summary>
internal sealed record Trial(string Instance)
{
    public PlanningModel Model { get; init; } = PlanningModel.V;

    public Estimator Estimator { get; init; } = Estimator.Hybrid;

    public SolverKind Solver { get; init; }

    /// <summary>The kernel's past tours for each operator (m).</summary>
    public int History { get; init; } = 100;

    public bool Uniformize { get; init; } = true;

    /// <summary>Null for the instance's own objective; infinity for travel alone.</summary>
    public double? Gamma { get; init; }

    public SecondStage SecondStage { get; init; }

    public SkillPolicy Skills { get; init; }

    /// <summary>Whether every spread week is allowed, in place of the instance's flow patterns.</summary>
    public bool AllPatterns { get; init; }

    /// <summary>Cuts the instance down to one operator and so many patients.</summary>
    public int? Stops { get; init; }

    /// <summary>Whether it is run with several seeds, as the thesis does with its genetic algorithms.</summary>
    public bool IsReplicated => Instance[0] != 'C' && Estimator != Estimator.Av && Stops is null;

    public static string NameOf(double gamma) => double.IsFinite(gamma) ? $"{gamma:0.##########}" : "inf";

    public static Policy WithGamma(Policy policy, double gamma) => gamma switch
    {
        0 => policy with { Objective = Objective.Balance },
        double.PositiveInfinity => policy with { Objective = Objective.Travel },
        _ => policy with { Objective = Objective.Tradeoff, Gamma = gamma },
    };

    public Problem Shape(Problem instance) => instance with
    {
        Operators = Stops is null ? instance.Operators : [instance.Operators[0]],
        Patients = [.. instance.Patients.Take(Stops ?? int.MaxValue)],
        Patterns = AllPatterns ? null : instance.Patterns,
        Policy = (Gamma is { } gamma ? WithGamma(instance.Policy, gamma) : instance.Policy) with
        {
            Model = Model,
            Estimator = Estimator,
            SecondStage = SecondStage,
            Skills = Skills,
        },
    };
}

/// <summary>A trial's replications: each plan's figures, and how many patients it had to place anew.</summary>
internal sealed record Sample((PlanSummary Figures, int Mended)[] Runs)
{
    /// <summary>Student's t at 97.5%, by degrees of freedom from 1.</summary>
    private static readonly double[] Student = [12.706, 4.303, 3.182, 2.776];

    public double Travel => Mean(figures => figures.Travel);

    public double Unassigned => Mean(figures => figures.UnassignedVisits);

    public double Mended => Runs.Average(run => run.Mended);

    public double Mean(Func<PlanSummary, double> figure) => Runs.Average(run => figure(run.Figures));

    /// <summary>Half the width of the mean's 95% interval; null for a single run.</summary>
    public double? Interval(Func<PlanSummary, double> figure)
    {
        double mean = Mean(figure);
        double squares = Runs.Sum(run => Math.Pow(figure(run.Figures) - mean, 2));
        return Runs.Length < 2 ? null : Student[Runs.Length - 2] * Math.Sqrt(squares / (Runs.Length - 1) / Runs.Length);
    }
}
