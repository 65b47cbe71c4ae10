using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;
using static Hhc.Planning.UnassignedReasons;

namespace Hhc.Planning.Assignment;

/// <summary>
/// Lists the visits that a dated plan misses. Those that are missed for one cause get the same words, with advice for
/// as many as an allowance of trials reaches.
/// </summary>
internal sealed class DatedReasons(Snapshot found, EarlierDates earlier, IReadOnlyList<Tour> tours)
{
    // The work that trials may take: in a new plan, around an earlier one, and for visits that this missed too.
    private const int Allowance = 100_000;
    private const int ReplanAllowance = 40_000;
    private const int RepeatAllowance = 8_000;

    private static readonly Cause TooLate = new(Passed, "Its time had passed when the plan was made.");

    private readonly Model model = found.Model;
    private readonly Dictionary<(string, int, DateOnly?), MissedVisit> before = earlier.Plan.Missed
        .DistinctBy(visit => (visit.Patient, visit.Need, visit.Date))
        .ToDictionary(visit => (visit.Patient, visit.Need, visit.Date));

    /// <summary>In the problem's order of patients and needs, and then by date.</summary>
    public IEnumerable<MissedVisit> Missed()
    {
        // A visit that may wait is not missed, but what must follow it is, once it is made.
        (NeedTerms Need, int Day)[] missed =
        [
            .. model.Needs
                .Where(need => !need.Course!.MayWait || (need.IsServable && found.Ledger.Met(need.Leader) != 0))
                .SelectMany(DaysMissed, (need, day) => (need, day)),
        ];
        if (missed.Length == 0)
        {
            return [];
        }

        Snapshot snapshot = Reasons.WithTotals(found);
        var expected = new Expectations(snapshot, () => tours, earlier);
        Dictionary<(NeedTerms, int), Lapse> lapses = [];
        foreach (IGrouping<int, (NeedTerms, int)> own in missed.GroupBy(visit => visit.Need.Patient))
        {
            Omission omission = OmissionOf(snapshot, expected, model.Patients[own.Key], own);
            foreach (Lapse lapse in Lapse.In(omission, IsOver))
            {
                Array.ForEach(lapse.Visits, visit => lapses[visit] = lapse);
            }
        }

        Advise([.. lapses.Values.Distinct()]);
        return missed.Select(visit =>
        {
            (NeedTerms need, DateOnly date) = (visit.Need, model.Timeline.DateOf(visit.Day)!.Value);
            Cause cause = lapses.GetValueOrDefault(visit)?.Cause
                ?? (Before(visit) is { } old ? new Cause(old.Reason, old.Detail) : TooLate);
            return new MissedVisit(model.Problem.Patients[need.Patient].Id, need.Index, cause.Reason, cause.Detail)
            {
                Date = date,
                Day = need.IsServable ? date.Weekday() : null,
            };
        });
    }

    private Omission OmissionOf(
        Snapshot snapshot, Expectations expected, PatientTerms patient, IEnumerable<(NeedTerms, int)> visits)
    {
        ulong[] missed = new ulong[patient.Needs.Length];
        foreach ((NeedTerms need, int day) in visits)
        {
            missed[need.Index] |= 1UL << day;
        }

        (NeedTerms, int)[] made =
        [
            .. from need in patient.Needs
               from day in Bits.In(snapshot.Ledger.Made(need))
               select (need, (snapshot.Ledger.OperatorOn(need, day) * model.Stride) + day),
        ];
        return new Omission(snapshot, expected, patient, made) { Missed = missed };
    }

    /// <summary>
    /// What is newly missed comes first, then the higher priority and the earlier date. Each gets one way in before any
    /// gets several. What the allowance does not reach keeps its earlier words, if their cause still holds.
    /// </summary>
    private void Advise(Lapse[] lapses)
    {
        ILookup<bool, Lapse> byAge = lapses
            .OrderBy(lapse => (-lapse.Priority, lapse.Visits.Min(visit => visit.Day)))
            .ToLookup(lapse => Array.TrueForAll(lapse.Visits, visit => Before(visit) is not null));
        int left = Spend(byAge[false], earlier.Plan.Tours.Count == 0 ? Allowance : ReplanAllowance);
        Spend(byAge[true], Math.Min(left, RepeatAllowance));
        foreach (Lapse lapse in byAge[true].Where(lapse => !lapse.IsTried))
        {
            MissedVisit old = Before(lapse.Visits[0])!;
            if (Array.TrueForAll(lapse.Visits, visit => Before(visit)!.Detail == old.Detail))
            {
                lapse.Recall(new Cause(old.Reason, old.Detail));
            }
        }

        static int Spend(IEnumerable<Lapse> some, int left)
        {
            foreach (bool offersChoice in (bool[])[false, true])
            {
                foreach (Lapse lapse in some.TakeWhile(_ => left > 0))
                {
                    left -= lapse.Advise(offersChoice);
                }
            }

            return left;
        }
    }

    private MissedVisit? Before((NeedTerms Need, int Day) visit) => before.GetValueOrDefault(
        (model.Problem.Patients[visit.Need.Patient].Id, visit.Need.Index, model.Timeline.DateOf(visit.Day)));

    /// <summary>A need that no week has room for is missed for that, whatever the date.</summary>
    private bool IsOver(NeedTerms need, int day) => need.IsServable
        && (earlier.Bygones.ClockOf(day) > Ticks.ToMinutes(Math.Min(need.Closes, model.Daylight.Dusk))
            || (earlier.Bygones.ClockOf(day) >= Validation.Limits.DayMinutes
                && !Array.Exists(model.Operators, op => op.Works(day))));

    private IEnumerable<int> DaysMissed(NeedTerms need) => need.IsServable
        ? Bits.In(found.Ledger.DueOf(
            model.Patients[need.Patient], need.Leader) & need.Course!.Open & ~found.Ledger.Met(need))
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
}
