namespace Hhc.Planning.Estimation.Hybrid;

/// <summary>Finds the tours whose time is more likely a slip of the hand than a fact about the roads.</summary>
internal static class Oddities
{
    /// <summary>A residual of this many deviations, and at least this logarithm, is odd.</summary>
    private const double Deviations = 6;
    private const double LeastLogarithm = 0.5;

    /// <summary>Before there is a fit, a time is odd at this many times the usual one, or this fraction.</summary>
    private const double RoughFactor = 2.5;
    private const int ImaginedTours = 3;
    private const int FewestForSpread = 10;
    private const double MinutesAtStop = 2;

    /// <summary>
    /// A fit to very few tours follows an odd one, and would not find it. So these are held against the median tour,
    /// among a few imagined ones that went as the map says: the first tour of all is judged by the map alone.
    /// </summary>
    public static Observation[] AmongFew(IReadOnlyList<Observation> tours)
    {
        if (tours.Count >= Evidence.FewTours)
        {
            return [];
        }

        double[] ratios = [.. tours.Select(Ratio)];
        double usual = Statistics.Median([.. ratios, .. new double[ImaginedTours]]);
        double spread = tours.Count < FewestForSpread
            ? 0
            : Statistics.DeviationPerMad * Statistics.Median(ratios.Select(ratio => Math.Abs(ratio - usual)));
        double limit = Math.Max(Math.Log(RoughFactor), Deviations / 2 * spread);
        return [.. tours.Where((_, t) => Math.Abs(ratios[t] - usual) > limit)];
    }

    public static Observation[] FarFrom(Regression fit)
    {
        double limit = Math.Max(Deviations * fit.Noise, LeastLogarithm);
        return [.. fit.Design.Tours.Where((_, t) => Math.Abs(fit.Residuals[t]) > limit)];
    }

    private static double Ratio(Observation seen)
    {
        double cushion = Design.Cushion + (MinutesAtStop * seen.Calls.Length);
        return Math.Log((seen.Minutes + cushion) / (seen.Map + cushion));
    }
}
