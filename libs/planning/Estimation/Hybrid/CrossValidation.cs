using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Hhc.Planning.Estimation.Hybrid;

/// <summary>Chooses the bandwidths in space and in time by the error on tours that a trial fit did not see.</summary>
internal static class CrossValidation
{
    public const double LongestHalfLife = 730;

    private const int Steps = 60;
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
        Dictionary<Features, double> errors = [];
        double Error(Features trial)
        {
            cancellation.ThrowIfCancellationRequested();
            if (!errors.TryGetValue(trial, out double error))
            {
                Lanes[] misses = Misses(fit, new RidgeSystem(fit.Design, trial), targets, weights);
                errors[trial] = error = misses.Select((miss, t) => fit.Trust(t) * miss[Fold(t)]).Sum();
            }

            return error;
        }

        Features best = Bandwidths.Select(share => fit.Features with { SlowdownKm = share * radiusKm }).MinBy(Error)!;
        return Bandwidths.Select(share => best with { MinutesKm = share * radiusKm }).MinBy(Error)!;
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
        Lanes[] misses = Misses(fit, fit.System, fit.Targets(), weights);
        double Advantage(int lane)
        {
            double[] gains = [.. misses.Take(held).Select((miss, t) => fit.Trust(t) * (miss[0] - miss[lane]))];
            return gains.Sum() - (2 * Math.Sqrt(gains.Sum(gain => gain * gain)));
        }

        return HalfLives[Enumerable.Range(0, Lanes.Count).MaxBy(Advantage)];
    }

    /// <summary>Scrambled, so that four operators who take turns do not each get a fold of their own.</summary>
    private static int Fold(int tour) => (int)(((uint)tour * 2654435769) >> 30);

    /// <summary>
    /// Squared errors. Each trial starts from nothing: the full fit has seen the tours that are held out.
    /// </summary>
    private static Lanes[] Misses(Regression fit, RidgeSystem system, Lanes[] targets, Lanes[] weights)
    {
        var solution = new Lanes[system.Keys.Length];
        system.Solve(targets, weights, [.. system.Keys.Select(key => fit.VarianceOf(key.Term))], solution, Steps);
        Lanes[] values = system.SlotValues(solution);
        return [.. targets.Select((target, t) => target - fit.Design.Gather(t, values)).Select(miss => miss * miss)];
    }
}
