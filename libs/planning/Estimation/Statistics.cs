namespace Hhc.Planning.Estimation;

internal static class Statistics
{
    /// <summary>Turns a median absolute deviation into the standard deviation of a normal distribution.</summary>
    public const double DeviationPerMad = 1.4826;

    public static double Median(IEnumerable<double> values, double whenEmpty = 0)
    {
        double[] sorted = [.. values];
        Array.Sort(sorted);
        return sorted.Length == 0 ? whenEmpty : (sorted[(sorted.Length - 1) / 2] + sorted[sorted.Length / 2]) / 2;
    }

    /// <summary>The value that a further draw stays under at this chance, given sorted ones.</summary>
    public static double Quantile(double[] sorted, double chance)
    {
        double rank = Math.Clamp((chance * (sorted.Length + 1)) - 1, 0, sorted.Length - 1);
        return double.Lerp(sorted[(int)rank], sorted[(int)Math.Ceiling(rank)], rank - (int)rank);
    }

    /// <summary>
    /// How many standard deviations above its mean a normal variable stays with this probability, from one half up.
    /// Abramowitz and Stegun 26.2.23, good to 0.0005.
    /// </summary>
    public static double NormalQuantile(double probability)
    {
        double t = Math.Sqrt(-2 * Math.Log(1 - probability));
        double above = 2.515517 + (t * (0.802853 + (t * 0.010328)));
        double below = 1 + (t * (1.432788 + (t * (0.189269 + (t * 0.001308)))));
        return Math.Max(0, t - (above / below));
    }

    /// <summary>A standard normal draw, by Box and Muller.</summary>
    public static double NextNormal(this Random random) =>
        Math.Sqrt(-2 * Math.Log(1 - random.NextDouble())) * Math.Cos(Math.Tau * random.NextDouble());
}
