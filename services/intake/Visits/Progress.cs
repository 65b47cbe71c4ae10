using System.Collections.Immutable;
using Hhc.Planning.Live;
using Hhc.Planning.Validation;

namespace Hhc.Services.Intake.Visits;

/// <summary>What an operator reports from a visit.</summary>
/// <param name="Id">Chosen by the sender. Of a visit's check-ins with one id, the first counts.</param>
/// <param name="Kind">"arrived", "left" or "no-access".</param>
internal sealed record CheckIn(string Id, string Kind, DateTimeOffset At, Location? Location = null);

/// <summary>One shift of one operator.</summary>
internal sealed record TourKey(string Operator, DateOnly Date, int Shift)
{
    public static TourKey Of(Tour tour) => new(tour.Operator, tour.Date!.Value, tour.Shift);
}

/// <summary>One entry of a district's log of visits.</summary>
/// <param name="CheckIn">Of the entry's one visit; null for news that intake worked out.</param>
/// <param name="Tour">The tour of that check-in, or the one that has become a completed tour.</param>
/// <param name="Completed">For the latter, the number of the last check-in that it rests on.</param>
internal sealed record VisitEntry(
    IReadOnlyList<VisitNews> Visits, CheckIn? CheckIn = null, TourKey? Tour = null, long? Completed = null)
{
    public long Number { get; init; }

    public DateTimeOffset At { get; init; }

    /// <summary>The same object where it names none of those patients.</summary>
    public VisitEntry Without(Func<string, bool> isErased) => !Visits.Any(news => isErased(news.Patient))
        ? this
        : this with { Visits = [.. Visits.Where(news => !isErased(news.Patient))], CheckIn = null };
}

/// <summary>
/// All that is known of how one visit goes. The order in which its check-ins came makes no difference.
/// </summary>
internal sealed record VisitProgress(string Visit, string Patient, string Operator, IReadOnlyList<CheckIn> CheckIns)
{
    public double? Expected { get; init; }

    public bool IsLate { get; init; }

    /// <summary>It has been raised as overdue.</summary>
    public bool IsRaised { get; init; }

    public DateTimeOffset? Arrived() => Times(VisitNewsKinds.Arrived).Min() ?? Times(VisitNewsKinds.NoAccess).Min();

    /// <summary>Whoever was not let in has gone on, unless they were let in after all.</summary>
    public DateTimeOffset? Left() => Status() == VisitStatus.UnderWay
        ? null
        : Times(VisitNewsKinds.Left).Concat(Times(VisitNewsKinds.NoAccess)).Max();

    /// <summary>Null without a check-in.</summary>
    public string? Status()
    {
        DateTimeOffset? refused = Times(VisitNewsKinds.NoAccess).Max();
        return CheckIns.Count == 0 ? null
            : refused is not null && !(Times(VisitNewsKinds.Arrived).Max() > refused) ? VisitStatus.NoAccess
            : Times(VisitNewsKinds.Left).Any(left => !(left <= refused)) ? VisitStatus.Done
            : VisitStatus.UnderWay;
    }

    /// <summary>The same with what is known from before it.</summary>
    public VisitProgress After(VisitProgress? earlier) =>
        earlier is null ? this : this with { CheckIns = [.. earlier.CheckIns.UnionBy(CheckIns, one => one.Id)] };

    private IEnumerable<DateTimeOffset?> Times(string kind) =>
        CheckIns.Where(one => one.Kind == kind).Select(one => (DateTimeOffset?)one.At);
}

/// <summary>What a district's log of visits comes to, up to one entry.</summary>
/// <param name="Last">The number of that entry.</param>
/// <param name="Visits">By id and date. A visit that has begun keeps its date.</param>
/// <param name="Tours">For each tour with a check-in, the number of its last.</param>
/// <param name="Completed">For each completed tour, the last check-in that it rests on.</param>
internal sealed record Progress(
    long Last,
    ImmutableDictionary<(string Visit, DateOnly Date), VisitProgress> Visits,
    ImmutableDictionary<TourKey, long> Tours,
    ImmutableDictionary<TourKey, long> Completed)
{
    public static Progress None { get; } = new(0, [], [], []);

    public VisitProgress? Of(string visit, DateOnly date) => Visits.GetValueOrDefault((visit, date));

    public Progress Apply(VisitEntry entry)
    {
        var visits = Visits.ToBuilder();
        foreach (VisitNews news in entry.Visits)
        {
            // What was expected of another operator's tour says nothing of this one's.
            VisitProgress? known = Of(news.Visit, news.Date);
            VisitProgress visit = known?.Operator == news.Operator
                ? known
                : new VisitProgress(news.Visit, news.Patient, news.Operator, known?.CheckIns ?? []);
            visits[(news.Visit, news.Date)] = entry.CheckIn is { } checkIn
                ? visit with { CheckIns = [.. visit.CheckIns, checkIn] }
                : news.Kind == VisitNewsKinds.Overdue ? visit with { IsRaised = true }
                : visit with { Expected = news.ExpectedStart, IsLate = news.Late == true };
        }

        return new Progress(
            entry.Number,
            visits.ToImmutable(),
            entry is { Tour: { } tour, Completed: null } ? Tours.SetItem(tour, entry.Number) : Tours,
            entry is { Tour: { } done, Completed: { } through } ? Completed.SetItem(done, through) : Completed);
    }

    /// <summary>The check-ins of some tours, by visit, as clock times on each tour's date.</summary>
    public Dictionary<string, Stay> StaysOf(IEnumerable<Tour> tours, Func<DateTimeOffset, DateTime> local)
    {
        Dictionary<string, Stay> stays = [];
        foreach (Appointment visit in Appointments.In(tours))
        {
            if (Of(visit.Visit, visit.Date) is { CheckIns.Count: > 0 } known)
            {
                double? Clock(DateTimeOffset? at) => at is null ? null : visit.Date.MinutesTo(local(at.Value));
                stays[visit.Visit] = new Stay(Clock(known.Arrived()), Clock(known.Left()));
            }
        }

        return stays;
    }

    /// <summary>A plan's tours of yesterday and later that have a check-in.</summary>
    public IEnumerable<Tour> UnderWay(Plan plan, DateTime now) => Tours.IsEmpty ? [] : plan.Tours.Where(tour =>
        tour.Date is { } date && Math.Abs(date.MinutesTo(now)) < 2 * Limits.DayMinutes
        && Tours.ContainsKey(TourKey.Of(tour)));

    /// <summary>Where the check-ins differ from a plan's clock; null for nowhere.</summary>
    public ProgressNoted? Against(Plan plan, DateTime now, Func<DateTimeOffset, DateTime> local)
    {
        Tour[] tours = [.. UnderWay(plan, now)];
        Dictionary<string, Stay> stays = StaysOf(tours, local);
        var noted = new ProgressNoted(
            Appointments.In(tours).Where(one => stays.ContainsKey(one.Visit) && !one.StartsBefore(now))
                .ToDictionary(one => one.Visit, one => Math.Round(stays[one.Visit].First, 2)),
            [
                .. from tour in tours
                   from stop in Retiming.Ahead(tour, stays)
                   where stop.Start < tour.Date!.Value.MinutesTo(now) + 1
                   select stop.Visit!,
            ]);
        return noted.Begun.Count + noted.Behind.Count > 0 ? noted : null;
    }
}
