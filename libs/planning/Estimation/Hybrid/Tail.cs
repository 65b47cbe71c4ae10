namespace Hhc.Planning.Estimation.Hybrid;

/// <summary>How many stated deviations above its estimate a real day stays within, at each chance.</summary>
/// <param name="Quantiles">One for each of <see cref="Chances"/>; none where nothing was measured.</param>
internal sealed record Tail(IReadOnlyList<double> Quantiles)
{
    /// <summary>How many measured days count as much as the normal distribution does.</summary>
    private const double PriorDays = 15;

    /// <summary>A quantile is measured where this many days lie beyond it, and otherwise extrapolated.</summary>
    private const double FewestBeyond = 5;

    /// <summary>Stored snapshots hold a quantile for each.</summary>
    private static readonly double[] Chances = [0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.975, 0.99, 0.995, 0.999];

    public static Tail Normal { get; } = new([]);

    /// <param name="misses">Real less estimated minutes, in stated deviations, on days that were not learned.</param>
    public static Tail Of(IEnumerable<double> misses)
    {
        double[] sorted = [.. misses.Order()];
        if (sorted.Length < 2 * FewestBeyond)
        {
            return Normal;
        }

        // Days that came out shorter while the roads were getting faster do not promise that they will go on so.
        double gift = Math.Max(0, -Statistics.Median(sorted));
        double furthest = 1 - (FewestBeyond / sorted.Length);
        double Seen(double chance) => Statistics.Quantile(sorted, chance) + gift;

        // Beyond what was seen the tail is exponential, with the mean excess of the worst tenth.
        double threshold = Math.Min(0.9, furthest);
        double excess =
            sorted.Skip((int)(threshold * sorted.Length)).Average(miss => miss + gift) - Seen(threshold);
        double Measured(double chance) => Math.Max(
            Seen(Math.Min(chance, furthest)) + (excess * Math.Log(Math.Max(1, (1 - furthest) / (1 - chance)))),
            chance > threshold ? Seen(threshold) + (excess * Math.Log((1 - threshold) / (1 - chance))) : 0);

        double weight = sorted.Length / (sorted.Length + PriorDays);
        return new Tail(
        [
            0,
            .. Chances.Skip(1).Select(chance =>
                double.Lerp(Statistics.NormalQuantile(chance), Math.Max(0, Measured(chance)), weight)),
        ]);
    }

    /// <param name="chance">From 0.5, where it is none, to 0.999.</param>
    public double Deviations(double chance)
    {
        double normal = Statistics.NormalQuantile(chance);
        if (Quantiles.Count == 0)
        {
            return normal;
        }

        int above = Math.Max(1, Array.FindIndex(Chances, level => level >= chance));
        (double low, double high) =
            (Statistics.NormalQuantile(Chances[above - 1]), Statistics.NormalQuantile(Chances[above]));
        return double.Lerp(Quantiles[above - 1], Quantiles[above], (normal - low) / (high - low));
    }
}
