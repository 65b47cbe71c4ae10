using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>A visit that a dated plan takes to be due, whether it is made, missed or cancelled.</summary>
/// <param name="Date">When it is due.</param>
/// <param name="IsHeld">Whether it is beyond the planner's choosing: held, cancelled, or missed by today.</param>
/// <param name="IsDayless">Whether it is missed for want of any allowed days, so its date gives only a week.</param>
internal readonly record struct DueVisit(DateOnly Date, bool IsHeld, bool IsDayless = false);

/// <summary>The rest of a sentence about the patient, and the date that it concerns, if one does.</summary>
internal readonly record struct DueFault(string What, DateOnly? Date);

/// <summary>Whether the visits that a dated plan takes to be due for one patient are those that were ordered.</summary>
internal sealed class DueCheck(Audit audit, PatientRecord record, Absence[] away)
{
    private readonly Patient patient = record.Patient;
    private readonly Horizon horizon = audit.Problem.Horizon!;

    /// <summary>The first thing wrong with a need; null if nothing is.</summary>
    public DueFault? Fault(int index)
    {
        Need need = patient.Needs[index];
        var open = new OpenDates(audit.Problem, patient, need, away);
        List<DueVisit> due = DueOf(index);
        foreach (DueVisit visit in due.Where(visit => visit is { IsHeld: false, IsDayless: false }))
        {
            // A linked need is due with its first, even where the patient is away by its own time.
            bool isOpen = need.Link is null
                ? open.Has(visit.Date)
                : OpenDates.Outside(patient, need, visit.Date) is null;
            string? fault = !isOpen ? $", {open.WhyNot(visit.Date)}."
                : due.Count(other => other.Date == visit.Date && !other.IsDayless) > 1 ? " more than once."
                : null;
            if (fault is not null)
            {
                return new($"is due need {index} on {PlanDay.Of(visit.Date)}{fault}", visit.Date);
            }
        }

        if (need.Link is { } link)
        {
            return LinkFault(index, link, due, open);
        }

        DateOnly? before = record.Earlier.Where(visit => visit.Need == index && visit.Date < horizon.First)
            .Max(visit => (DateOnly?)visit.Date);
        return need.Once
            ? OnceFault(index, due, open, before)
            : GapFault(index, due, before) ?? WeeksFault(index, due, open, before);
    }

    private List<DueVisit> DueOf(int need) =>
    [
        .. record.Visits.Where(visit => visit.Need == need)
            .Select(visit => new DueVisit(visit.Due!.Value, visit.IsHeld))
            .Concat(record.Missed.Where(visit => visit.Need == need).Select(visit => new DueVisit(
                visit.Date!.Value,
                visit.Date <= audit.Today,
                visit is { Day: null, Reason: UnassignedReasons.NoPattern })))
            .Concat(record.Cancelled.Concat(record.Earlier.Where(visit => visit.Date >= horizon.First))
                .Where(visit => visit.Need == need).Select(visit => new DueVisit(visit.Date, true)))
            .OrderBy(visit => visit.Date),
    ];

    private DueFault? LinkFault(int index, int link, List<DueVisit> due, OpenDates open)
    {
        List<DueVisit> first = DueOf(link);
        IEnumerable<DueFault?> alone = due
            .Where(visit => visit is { IsHeld: false, IsDayless: false }
                && !first.Exists(one => one.Date == visit.Date))
            .Select(visit => (DueFault?)new DueFault(
                $"is due need {index} on {PlanDay.Of(visit.Date)}, but not need {link}, to which it is linked.",
                visit.Date));
        IEnumerable<DueFault?> lacking = first
            .Where(visit => !visit.IsDayless && visit.Date > audit.Today && open.Has(visit.Date)
                && !due.Exists(own => own.Date == visit.Date)
                && !record.Cancelled.Exists(other => other.Need == link && other.Date == visit.Date))
            .Select(visit => (DueFault?)new DueFault(
                $"is due need {link} on {PlanDay.Of(visit.Date)}, but need {index}, which is linked to it, is neither "
                    + "made nor listed as missed then.",
                visit.Date));
        return alone.Concat(lacking).FirstOrDefault();
    }

    private DueFault? OnceFault(int index, List<DueVisit> due, OpenDates open, DateOnly? before)
    {
        Need need = patient.Needs[index];
        if (due.FindLastIndex(visit => !visit.IsHeld) is >= 0 and int last)
        {
            DueVisit visit = due[last];
            if (due.Count > 1 || before is not null)
            {
                return new($"is due need {index} on {PlanDay.Of(visit.Date)}, but it happens only once, and that is on "
                    + $"{before ?? due[last == 0 ? 1 : 0].Date:O}.", visit.Date);
            }

            if (!visit.IsDayless && need.Days?.Contains(visit.Date.Weekday()) == false)
            {
                return new($"is due need {index} on {PlanDay.Of(visit.Date)}, when it may not fall.", visit.Date);
            }
        }

        DateOnly[] possible = [.. horizon.Dates.Where(
            date => date > audit.Today && open.Has(date) && need.Days?.Contains(date.Weekday()) != false)];
        if (due.Count == 0 && before is null && possible.Length > 0
            && (need.Ends <= horizon.Last || patient.Ends <= horizon.Last))
        {
            return new($"is due need {index} once by {possible[^1]:O}, but it is neither made nor listed as missed.",
                possible[^1]);
        }

        return before is null && !due.Exists(visit => visit.IsHeld)
            ? FirstByFault(index, due, possible.Where(date => audit.Problem.Days.Contains(date.Weekday())))
            : null;
    }

    private DueFault? GapFault(int index, List<DueVisit> due, DateOnly? before)
    {
        int least = patient.Needs[index].MinGapDays ?? 0;
        foreach (DueVisit visit in due.Where(visit => visit is { IsHeld: false, IsDayless: false }))
        {
            if (visit.Date.DayNumber - before?.DayNumber is int gap && gap < least)
            {
                return new($"is due need {index} on {before:O} and on {visit.Date:O}, {Count(gap, "day")} apart; the "
                    + $"least allowed is {least}.", visit.Date);
            }

            before = visit.Date;
        }

        return null;
    }

    private DueFault? WeeksFault(int index, List<DueVisit> due, OpenDates open, DateOnly? before)
    {
        var weeks = new WeeksCheck(audit, patient, index, due, open);
        DueFault? fault = null;
        foreach (List<DaySet> sets in WeekdaySets.Of(audit.Problem, patient, index))
        {
            DueFault? found = weeks.Fault(sets, before);
            if (found is null && before is null
                && !due.Exists(visit => visit.IsHeld && visit.Date.Monday() <= patient.Needs[index].FirstBy))
            {
                found = FirstByFault(index, due, horizon.Dates.Where(
                    date => date > audit.Today && open.Has(date) && sets.Exists(days => days.Has(date.Weekday()))));
            }

            if (found is null)
            {
                return null;
            }

            fault ??= found;
        }

        return fault;
    }

    /// <summary>It binds only where some possible date would meet it.</summary>
    private DueFault? FirstByFault(int index, List<DueVisit> due, IEnumerable<DateOnly> possible) =>
        patient.Needs[index].FirstBy is { } latest && latest <= horizon.Last && possible.Any(date => date <= latest)
        && !due.Exists(visit => visit.Date <= latest || visit.IsDayless)
            ? new($"is due a first visit for need {index} by {latest:O}, but has "
                + (due is [var first, ..] ? $"none before {first.Date:O}." : "none."), latest)
            : null;
}
