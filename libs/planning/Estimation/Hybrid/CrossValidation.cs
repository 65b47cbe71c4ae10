using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Hhc.Planning.Estimation.Hybrid;

/// <summary>Chooses the bandwidths in space and in time by the error on tours that a trial fit did not see.</summary>
internal static class CrossValidation
{
    public const double LongestHalfLife = 730;

    private const int Steps = 50;
    private const int FewestTours = 40;

    /// <summary>As shares of the district's radius.</summary>
    private static readonly double[] Bandwidths = [0.12, 0.25, 0.5, 1];
    private static readonly Lanes HalfLives = Vector256.Create(LongestHalfLife, 120, 45, 15);

    public static Features FirstGuess(double radiusKm) =>
        new(radiusKm / 2, radiusKm / 2, radiusKm / 16, TableOnly: false);

    /// <summary>Four folds, one in each lane; first for slow areas, then for areas of long stops.</summary>
    public static Features ChooseBandwidths(Regression fit, double radiusKm, CancellationToken cancellation)
    {
        int count = fit.Design.Tours.Count;
        if (count < FewestTours)
        {
            return fit.Features;
        }

        Lanes[] targets = fit.Targets();
        Lanes[] weights =
            [.. Enumerable.Range(0, count).Select(t => Vector256.Create(fit.Trust(t)).WithElement(Fold(t), 0))];
        double Error(Features trial) => Squares(fit, new RidgeSystem(fit.Design, trial), targets, weights)
            .Select((miss, t) => fit.Trust(t) * miss[Fold(t)]).Sum();
        Features Best(Func<double, Features> withBandwidth)
        {
            Features[] trials = [.. Bandwidths.Select(share => withBandwidth(share * radiusKm))];
            var errors = new double[trials.Length];
            var options = new ParallelOptions { CancellationToken = cancellation };
            Parallel.For(0, trials.Length, options, i => errors[i] = Error(trials[i]));
            return trials[Array.IndexOf(errors, errors.Min())];
        }

        Features slow = Best(km => fit.Features with { SlowdownKm = km });
        return Best(km => slow with { MinutesKm = km });
    }

    /// <summary>
    /// One half-life in each lane, judged on the latest tours. A shorter memory wastes tours, so it must win by more
    /// than chance would.
    /// </summary>
    public static double ChooseHalfLife(Regression fit)
    {
        IReadOnlyList<Observation> tours = fit.Design.Tours;
        int held = tours.Count / 8;
        if (tours.Count < FewestTours || tours[^1].Age == tours[held].Age)
        {
            return LongestHalfLife;
        }

        Lanes Recency(int t) =>
            Vector256.Exp(Vector256.Create(-Math.Log(2) * (tours[t].Age - tours[held].Age)) / HalfLives);
        Lanes[] weights =
            [.. Enumerable.Range(0, tours.Count).Select(t => t < held ? Lanes.Zero : Recency(t) * fit.Trust(t))];
        Lanes[] misses = Squares(fit, fit.System, fit.Targets(), weights);
        double Advantage(int lane)
        {
            double[] gains = [.. misses.Take(held).Select((miss, t) => fit.Trust(t) * (miss[0] - miss[lane]))];
            return gains.Sum() - (2 * Math.Sqrt(gains.Sum(gain => gain * gain)));
        }

        return HalfLives[Enumerable.Range(0, Lanes.Count).MaxBy(Advantage)];
    }

    /// <summary>Scrambled, so that four operators who take turns do not each get a fold of their own.</summary>
    private static int Fold(int tour) => (int)(((uint)tour * 2654435769) >> 30);

    private static Lanes[] Squares(Regression fit, RidgeSystem system, Lanes[] targets, Lanes[] weights) =>
        Array.ConvertAll(fit.Misses(system, targets, weights, Steps), miss => miss * miss);
}
