namespace Hhc.Planning;

/// <summary>What is proven about a plan.</summary>
public sealed record Proof
{
    /// <summary>One of <see cref="ProofStatus"/>. For a model of two stages it speaks of each stage alone.</summary>
    public required string Status { get; init; }

    /// <summary>No plan that serves as many visits has a lower objective; null where nothing is known.</summary>
    public double? Bound { get; init; }

    /// <summary>The most that is left to gain, as a share of the plan's objective.</summary>
    public double? Gap { get; init; }

    /// <summary>The integer programs that were solved.</summary>
    public IReadOnlyList<StageProof> Stages { get; init; } = [];

    internal Proof WithBound(double bound, double objective)
    {
        double best = Math.Clamp(Math.Max(bound, Bound ?? 0), 0, objective);
        return this with { Bound = best, Gap = objective > 0 ? 1 - (best / objective) : 0 };
    }
}

/// <summary>How the integer program of one stage ended.</summary>
/// <param name="Stage"><c>assignment</c>, <c>routing</c> or <c>simultaneous</c>.</param>
/// <param name="Status">One of <see cref="ProofStatus"/>.</param>
/// <param name="Objective">The stage's own objective, on its own estimates; null where it found no solution.</param>
/// <param name="Bound">A lower bound on that objective.</param>
public sealed record StageProof(string Stage, string Status, double? Objective, double? Bound);

/// <summary>How an integer program can end.</summary>
public static class ProofStatus
{
    /// <summary>Everyone is served, and nothing is better.</summary>
    public const string Optimal = "optimal";

    /// <summary>The plan is lawful, and a better one may exist.</summary>
    public const string Feasible = "feasible";

    /// <summary>Not everyone can be served.</summary>
    public const string Infeasible = "infeasible";
}
