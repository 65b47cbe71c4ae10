namespace Hhc.Planning.Absences;

/// <summary>
/// Keeps every visit that can stay where it is expected, and inserts the others where they cost least. A visit that
/// could stay changes operator only to make room for one that would otherwise be uncovered. Nothing here is random.
/// </summary>
internal sealed class CoverSearch(Agenda agenda, CancellationToken cancel)
{
    private readonly Insertions insertions = new(agenda, cancel);

    private DaySchedule schedule = new(agenda);

    public DaySchedule Run()
    {
        Load();

        // Those whom few can make choose first.
        DueVisit[][] groups =
        [
            .. agenda.Visits.Where(visit => schedule.OwnerOf(visit) is null)
                .GroupBy(visit => (visit.Patient.Id, visit.Group), (_, of) => of.OrderBy(one => one.Index).ToArray())
                .OrderBy(group => group.Min(visit => insertions.Choices(schedule, visit)))
                .ThenByDescending(group => group.Sum(visit => visit.Need.Minutes)),
        ];
        foreach (DueVisit[] group in groups)
        {
            schedule = insertions.Place(schedule, group) ?? schedule;
        }

        foreach (DueVisit[] group in groups.Where(group => schedule.OwnerOf(group[0]) is not null))
        {
            DaySchedule? moved = schedule.Without(group) is { } rest ? insertions.Place(rest, group) : null;
            schedule = moved?.Cost < schedule.Cost ? moved : schedule;
        }

        Array.ForEach(groups, group => PlaceMostOf(group, makingRoom: true));
        if (DropOrphans())
        {
            // Their time is free now.
            foreach (IGrouping<(string, int), DueVisit> group in agenda.Visits.GroupBy(v => (v.Patient.Id, v.Group)))
            {
                PlaceMostOf([.. group.OrderBy(visit => visit.Index)], makingRoom: false);
            }

            DropOrphans();
        }

        return schedule;
    }

    /// <summary>Gives each operator what they expect, or as much of it as fits: promised covers first.</summary>
    private void Load()
    {
        ILookup<string, DueVisit> expected = agenda.Visits
            .OrderBy(visit => !visit.IsFinished).ThenBy(visit => visit.Expected.Start)
            .ThenBy(visit => agenda.DutyOf(visit.Expected.Operator)?.Expected?.Stops
                .TakeWhile(stop => (stop.Patient, stop.Need) != (visit.Patient.Id, visit.Index)).Count())
            .ToLookup(visit => visit.Expected.Operator);
        foreach (Duty duty in agenda.Duties)
        {
            schedule = schedule.With(duty, [.. expected[duty.Id].Where(visit => visit.IsFinished)])!;
        }

        foreach (Duty duty in agenda.Duties.OrderBy(duty => !expected[duty.Id].Any(visit => visit.IsPromised)))
        {
            Load(duty, [.. expected[duty.Id].Where(visit =>
                visit.IsFinished || (duty.MayMake(visit) && !duty.IsAwayFor(visit, visit.Expected.Start)
                    && !(visit.Expected.Start < agenda.Now)))]);
        }
    }

    private void Load(Duty duty, DueVisit[] visits)
    {
        if (schedule.With(duty, visits) is { } whole)
        {
            schedule = whole;
            return;
        }

        DueVisit[] open = [.. visits.Where(visit => !visit.IsFinished)];
        schedule = schedule.With(duty, [.. visits.Except(open)])!;
        foreach (DueVisit next in open.OrderBy(visit => !visit.IsPromised).ThenBy(visit => visit.Told != duty.Id))
        {
            schedule = schedule.With(duty, [.. visits.Intersect([.. schedule.VisitsOf(duty), next])]) ?? schedule;
        }
    }

    /// <summary>Places what a linked group lacks or, failing that, as many of its earlier visits as can be.</summary>
    private void PlaceMostOf(DueVisit[] group, bool makingRoom)
    {
        DueVisit[] lacking = [.. group.Where(visit => schedule.OwnerOf(visit) is null)];
        while (lacking.Length > 0)
        {
            if ((insertions.Place(schedule, lacking) ?? (makingRoom ? insertions.MakeRoom(schedule, lacking) : null))
                is { } placed)
            {
                schedule = placed;
                return;
            }

            DueVisit last = lacking.MaxBy(visit => visit.Team)!;
            lacking = [.. lacking.Where(visit => !visit.DependsOn(last))];
        }
    }

    /// <summary>Nobody goes alone to a visit for two, nor follows up one that is not made.</summary>
    private bool DropOrphans()
    {
        bool dropped = false;
        while (agenda.Visits.FirstOrDefault(IsOrphan) is { } orphan)
        {
            Duty duty = schedule.OwnerOf(orphan)!;
            Load(duty, [.. schedule.VisitsOf(duty).Except([orphan])]);
            dropped = true;
        }

        return dropped;

        bool IsOrphan(DueVisit visit) => !visit.IsFinished && schedule.OwnerOf(visit) is not null
            && visit.Others.Any(other =>
                other.Usual is not null && schedule.OwnerOf(other) is null && visit.DependsOn(other));
    }
}
