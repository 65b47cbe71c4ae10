using Hhc.Planning.Estimation;
using Hhc.Planning.Live;

namespace Hhc.Services.Estimator;

/// <summary>Keeps the running account of expected against real travel.</summary>
internal static class Figures
{
    private const int DaysKept = 400;
    private const int ToursKept = 200;
    private const int FindingsKept = 50;
    private const int OddKept = 5000;

    /// <summary>What a model that has not seen the tours expects of them.</summary>
    public static IEnumerable<TourOutcome> Predict(HybridModel model, Problem problem, List<CompletedTour> tours) =>
        tours
        .Zip(model.Estimate(problem, [.. tours.Select(TourQuery.Of)]))
        .Where(one => one.Second.Complete && one.First.TravelMinutes > 0)
        .Select(one => new TourOutcome(
            one.First.Id,
            one.First.Operator,
            one.First.Date,
            one.First.TravelMinutes!.Value,
            one.Second.Minutes,
            one.Second.MapMinutes));

    public static Learning Extend(Learning figures, IEnumerable<TourOutcome> outcomes)
    {
        List<TourOutcome> added =
            [.. outcomes.Where(one => one.Real > 0 && double.IsFinite(one.Real + one.Expected + one.Map))];
        IEnumerable<DayError> days = added.Where(one => one.Date is not null).Select(one => new DayError(
            one.Date!.Value,
            1,
            one.Map,
            one.Expected,
            one.Real,
            ErrorOf(one.Map, one.Real),
            ErrorOf(one.Expected, one.Real)));
        IEnumerable<TourError> recent =
            added.OrderBy(one => one.Date).TakeLast(ToursKept).Reverse().Select(one => new TourError(
            one.Id, one.Operator, one.Date, Math.Round(one.Map, 2), Math.Round(one.Expected, 2), one.Real));
        return figures with
        {
            Days =
            [
                .. figures.Days.Concat(days).GroupBy(day => day.Date).OrderBy(day => day.Key)
                    .TakeLast(DaysKept).Select(Sum),
            ],
            Recent = [.. recent.Concat(figures.Recent).Take(ToursKept)],
        };
    }

    public static Learning Describe(Learning figures, HybridModel model, Problem problem, TourHistory history)
    {
        Dictionary<string, string> odd = model.Odd.ToDictionary(tour => tour.Id, tour => tour.Reason);
        Findings findings = model.Describe(problem);
        return figures with
        {
            Tours = model.Tours,
            Paces =
            [
                .. findings.Operators.Select(one => new LearnedPace(one.Operator, Math.Round(one.Pace, 3), one.Tours)
                {
                    OrAsMuchAs = one.OrAsMuchAs is { } other ? Math.Round(other, 3) : null,
                }),
            ],
            SlowPlaces =
            [
                .. findings.SlowPlaces.Take(FindingsKept).Select(one =>
                    new LearnedPlace(one.Patient, Math.Round(one.Slowdown, 3), Math.Round(one.Minutes, 2), one.Visits)),
            ],
            Odd =
            [
                .. history.Tours.Where(tour => odd.ContainsKey(tour.Id)).TakeLast(OddKept)
                    .Select(tour => new TourSetAside(tour.Id, odd[tour.Id])),
            ],
            Warnings = [.. model.Warnings.Take(FindingsKept)],
        };
    }

    /// <summary>Of the patients who are still in care.</summary>
    public static IEnumerable<LearnedLength> Lengths(Problem problem, IEnumerable<CompletedTour> tours) =>
        from length in VisitLengths.Of(tours)
        join patient in problem.Patients on length.Patient equals patient.Id
        select new LearnedLength(length.Patient, length.NeedId, length.Usual, length.Enough, length.Visits);

    private static double ErrorOf(double expected, double real) => Math.Abs(expected - real) / real;

    private static DayError Sum(IGrouping<DateOnly, DayError> parts)
    {
        int tours = parts.Sum(part => part.Tours);
        return new DayError(
            parts.Key,
            tours,
            Math.Round(parts.Sum(part => part.Map), 2),
            Math.Round(parts.Sum(part => part.Expected), 2),
            Math.Round(parts.Sum(part => part.Real), 2),
            Math.Round(parts.Sum(part => part.MapError * part.Tours) / tours, 5),
            Math.Round(parts.Sum(part => part.Error * part.Tours) / tours, 5));
    }
}
