using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>
/// Whether a need that repeats is due on allowed weekdays in each week of its turn, and in no other week. A week with
/// a visit that is held need only not have too many.
/// </summary>
internal sealed class WeeksCheck
{
    private readonly int index;
    private readonly Need need;
    private readonly DaySet planned;
    private readonly List<Week> weeks = [];

    public WeeksCheck(Audit audit, Patient patient, int index, List<DueVisit> due, OpenDates open)
    {
        (this.index, need, planned) = (index, patient.Needs[index], DaySet.Of(audit.Problem.Days));
        Horizon horizon = audit.Problem.Horizon!;
        for (DateOnly monday = horizon.First.Monday(); monday <= horizon.Last; monday = monday.AddDays(7))
        {
            var week = new Week(monday, due.FindAll(visit => visit.Date.Monday() == monday));
            for (DateOnly date = monday; date < monday.AddDays(7); date = date.AddDays(1))
            {
                if (open.Has(date))
                {
                    week.Open = week.Open.With(date.Weekday());
                    week.Ahead = date > audit.Today ? week.Ahead.With(date.Weekday()) : week.Ahead;
                }
            }

            weeks.Add(week);
        }
    }

    /// <summary>The first thing wrong; null if nothing is.</summary>
    /// <param name="sets">The allowed sets of weekdays.</param>
    /// <param name="before">The last visit before the horizon, which fixes the turn unless a later one is held.</param>
    public DueFault? Fault(List<DaySet> sets, DateOnly? before)
    {
        if (weeks.Find(week => week.Due.Count > need.Visits && week.Due.Exists(visit => !visit.IsHeld)) is { } full)
        {
            return CountFault(full);
        }

        List<Week> free = weeks.FindAll(week => !week.IsHeld);
        DateOnly? known = (free.Count == weeks.Count ? before : null) ?? free.Find(week => week.Due.Count > 0)?.Monday;
        DueFault? fault = null;
        foreach (int turn in known is { } date ? [TurnOf(date)] : Enumerable.Range(0, need.EveryWeeks))
        {
            DueFault? found = free.Find(week => TurnOf(week.Monday) != turn && week.Due.Count > 0) is { } stray
                ? Say(stray, $"but it falls one week in {need.EveryWeeks}, counted from that of {known:O}.")
                : TurnFault(free.FindAll(week => TurnOf(week.Monday) == turn), sets);
            if (found is null)
            {
                return null;
            }

            fault ??= found;
        }

        return fault;
    }

    private int TurnOf(DateOnly date) => date.DayNumber / 7 % need.EveryWeeks;

    private DueFault? TurnFault(List<Week> turn, List<DaySet> sets)
    {
        var usable = new DaySet(sets.Aggregate(0, (bits, days) => bits | days.Bits));

        // A whole week that is held may have had any allowed days when it was planned.
        List<DaySet> whole = weeks.Exists(week => week.IsHeld && usable.IsWithin(week.Open))
            ? []
            : [.. turn.Where(week => !week.IsDayless && usable.IsWithin(week.Open))
                .Select(week => week.Days).Where(sets.Contains)];
        foreach (Week week in turn)
        {
            if (week.IsDayless || sets.Count == 0)
            {
                bool mayBeEmpty = week.Due.Count == 0 && (week.Ahead.Bits & planned.Bits) == 0;
                if (!mayBeEmpty && !(week.Due.Count == need.Visits && week.Due.TrueForAll(visit => visit.IsDayless)))
                {
                    return week.Due.Count == need.Visits
                        ? Say(week, "but no allowed week has those days.")
                        : CountFault(week);
                }
            }
            else if (usable.IsWithin(week.Ahead) && !sets.Contains(week.Days))
            {
                return week.Due.Count != need.Visits ? CountFault(week)
                    : !week.Days.IsWithin(planned.Within(need.Days)) ? Say(week, "but it may not fall on those days.")
                    : Say(week, $"{Count(week.Days.SmallestGap, "day")} apart as a week repeats; the least allowed is "
                        + $"{sets.Min(days => days.SmallestGap)}.");
            }
            else if (!(whole.Count > 0 ? whole : sets).Exists(week.IsWhatRemainsOf))
            {
                return Say(week, "which is cut short, and must have what remains of the days of "
                    + (whole is [var days, ..] ? $"a whole week, such as {days}." : "an allowed week."));
            }
        }

        return null;
    }

    private DueFault CountFault(Week week) => new(
        $"is due {Count(week.Due.Count, "visit")} for need {index} in the week of {week.Monday:O}, made or listed as "
            + $"missed, but it takes {need.Visits} a week.",
        week.Monday);

    private DueFault Say(Week week, string what) => new(
        $"is due need {index} on {(week.Due.Count == 0 ? "no day" : week.Days)} in the week of {week.Monday:O}, {what}",
        week.Monday);

    private sealed record Week(DateOnly Monday, List<DueVisit> Due)
    {
        public DaySet Days { get; } = Due.Aggregate(default(DaySet), (days, visit) => days.With(visit.Date.Weekday()));

        public bool IsHeld => Due.Exists(visit => visit.IsHeld);

        public bool IsDayless => Due.Exists(visit => visit.IsDayless);

        public DaySet Open { get; set; }

        /// <summary>The open days after today. On the others, an order may have come too late to be due.</summary>
        public DaySet Ahead { get; set; }

        public bool IsWhatRemainsOf(DaySet whole) =>
            Days.IsWithin(whole) && new DaySet(whole.Bits & Ahead.Bits).IsWithin(Days);
    }
}
