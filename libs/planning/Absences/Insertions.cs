namespace Hhc.Planning.Absences;

/// <summary>Finds the cheapest places in a day's tours for visits that have none.</summary>
internal sealed class Insertions(Agenda agenda, CancellationToken cancel)
{
    /// <summary>Operators are tried, the known and the near first, until this many have room.</summary>
    private const int EnoughOperators = 8;

    /// <summary>How many places for one part of a linked group are tried with the other parts.</summary>
    private const int PlacesFollowed = 12;

    /// <summary>Room is made until this many places have been tried in all, which bounds the time.</summary>
    private const int MostTrials = 150_000;

    private int trials;

    /// <summary>How many operators have room for a visit, up to a few.</summary>
    public int Choices(DaySchedule schedule, DueVisit visit) =>
        Candidates(schedule, visit).Where(duty => Places(schedule, visit, duty).Any()).Take(EnoughOperators).Count();

    /// <summary>With all of a linked group's visits; null where one finds no place.</summary>
    public DaySchedule? Place(DaySchedule schedule, DueVisit[] visits)
    {
        cancel.ThrowIfCancellationRequested();
        IEnumerable<DaySchedule> places = Candidates(schedule, visits[0])
            .Select(duty => Places(schedule, visits[0], duty).ToList())
            .Where(found => found.Count > 0).Take(EnoughOperators).SelectMany(found => found);
        return visits.Length == 1 ? Cheapest(places) : Cheapest(
            places.OrderBy(place => place.Cost).Take(PlacesFollowed / (visits.Length - 1))
                .Select(place => Place(place, visits[1..])));
    }

    /// <summary>The same, by handing one visit of an operator who could help to somebody else.</summary>
    public DaySchedule? MakeRoom(DaySchedule schedule, DueVisit[] visits) => Cheapest(
        visits.SelectMany(visit => Candidates(schedule, visit)).Distinct()
            .Select(duty => Cheapest(schedule.VisitsOf(duty).Where(CanMove).TakeWhile(_ => trials < MostTrials)
                .Select(moved => Exchange(schedule, visits, duty, moved))))
            .Where(found => found is not null).Take(EnoughOperators));

    private static bool CanMove(DueVisit visit) => !visit.IsFinished && !visit.IsPromised;

    private static DaySchedule? Cheapest(IEnumerable<DaySchedule?> schedules) =>
        schedules.OfType<DaySchedule>().MinBy(schedule => schedule.Cost);

    private DaySchedule? Exchange(DaySchedule schedule, DueVisit[] visits, Duty duty, DueVisit moved)
    {
        DaySchedule? placed = schedule.Without([moved]) is not { } rest ? null
            : visits is [var only] ? Cheapest(Places(rest, only, duty))
            : Place(rest, visits);
        return placed is null ? null : Place(placed, [moved]);
    }

    private IEnumerable<Duty> Candidates(DaySchedule schedule, DueVisit visit) => agenda.Duties
        .Where(duty => duty.MayMake(visit))
        .OrderBy(duty => !visit.Known.Contains(duty.Id) && visit.Told != duty.Id)
        .ThenBy(duty => schedule.VisitsOf(duty).Select(other => other.Site).Append(duty.Home)
            .Min(site => agenda.Map.Separation(site, visit.Site)));

    private IEnumerable<DaySchedule> Places(DaySchedule schedule, DueVisit visit, Duty duty)
    {
        DueVisit[] tour = schedule.VisitsOf(duty);
        for (int at = tour.Count(other => other.IsFinished); at <= tour.Length; at++)
        {
            trials++;
            if (schedule.With(duty, [.. tour[..at], visit, .. tour[at..]]) is { } placed)
            {
                yield return placed;
            }
        }
    }
}
