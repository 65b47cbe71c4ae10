using Hhc.Planning.Estimation.Geography;

namespace Hhc.Planning.Estimation.Hybrid;

/// <summary>A learned number, and the variance of what is still unknown about it.</summary>
internal readonly record struct Belief(double Mean, double Variance);

/// <summary>
/// The outcome of one regression. A coefficient that it never met is zero, with its term's whole variance.
/// </summary>
internal sealed record Effects(
    Features Features, IReadOnlyDictionary<Key, Belief> Coefficients, IReadOnlyList<double> TermVariances)
{
    public static Effects None { get; } = new(
        new Features(1, 1, 1, TableOnly: true),
        new Dictionary<Key, Belief>(),
        [.. Enum.GetValues<Term>().Select(term => Math.Pow(term.PriorDeviation(), 2))]);

    /// <summary>The variance of how far an operator's pace wanders in the month for which a plan may stand.</summary>
    public double DriftInMonth => TermVariances[(int)Term.PaceDrift] + TermVariances[(int)Term.OperatorDrift];

    public Belief Of(Slot slot, Point? position = null)
    {
        List<(Key Key, double Weight)> parts = new(20);
        Features.Expand(slot, position, parts);
        (double mean, double variance) = (0, 0);
        foreach ((Key key, double weight) in parts)
        {
            Belief belief = Coefficients.GetValueOrDefault(key, new Belief(0, TermVariances[(int)key.Term]));
            mean += weight * belief.Mean;
            variance += weight * weight * belief.Variance;
        }

        return new Belief(mean, variance);
    }
}
