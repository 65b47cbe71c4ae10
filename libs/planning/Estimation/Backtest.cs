using Hhc.Planning.Estimation.Geography;

namespace Hhc.Planning.Estimation;

/// <summary>A tour's real minutes, beside those of a model that had not seen it and those of the map.</summary>
internal sealed record TourOutcome(
    string Id, string Operator, DateOnly? Date, double Real, double Expected, double Map);

/// <summary>Mean absolute errors, as shares of the real minutes, in the week from a Monday.</summary>
internal sealed record PeriodError(DateOnly Start, int Tours, double Error, double MapError);

internal sealed record BacktestResult(IReadOnlyList<TourOutcome> Tours, IReadOnlyList<PeriodError> Weeks);

/// <param name="Name">An estimator's name, or <c>map</c> for a good tour with no history.</param>
/// <param name="Mean">The mean absolute error, as a share of the real minutes.</param>
/// <param name="Median">Its median, which a few mistyped tours do not move.</param>
/// <param name="Bias">All estimated minutes over all real ones, less 1.</param>
internal sealed record EstimatorError(string Name, double Mean, double Median, double Bias);

/// <summary>
/// Each estimator's error on the <paramref name="Tested"/> latest tours, having learned from the rest.
/// </summary>
internal sealed record Comparison(int Trained, int Tested, IReadOnlyList<EstimatorError> Errors);

/// <summary>Judges estimators on tours that came after those they learned from.</summary>
internal static class Backtest
{
    private const int MostTested = 2000;
    private const int Periods = 4;

    /// <summary>Holds out the latest fifth. With fewer than five usable tours there are no errors to give.</summary>
    public static Comparison Compare(Problem problem, TourHistory history, bool uniformize = true)
    {
        IReadOnlyList<Observation> tours = new Evidence(new Atlas(problem), history).Tours;
        CompletedTour[] tested = [.. tours.Take(Math.Min(MostTested, tours.Count / 5)).Select(seen => seen.Tour)];
        if (tested.Length == 0)
        {
            return new Comparison(tours.Count, 0, []);
        }

        EstimatorError Judge(string name, ITravelEstimator estimator)
        {
            // The order driven would give the answer away to a kernel that does not sort the stops.
            double[] estimates = [.. tested.Select(tour => estimator.Minutes(Unordered(tour)))];
            double[] errors =
                [.. tested.Zip(estimates, (tour, guess) => Math.Abs((guess / tour.TravelMinutes!.Value) - 1))];
            double bias = (estimates.Sum() / tested.Sum(tour => tour.TravelMinutes!.Value)) - 1;
            return new EstimatorError(name, errors.Average(), Statistics.Median(errors), bias);
        }

        TourHistory earlier = Before(tours, tested.Length);
        IEnumerable<EstimatorError> errors = Enum.GetValues<Estimator>()
            .Select(kind => Judge(kind.Name(), TravelEstimators.Create(kind, problem, earlier, uniformize)))
            .Append(Judge("map", HybridModel.Empty.For(problem)));
        return new Comparison(earlier.Count, tested.Length, [.. errors.OrderBy(error => error.Mean)]);
    }

    /// <summary>
    /// Cuts the history into five spans, and estimates each but the first from all that came before it.
    /// </summary>
    public static BacktestResult OverTime(
        Problem problem, TourHistory history, CancellationToken cancellation = default)
    {
        IReadOnlyList<Observation> tours = new Evidence(new Atlas(problem), history).Tours;
        int span = Math.Min(MostTested, tours.Count / (Periods + 1));
        List<TourOutcome> outcomes = [];
        for (int period = Periods; period > 0 && span > 0; period--)
        {
            CompletedTour[] tested =
                [.. tours.Skip((period - 1) * span).Take(span).Select(seen => seen.Tour).Reverse()];
            HybridModel model = HybridModel.Fit(problem, Before(tours, period * span), cancellation);
            outcomes.AddRange(tested.Zip(model.Estimate(problem, [.. tested.Select(TourQuery.Of)]), (tour, guess) =>
                new TourOutcome(
                    tour.Id, tour.Operator, tour.Date, tour.TravelMinutes!.Value, guess.Minutes, guess.MapMinutes)));
        }

        return new BacktestResult(outcomes, ByWeek(outcomes));
    }

    public static IReadOnlyList<PeriodError> ByWeek(IEnumerable<TourOutcome> outcomes) =>
    [
        .. outcomes.Where(tour => tour is { Date: not null, Real: > 0 and < double.PositiveInfinity })
            .GroupBy(tour => tour.Date!.Value.AddDays(-(int)TourQuery.WeekdayOf(tour.Date)!.Value))
            .OrderBy(week => week.Key)
            .Select(week => new PeriodError(
                week.Key,
                week.Count(),
                week.Average(tour => Math.Abs((tour.Expected / tour.Real) - 1)),
                week.Average(tour => Math.Abs((tour.Map / tour.Real) - 1)))),
    ];

    private static TourHistory Before(IReadOnlyList<Observation> latestFirst, int skipped) =>
        new(latestFirst.Skip(skipped).Reverse().Select(seen => seen.Tour));

    private static TourQuery Unordered(CompletedTour tour) =>
        TourQuery.Of(tour) with { Stops = [.. tour.Stops.OrderBy(stop => stop.Patient, StringComparer.Ordinal)] };
}
