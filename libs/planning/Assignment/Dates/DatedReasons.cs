using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;
using static Hhc.Planning.UnassignedReasons;

namespace Hhc.Planning.Assignment;

/// <summary>Lists the visits that a dated plan misses, each with its cause.</summary>
internal sealed class DatedReasons(Snapshot snapshot, EarlierDates earlier)
{
    private readonly Model model = snapshot.Model;
    private readonly ILookup<(string, int, DateOnly?), MissedVisit> before =
        earlier.Plan.Missed.ToLookup(visit => (visit.Patient, visit.Need, visit.Date));

    /// <summary>In the problem's order of patients and needs, and then by date.</summary>
    public IEnumerable<MissedVisit> Missed()
    {
        // A visit that may wait is not missed, but what must follow it is, once it is made.
        foreach (NeedTerms need in model.Needs
            .Where(need => !need.Course!.MayWait || (need.IsServable && snapshot.Ledger.Met(need.Leader) != 0)))
        {
            string patient = model.Problem.Patients[need.Patient].Id;
            foreach (int day in DaysMissed(need))
            {
                DateOnly date = model.Timeline.DateOf(day)!.Value;
                Cause cause = before[(patient, need.Index, date)].FirstOrDefault() is { } old && IsOver(need, day)
                    ? new Cause(old.Reason, old.Detail)
                    : Why(need, day);
                yield return new MissedVisit(patient, need.Index, cause.Reason, cause.Detail)
                {
                    Date = date,
                    Day = need.IsServable ? date.Weekday() : null,
                };
            }
        }
    }

    private IEnumerable<int> DaysMissed(NeedTerms need) => need.IsServable
        ? Bits.In(snapshot.Ledger.DueOf(
            model.Patients[need.Patient], need.Leader) & need.Course!.Open & ~snapshot.Ledger.Met(need))
        : DaysWithoutWeek(need);

    /// <summary>A need that no week has room for misses its visits on the first open day of each in its turn.</summary>
    private IEnumerable<int> DaysWithoutWeek(NeedTerms need)
    {
        (Recurrence rule, ulong[] weeks) = (need.Leader.Course!.Calendar.Rule, model.Timeline.Weeks);
        ulong open = need.Course!.Open & rule.Open;
        int turn = rule.Turn != Recurrence.Any
            ? rule.Turn
            : Array.FindIndex(weeks, week => (week & rule.Open) != 0) % rule.Every;
        IReadOnlyList<Weekday> wished =
            model.Problem.Patients[need.Patient].Needs[need.Index].Days ?? Enum.GetValues<Weekday>();
        ulong suits = model.Timeline.On(Pattern.BitsOf(wished));
        return
            from span in rule.Once ? [model.Timeline.All] : weeks.Where((_, week) => week % rule.Every == turn)
            where (span & open) != 0
            let day = Bits.First((span & open & suits) != 0 ? span & open & suits : span & open)
            from visit in Enumerable.Range(0, Math.Max(0, need.Visits - Bits.Count(span & need.Course.Settled)))
            select day;
    }

    private bool IsOver(NeedTerms need, int day) =>
        earlier.Bygones.ClockOf(day) > Ticks.ToMinutes(Math.Min(need.Closes, model.Daylight.Dusk));

    private Cause Why(NeedTerms need, int day) =>
        !need.IsServable ? new Cause(
            NoPattern, "No allowed week has the visits ordered. Allow more days, or order fewer.")
        : IsOver(need, day) ? new Cause(Passed, "Its time had passed when the plan was made.")
        : need.CrewOn(day).Operators.Length == 0 ? new Cause(
            NoSkill, "Nobody who may come holds the level and the qualifications.")
        : !need.CrewOn(day).Operators
            .Any(op => model.Operators[op].Works(day)) ? new Cause(NoWorkingDay, "Nobody who may come works that day.")
        : !Bits.Has(need.Course!.Possible, day) ? new Cause(
            UnassignedReasons.Window, "No shift has room for it at an allowed time.")
        : new Cause(NoCapacity, "Too little room is left with those who could come.");
}
