using Hhc.Planning.Estimation.Geography;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Estimation;

/// <summary>A completed tour that can be learned from, placed on the map.</summary>
/// <param name="Tour">As it was given.</param>
/// <param name="Base">Where it began and ended.</param>
/// <param name="Calls">Its visits, at least one.</param>
/// <param name="Map">Its minutes by the map, in the order driven.</param>
/// <param name="Guessed">The share of its legs that the map lacked.</param>
internal sealed record Observation(CompletedTour Tour, Spot Base, Call[] Calls, double Map, double Guessed)
{
    /// <summary>Days before the latest tour.</summary>
    public int Age { get; set; }

    /// <summary>Its variance over that of a tour whose legs are all on the map.</summary>
    public double Doubt => 1 + (6 * Guessed);

    public double Minutes => Tour.TravelMinutes!.Value;

    public Weekday? Day => TourQuery.WeekdayOf(Tour.Date);
}

/// <summary>The tours of a history that are fit to learn from, and warnings about the rest.</summary>
internal sealed class Evidence
{
    private const double MinutesInDay = 24 * 60;
    private const double AbsurdRatio = 6;
    private const double AbsurdMinutesAtStop = 15;
    private const int FewTours = 30;

    private readonly List<string> warnings = [];

    public Evidence(Atlas atlas, TourHistory history)
    {
        Atlas = atlas;
        List<string> untimed = [], absurd = [], unplaced = [], empty = [];
        List<Observation> usable = new(history.Count);
        foreach (CompletedTour tour in history.Tours)
        {
            Observation seen = Place(tour);
            List<string>? leftOut =
                seen.Calls.Length == 0 ? empty
                : tour.TravelMinutes is not > 0 ? untimed
                : !Array.TrueForAll(seen.Calls, call => call.Spot.IsPlaced) ? unplaced
                : IsAbsurd(seen) ? absurd
                : null;
            leftOut?.Add(tour.Id);
            if (leftOut is null)
            {
                usable.Add(seen);
            }
        }

        Warn(history.Repeated, "left out for repeating an earlier id");
        Warn(empty, "left out for having no stops");
        Warn(untimed, "left out for a travel time that is missing, zero or negative");
        Warn(absurd, "left out for a travel time far from anything the map allows (check its unit and the positions)");
        Warn(unplaced, "left out for a stop with no usable location, whose patient the problem does not list");
        Tours = Date(usable);
        if (Tours.Count < FewTours)
        {
            warnings.Add(Tours.Count == 0
                ? "History: there is no usable tour, so travel is estimated from the map alone."
                : $"History: only {Wording.Count(Tours.Count, "tour")} to learn from, so estimates are rough.");
        }
    }

    public Atlas Atlas { get; }

    /// <summary>The most recent first.</summary>
    public IReadOnlyList<Observation> Tours { get; }

    /// <summary>They hold ids, and never names or positions.</summary>
    public IReadOnlyList<string> Warnings => warnings;

    /// <summary>"a, b, c and 4 more".</summary>
    public static string Some(IReadOnlyCollection<string> ids) =>
        string.Join(", ", ids.Take(3).Select(Wording.Quote)) + (ids.Count > 3 ? $" and {ids.Count - 3} more" : "");

    public static string Warning(IReadOnlyCollection<string> ids, string what) =>
        $"History: {Wording.Count(ids.Count, "tour")} {what}: {Some(ids)}.";

    private static bool IsAbsurd(Observation seen) => seen.Minutes > MinutesInDay
        || seen.Minutes < seen.Map / AbsurdRatio
        || seen.Minutes > (seen.Map * AbsurdRatio) + (AbsurdMinutesAtStop * (seen.Calls.Length + 1));

    private Observation Place(CompletedTour tour)
    {
        Spot home = Atlas.BaseOf(tour.Operator);
        Call[] calls = Atlas.Locate(tour.Stops);
        int guessed = 0;
        for (int leg = 0; leg <= calls.Length; leg++)
        {
            Spot from = leg == 0 ? home : calls[leg - 1].Spot;
            guessed += Atlas.Known(from, leg == calls.Length ? home : calls[leg].Spot) is null ? 1 : 0;
        }

        return new Observation(tour, home, calls, Atlas.Length(home, calls), guessed / (calls.Length + 1.0));
    }

    /// <summary>
    /// A mistyped year must not make every other tour look old: a very few tours that lie far beyond the rest are
    /// given the median age, as undated ones are.
    /// </summary>
    private Observation[] Date(List<Observation> tours)
    {
        const int FarBeyond = 180;
        int[] days = [.. tours.Select(seen => seen.Tour.Date?.DayNumber).OfType<int>().OrderDescending()];
        int latest = days.FirstOrDefault();
        for (int i = 1; i <= Math.Max(days.Length / 100, days.Length < 10 ? 0 : 1); i++)
        {
            latest = days[i - 1] - days[i] > FarBeyond ? days[i] : latest;
        }

        int middle = days.Length == 0 ? 0 : latest - days[days.Length / 2];
        Warn(
            [.. tours.Where(seen => seen.Tour.Date?.DayNumber > latest).Select(seen => seen.Tour.Id)],
            "dated long after all the others (check the year)");
        tours.ForEach(seen => seen.Age = latest - seen.Tour.Date?.DayNumber is >= 0 and int age ? age : middle);
        return [.. Enumerable.Reverse(tours).OrderBy(seen => seen.Age)];
    }

    private void Warn(List<string> ids, string what)
    {
        if (ids.Count > 0)
        {
            warnings.Add(Warning(ids, what));
        }
    }
}
