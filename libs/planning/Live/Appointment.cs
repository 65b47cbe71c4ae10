namespace Hhc.Planning.Live;

/// <summary>Where a dated plan has one visit: in a tour, among the missed, or else among the cancelled.</summary>
internal sealed record Appointment(string Visit, string Patient, int Need, DateOnly Date)
{
    public string? Operator { get; init; }

    public int Shift { get; init; }

    public Stop? Stop { get; init; }

    public MissedVisit? Missed { get; init; }

    public static Appointment Of(Tour tour, Stop stop) =>
        new(stop.Visit!, stop.Patient, stop.Need, tour.Date!.Value)
        {
            Operator = tour.Operator,
            Shift = tour.Shift,
            Stop = stop,
        };

    /// <summary>Whether a tour has it, with a start before a local time.</summary>
    public bool StartsBefore(DateTime time) => Stop is { } stop && stop.Start < Date.MinutesTo(time);

    /// <summary>Whether another is the same for the people concerned.</summary>
    public bool IsPlacedAs(Appointment? other) =>
        other is not null && (Date, Operator, Stop?.Start, Stop?.Locked, Missed is null)
        == (other.Date, other.Operator, other.Stop?.Start, other.Stop?.Locked, other.Missed is null);

    /// <summary>The same visit, due and with nobody to make it.</summary>
    public Appointment Unmade(string detail) => new(Visit, Patient, Need, Stop?.Due ?? Date)
    {
        Missed = new MissedVisit(Patient, Need, UnassignedReasons.Passed, detail)
        {
            Visit = Visit,
            Date = Stop?.Due ?? Date,
            Day = (Stop?.Due ?? Date).Weekday(),
        },
    };
}

/// <summary>A dated plan, visit by visit. A standing week has none.</summary>
internal static class Appointments
{
    /// <summary>A local time, in minutes after the midnight that begins a date.</summary>
    public static double MinutesTo(this DateOnly date, DateTime time) =>
        (time - date.ToDateTime(TimeOnly.MinValue)).TotalMinutes;

    public static IEnumerable<Appointment> In(Plan plan) => In(plan.Tours).Concat(Unmade(plan));

    public static IEnumerable<Appointment> In(IEnumerable<Tour> tours) =>
        tours.Where(tour => tour.Date is not null).SelectMany(tour => tour.Stops, Appointment.Of);

    /// <summary>The missed and the cancelled.</summary>
    public static IEnumerable<Appointment> Unmade(Plan plan) => plan.Missed
        .Where(one => one is { Visit: not null, Date: not null })
        .Select(one => new Appointment(one.Visit!, one.Patient, one.Need, one.Date!.Value) { Missed = one })
        .Concat(plan.Cancelled.Select(one => new Appointment(one.Visit!, one.Patient, one.Need, one.Date)));

    public static Appointment? Find(Plan plan, string visit)
    {
        foreach (Tour tour in plan.Tours)
        {
            for (int at = 0; at < tour.Stops.Count; at++)
            {
                if (tour.Stops[at].Visit == visit)
                {
                    return Appointment.Of(tour, tour.Stops[at]);
                }
            }
        }

        return Unmade(plan).FirstOrDefault(one => one.Visit == visit);
    }

    /// <summary>Each visit that two plans have in different places, with null where one of them lacks it.</summary>
    public static IEnumerable<(Appointment? Before, Appointment? After)> Differences(Plan before, Plan after)
    {
        Dictionary<string, Appointment> old = Beyond(before, after).ToDictionary(one => one.Visit);
        foreach (Appointment now in Beyond(after, before))
        {
            if (!old.Remove(now.Visit, out Appointment? then) || !now.IsPlacedAs(then))
            {
                yield return (then, now);
            }
        }

        foreach (Appointment gone in old.Values)
        {
            yield return (gone, null);
        }
    }

    /// <summary>
    /// A plan to keep, with some visits put elsewhere. Their tours may be overfull, and lack figures.
    /// </summary>
    public static Plan With(this Plan plan, IReadOnlyCollection<Appointment> moved)
    {
        HashSet<string?> ids = [.. moved.Select(one => one.Visit)];
        var arriving = moved.Where(one => one.Stop is not null).ToLookup(
            one => (Operator: one.Operator!, Day: one.Date.Weekday(), Date: (DateOnly?)one.Date, one.Shift),
            one => one.Stop!);
        IEnumerable<Tour> opened = arriving.Select(stops => new Tour
        {
            Operator = stops.Key.Operator,
            Day = stops.Key.Day,
            Date = stops.Key.Date,
            Shift = stops.Key.Shift,
            Stops = [],
        });
        return moved.Count == 0 ? plan : plan with
        {
            Tours =
                [.. plan.Tours.UnionBy(opened, tour => tour.Key).Select(Changed).Where(tour => tour.Stops.Count > 0)],
            Missed =
            [
                .. plan.Missed.Where(one => !ids.Contains(one.Visit)),
                .. moved.Select(one => one.Missed).OfType<MissedVisit>(),
            ],
            Cancelled =
            [
                .. plan.Cancelled.Where(one => !ids.Contains(one.Visit)),
                .. moved.Where(one => one is { Stop: null, Missed: null })
                    .Select(one => new OrderedVisit(one.Patient, one.Need, one.Date) { Visit = one.Visit }),
            ],
        };

        Tour Changed(Tour tour) => !arriving.Contains(tour.Key) && !tour.Stops.Any(stop => ids.Contains(stop.Visit))
            ? tour
            : tour.Unstated() with
            {
                Break = tour.Break,
                Stops =
                [
                    .. tour.Stops.Where(stop => !ids.Contains(stop.Visit)).Concat(arriving[tour.Key])
                        .OrderBy(stop => stop.Start),
                ],
            };
    }

    /// <summary>A plan, dated or not, with all that it says of some patients and nothing of the others.</summary>
    public static Plan Only(this Plan plan, Func<string, bool> isKept) => plan with
    {
        Summary = null,
        Changes = null,
        Tours =
        [
            .. plan.Tours.Select(tour => tour.Stops.All(stop => isKept(stop.Patient))
                    ? tour
                    : tour with { Stops = [.. tour.Stops.Where(stop => isKept(stop.Patient))] })
                .Where(tour => tour.Stops.Count > 0),
        ],
        Unassigned = [.. plan.Unassigned.Where(one => isKept(one.Patient))],
        Missed = [.. plan.Missed.Where(one => isKept(one.Patient))],
        Cancelled = [.. plan.Cancelled.Where(one => isKept(one.Patient))],
        Earlier = [.. plan.Earlier.Where(one => isKept(one.Patient))],
    };

    /// <summary>A tour with its stops alone.</summary>
    public static Tour Unstated(this Tour tour) => new()
    {
        Operator = tour.Operator,
        Day = tour.Day,
        Date = tour.Date,
        Shift = tour.Shift,
        Stops = tour.Stops,
    };

    /// <summary>Whether two tours say the same, as far as a file would show.</summary>
    public static bool IsSameAs(this Tour tour, Tour other)
    {
        static bool Near(double? one, double? two) => one == two || Math.Abs(one - two ?? 1) < 0.0051;
        static bool AreSame(Stop one, Stop two) =>
            (one.Patient, one.Need, one.Visit, one.Locked, one.Due)
                == (two.Patient, two.Need, two.Visit, two.Locked, two.Due)
            && Near(one.Start, two.Start) && Near(one.Told, two.Told)
            && (one.Forced ?? []).SequenceEqual(two.Forced ?? []);
        static bool IsFigure(double? one, double? two) => one == two || Math.Abs(one - two ?? 1) < 0.00051;

        return ReferenceEquals(tour, other) || (tour.Key == other.Key
            && tour.Stops.Count == other.Stops.Count && tour.Stops.Zip(other.Stops, AreSame).All(same => same)
            && IsFigure(tour.Travel, other.Travel) && IsFigure(tour.ExpectedTravel, other.ExpectedTravel)
            && IsFigure(tour.Workload, other.Workload) && Near(tour.Waiting, other.Waiting)
            && Near(tour.Departure, other.Departure) && Near(tour.Return, other.Return)
            && Near(tour.Break, other.Break) && tour.MissesBreak == other.MissesBreak);
    }

    /// <summary>The visits of one plan, less those of the very tours that it shares with another.</summary>
    private static IEnumerable<Appointment> Beyond(Plan plan, Plan other) =>
        In(plan.Tours.Beyond(other.Tours)).Concat(Unmade(plan));
}
