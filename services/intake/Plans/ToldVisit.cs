using Hhc.Planning.Live;

namespace Hhc.Services.Intake.Plans;

/// <summary>
/// A visit of one of a standing week's next dates, as people were told it before the week changed. The plan of that
/// date goes by this, and the week takes effect on the dates after.
/// </summary>
/// <param name="Operator">Null for a visit that has come to this date since.</param>
/// <param name="IsPast">For one that has come, whether its time was over by then.</param>
internal sealed record ToldVisit(
    DateOnly Date, string Patient, int Need, string? Operator = null, double Start = 0, bool IsPast = false)
{
    /// <summary>
    /// What stays as it was told, once a week has taken the place of a published one; null for nothing.
    /// </summary>
    /// <param name="before">The published week.</param>
    /// <param name="after">The new one.</param>
    /// <param name="problem">Its district.</param>
    /// <param name="now">The district's local time.</param>
    /// <param name="isChosen">Whether a person changed a visit's patient, or its operator, in between.</param>
    public static List<ToldVisit>? After(
        PublishedPlan before, Plan after, Problem problem, DateTime now, Func<string, string?, bool> isChosen)
    {
        (Policy policy, DateOnly today) = (problem.Policy, DateOnly.FromDateTime(now));
        DateTime notice = now.AddHours(Math.Min(policy.NoticeHours, 6 * 24));
        List<ToldVisit> told = [];
        for (DateOnly date = today; date <= DateOnly.FromDateTime(notice); date = date.AddDays(1))
        {
            ToldVisit[] earlier = [.. (before.Told ?? []).Where(one => one.Date == date)];
            HashSet<(string, int)> untold = [.. earlier.Where(one => one.Operator is null).Select(Key)];
            Dictionary<(string, int), ToldVisit> then = On(date, WeekOn(before, date).Tours);
            Dictionary<(string, int), ToldVisit> since = On(date, after.Tours);
            told.AddRange(
                from visit in then.Values
                let placed = since.GetValueOrDefault(Key(visit))
                where visit.Start <= date.MinutesTo(notice) && !untold.Contains(Key(visit))
                    && (placed?.Operator != visit.Operator
                        || Math.Abs(placed!.Start - visit.Start) > policy.ToldMinutes)
                    && (visit.Start < date.MinutesTo(now) || !isChosen(visit.Patient, visit.Operator))
                    && problem.Patients.Any(one => one.Id == visit.Patient && visit.Need < one.Needs.Count)
                select visit);
            told.AddRange(
                from visit in since.Values
                where !then.ContainsKey(Key(visit)) || untold.Contains(Key(visit))
                let isPast = earlier.Any(one => one.IsPast && Key(one) == Key(visit))
                    || (visit.Start < date.MinutesTo(now) && !then.ContainsKey(Key(visit))
                        && !isChosen(visit.Patient, null))
                where isPast || visit.Start >= date.MinutesTo(now)
                select new ToldVisit(date, visit.Patient, visit.Need, IsPast: isPast));
        }

        return told.Count > 0 ? told : null;
    }

    /// <summary>The dates on which the week as it is published would mislead.</summary>
    public static IEnumerable<DateOnly> DatesOf(PublishedPlan? plan) =>
        (plan?.Told ?? []).Where(one => one.Operator is not null || one.IsPast).Select(one => one.Date).Distinct();

    /// <summary>The week, with one date's told visits in their places.</summary>
    public static Plan WeekOn(PublishedPlan plan, DateOnly date)
    {
        ToldVisit[] held = [.. (plan.Told ?? []).Where(one => one.Date == date && one.Operator is not null)];
        if (held.Length == 0)
        {
            return plan.Plan;
        }

        Tour[] tours =
        [
            .. Without(plan.Plan.Tours, date, held).UnionBy(
                held.Select(one => new Tour { Operator = one.Operator!, Day = date.Weekday(), Stops = [] }),
                tour => (tour.Operator, tour.Day, tour.Shift)),
        ];
        ILookup<Tour, Stop> placed = held.ToLookup<ToldVisit, Tour, Stop>(
            one => tours.Where(tour => tour.Operator == one.Operator && tour.Day == date.Weekday())
                .MinBy(tour => tour.Stops.Min(stop => (double?)Math.Abs(stop.Start - one.Start)) ?? double.MaxValue)!,
            one => new Stop(one.Patient, one.Need, one.Start),
            ReferenceEqualityComparer.Instance);
        return plan.Plan with
        {
            Tours =
            [
                .. tours.Select(tour => placed.Contains(tour)
                        ? tour with { Stops = [.. tour.Stops.Concat(placed[tour]).OrderBy(stop => stop.Start)] }
                        : tour)
                    .Where(tour => tour.Stops.Count > 0),
            ],
        };
    }

    /// <summary>The tours of a date as people know them, where it has no plan of its own yet.</summary>
    public static IEnumerable<Tour> KnownOn(PublishedPlan plan, DateOnly date) => Without(
        WeekOn(plan, date).Tours.Where(tour => tour.Day == date.Weekday()),
        date,
        (plan.Told ?? []).Where(one => one.Date == date && one.Operator is null));

    private static (string, int) Key(ToldVisit visit) => (visit.Patient, visit.Need);

    private static IEnumerable<Tour> Without(IEnumerable<Tour> tours, DateOnly date, IEnumerable<ToldVisit> visits)
    {
        HashSet<(string, int)> gone = [.. visits.Select(Key)];
        return tours.Select(
            tour => tour.Day == date.Weekday() && tour.Stops.Any(stop => gone.Contains((stop.Patient, stop.Need)))
            ? tour with { Stops = [.. tour.Stops.Where(stop => !gone.Contains((stop.Patient, stop.Need)))] }
            : tour);
    }

    private static Dictionary<(string, int), ToldVisit> On(DateOnly date, IEnumerable<Tour> tours) =>
        tours.Where(tour => tour.Day == date.Weekday())
            .SelectMany(tour => tour.Stops,
                (tour, stop) => new ToldVisit(date, stop.Patient, stop.Need, tour.Operator, stop.Start))
            .ToDictionary(Key);
}
