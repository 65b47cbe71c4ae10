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

    /// <summary>Odd tours are set aside in the evidence.</summary>
    public static Knowledge Learn(Evidence evidence, CancellationToken cancellation)
    {
        evidence.SetAside(Oddities.AmongFew(evidence.Tours));
        if (evidence.Tours.Count == 0)
        {
            return new Knowledge { Warnings = evidence.Warnings };
        }

        // Fitted again without the odd tours, so that the model is the very one that the others give.
        (Regression tuned, Roster roster) = Tune(evidence, cancellation);
        if (evidence.Tours.Count <= TuningTours && evidence.SetAside(Oddities.FarFrom(tuned)))
        {
            (tuned, roster) = Tune(evidence, cancellation);
        }

        (IReadOnlyList<Observation> tours, Atlas atlas) = (evidence.Tours, evidence.Atlas);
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

        Regression driven = null!, table = null!;
        Dictionary<(int, int), Turn> habits = null!;
        OwnPace[] ownPaces = null!;
        void LearnDriven()
        {
            ownPaces = Attribution.Of(tuned, roster.Operators.Count, Radius(roster));
            driven = Refine(tuned, tours);
        }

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

        Parallel.Invoke(new ParallelOptions { CancellationToken = cancellation }, LearnDriven, LearnTable);
        evidence.Doubt(tours.Count > TuningTours ? Oddities.FarFrom(driven) : []);
        var knowledge = new Knowledge
        {
            Frame = atlas.Frame,
            Roster = roster,
            Driven = driven.Today(),
            Table = table.Today(),
            Habits = habits,
            HalfLife = driven.HalfLife,
            OwnPaces = ownPaces,
            Warnings = evidence.Warnings,
        };
        knowledge = knowledge with { Calibrations = Calibrator.Calibrate(knowledge, evidence, driven, table) };
        (Tail ofEstimates, Tail ofTable) = Margins.Measure(knowledge, evidence, driven);
        return knowledge with { EstimateTail = ofEstimates, TableTail = ofTable };
    }

    private static (Regression Fit, Roster Roster) Tune(Evidence evidence, CancellationToken cancellation)
    {
        Roster roster = Roster.Of(evidence.Tours);
        double radius = Radius(roster);
        Features guess = CrossValidation.FirstGuess(radius);
        var design = new Design([.. evidence.Tours.Take(TuningTours)], evidence.Atlas, roster, guess);
        var fit = new Regression(design, guess);
        fit.Improve(rounds: 4, TuningSteps, cancellation);

        Features chosen = CrossValidation.ChooseBandwidths(fit, radius, cancellation);
        fit = chosen == guess ? fit : new Regression(design, chosen, fit);
        fit.Improve(rounds: 3, TuningSteps, cancellation);
        fit.Forget(CrossValidation.ChooseHalfLife(fit));
        fit.Improve(rounds: 4, TuningSteps, cancellation);
        return (fit, roster);
    }

    /// <summary>The median distance of the places from their middle.</summary>
    private static double Radius(Roster roster)
    {
        Point[] points = [.. roster.Places.Select(place => place.Position).OfType<Point>()];
        var middle = new Point(Statistics.Median(points.Select(p => p.X)), Statistics.Median(points.Select(p => p.Y)));
        return Math.Max(0.5, Statistics.Median(points.Select(middle.DistanceTo)));
    }
}
