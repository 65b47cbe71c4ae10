using Hhc.Planning.Estimation.Geography;

namespace Hhc.Planning.Estimation.Hybrid;

/// <summary>The steps from usable tours to <see cref="Knowledge"/>.</summary>
internal static class Training
{
    /// <summary>
    /// Bandwidths and spreads are settled on this many of the latest tours; the rest then refine the fit.
    /// </summary>
    private const int TuningTours = 3000;

    /// <summary>
    /// Finding each tour's best order is the dearest step, so the table and the habits stop at this many.
    /// </summary>
    private const int TableTours = 30_000;

    private const int TuningSteps = 40;
    private const int RefiningSteps = 16;

    /// <summary>A residual of this many deviations, and at least this logarithm, is worth a person's look.</summary>
    private const double OddDeviations = 6;
    private const double OddLogarithm = 0.5;

    public static Knowledge Learn(Evidence evidence, CancellationToken cancellation)
    {
        IReadOnlyList<Observation> tours = evidence.Tours;
        if (tours.Count == 0)
        {
            return new Knowledge { Warnings = evidence.Warnings };
        }

        Atlas atlas = evidence.Atlas;
        Roster roster = Roster.Of(tours);
        Regression Refine(Regression tuned, IReadOnlyList<Observation> all)
        {
            if (all.Count <= TuningTours)
            {
                return tuned;
            }

            var whole = new Regression(new Design(all, atlas, roster, tuned.Features), tuned.Features, tuned);
            whole.Improve(rounds: 3, RefiningSteps, cancellation);
            return whole;
        }

        Regression tuned = Tune([.. tours.Take(TuningTours)], atlas, roster, cancellation);
        Regression driven = null!, table = null!;
        Dictionary<(int, int), Turn> habits = null!;
        void LearnTable()
        {
            Observation[] shortest = [.. tours.Take(TableTours).Select((seen, t) =>
                seen with { Calls = atlas.Shortest(seen.Base, seen.Calls, exact: t < TuningTours) })];
            Features simple = tuned.Features with { TableOnly = true };
            table = new Regression(new Design([.. shortest.Take(TuningTours)], atlas, roster, simple), simple, tuned);
            table.Improve(rounds: 7, TuningSteps, cancellation);
            table = Refine(table, shortest);
            habits = OrderHabits.Find(tours, shortest, roster);
        }

        Parallel.Invoke(
            new ParallelOptions { CancellationToken = cancellation }, () => driven = Refine(tuned, tours), LearnTable);

        double limit = Math.Max(OddDeviations * driven.Noise, OddLogarithm);
        string[] odd = [.. tours.Where((_, t) => Math.Abs(driven.Residuals[t]) > limit).Select(seen => seen.Tour.Id)];
        var knowledge = new Knowledge
        {
            Frame = atlas.Frame,
            Roster = roster,
            Driven = driven.Today(),
            Table = table.Today(),
            Habits = habits,
            HalfLife = driven.HalfLife,
            Warnings = odd.Length == 0
                ? evidence.Warnings
                : [.. evidence.Warnings, Evidence.Warning(odd, "all but ignored for a travel time unlike the others")],
        };
        return knowledge with { Calibrations = Calibrator.Calibrate(knowledge, evidence, driven, table) };
    }

    private static Regression Tune(Observation[] tours, Atlas atlas, Roster roster, CancellationToken cancellation)
    {
        double radius = Radius(roster);
        Features guess = CrossValidation.FirstGuess(radius);
        var design = new Design(tours, atlas, roster, guess);
        var fit = new Regression(design, guess);
        fit.Improve(rounds: 4, TuningSteps, cancellation);

        Features chosen = CrossValidation.ChooseBandwidths(fit, radius, cancellation);
        fit = chosen == guess ? fit : new Regression(design, chosen, fit);
        fit.Improve(rounds: 3, TuningSteps, cancellation);
        fit.Forget(CrossValidation.ChooseHalfLife(fit));
        fit.Improve(rounds: 4, TuningSteps, cancellation);
        return fit;
    }

    /// <summary>The median distance of the places from their middle.</summary>
    private static double Radius(Roster roster)
    {
        Point[] points = [.. roster.Places.Select(place => place.Position).OfType<Point>()];
        var middle = new Point(Statistics.Median(points.Select(p => p.X)), Statistics.Median(points.Select(p => p.Y)));
        return Math.Max(0.5, Statistics.Median(points.Select(middle.DistanceTo)));
    }
}
