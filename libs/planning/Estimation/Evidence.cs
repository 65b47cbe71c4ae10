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
    /// <summary>Fewer than this are thin evidence.</summary>
    public const int FewTours = 30;

    private const double MinutesInDay = 24 * 60;
    private const double AbsurdRatio = 6;
    private const double AbsurdMinutesAtStop = 15;

    private readonly List<string> warnings = [];
    private readonly List<OddTour> leftOut = [];
    private readonly List<Observation> usable = [];
    private readonly List<Observation> unlike = [];
    private readonly List<Observation> doubted = [];
    private List<string> late = [];

    public Evidence(Atlas atlas, TourHistory history)
    {
        Atlas = atlas;
        List<string> untimed = [], absurd = [], unplaced = [], empty = [];
        foreach (CompletedTour tour in history.Tours)
        {
            Observation seen = Place(tour);
            List<string>? kind =
                seen.Calls.Length == 0 ? empty
                : tour.TravelMinutes is not > 0 ? untimed
                : !Array.TrueForAll(seen.Calls, call => call.Spot.IsPlaced) ? unplaced
                : IsAbsurd(seen) ? absurd
                : null;
            kind?.Add(tour.Id);
            if (kind is null)
            {
                usable.Add(seen);
            }
        }

        warnings.AddRange(Warning(history.Repeated, "left out for repeating an earlier id"));
        LeaveOut(empty, "no stops");
        LeaveOut(untimed, "a travel time that is missing, zero or negative");
        LeaveOut(absurd, "an odd travel time, far from anything the map allows (check its unit and the positions)");
        LeaveOut(unplaced, "a stop with no usable location, whose patient the problem does not list");
        Tours = Date();
    }

    public Atlas Atlas { get; }

    /// <summary>The most recent first.</summary>
    public IReadOnlyList<Observation> Tours { get; private set; }

    /// <summary>Those that have been set aside for a time unlike the others.</summary>
    public IReadOnlyList<Observation> Unlike => unlike;

    /// <summary>All that are not learned from, but for those that repeat an id.</summary>
    public IEnumerable<OddTour> Odd => leftOut.Concat(
        unlike.Concat(doubted).Select(seen => new OddTour(seen.Tour.Id, "It has a travel time unlike the others.")));

    /// <summary>They hold ids, and never names or positions.</summary>
    public IReadOnlyList<string> Warnings =>
    [
        .. warnings,
        .. Warning(late, "dated long after all the others (check the year)"),
        .. Warning(
            [.. unlike.Concat(doubted).Select(seen => seen.Tour.Id)],
            "set aside for an odd travel time, and all but ignored unless later tours bear it out"),
        .. Tours.Count >= FewTours ? [] : (string[])
        [
            Tours.Count == 0
                ? "History: there is no usable tour, so travel is estimated from the map alone."
                : $"History: only {Wording.Count(Tours.Count, "tour")} to learn from, so estimates are rough, and "
                    + "plans keep close to the map.",
        ],
    ];

    /// <summary>"a, b, c and 4 more".</summary>
    public static string Some(IReadOnlyCollection<string> ids) =>
        string.Join(", ", ids.Take(3).Select(Wording.Quote)) + (ids.Count > 3 ? $" and {ids.Count - 3} more" : "");

    /// <summary>Takes odd tours out of <see cref="Tours"/>. False where there are none.</summary>
    public bool SetAside(Observation[] odd)
    {
        if (odd.Length == 0)
        {
            return false;
        }

        unlike.AddRange(odd);
        usable.RemoveAll(new HashSet<Observation>(odd, ReferenceEqualityComparer.Instance).Contains);
        Tours = Date();
        return true;
    }

    /// <summary>Names odd tours that stay among so many others that they count for nothing.</summary>
    public void Doubt(Observation[] odd) => doubted.AddRange(odd);

    private static string[] Warning(List<string> ids, string what) =>
        ids.Count == 0 ? [] : [$"History: {Wording.Count(ids.Count, "tour")} {what}: {Some(ids)}."];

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
            guessed += Atlas.Known(from, leg == calls.Length ? home : calls[leg].Spot, home.Mode) is null ? 1 : 0;
        }

        return new Observation(tour, home, calls, Atlas.Length(home, calls), guessed / (calls.Length + 1.0));
    }

    /// <summary>
    /// A mistyped year must not make every other tour look old: a very few tours that lie far beyond the rest are
    /// given the median age, as undated ones are.
    /// </summary>
    private Observation[] Date()
    {
        const int FarBeyond = 180;
        int[] days = [.. usable.Select(seen => seen.Tour.Date?.DayNumber).OfType<int>().OrderDescending()];
        int latest = days.FirstOrDefault();
        for (int i = 1; i <= Math.Max(days.Length / 100, days.Length < 10 ? 0 : 1); i++)
        {
            latest = days[i - 1] - days[i] > FarBeyond ? days[i] : latest;
        }

        int middle = days.Length == 0 ? 0 : latest - days[days.Length / 2];
        late = [.. usable.Where(seen => seen.Tour.Date?.DayNumber > latest).Select(seen => seen.Tour.Id)];
        usable.ForEach(seen => seen.Age = latest - seen.Tour.Date?.DayNumber is >= 0 and int age ? age : middle);
        return [.. Enumerable.Reverse(usable).OrderBy(seen => seen.Age)];
    }

    private void LeaveOut(List<string> ids, string fault)
    {
        string reason = $"It has {fault}.";
        warnings.AddRange(Warning(ids, $"left out for having {fault}"));
        leftOut.AddRange(ids.Select(id => new OddTour(id, reason)));
    }
}
