using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;

namespace Hhc.Planning.Assignment;

/// <summary>Gives each need of a dated model the losses of departing from an earlier plan.</summary>
internal static class DatedPromises
{
    /// <param name="loaded">What is left of that plan.</param>
    /// <param name="earlier">All of it.</param>
    /// <param name="freedom">How much of it is promised.</param>
    public static void Make(Snapshot loaded, EarlierDates earlier, Freedom freedom)
    {
        Model model = loaded.Model;
        List<EarlierVisit> expected = earlier.Visits.FindAll(visit => visit.Hold != Hold.Suggested);
        foreach (EarlierVisit visit in expected.Where(visit => visit.Hold >= Hold.Told))
        {
            (visit.Course.EarlierStarts ??= new int[model.Days])[visit.Day] = visit.Start;
        }

        if (freedom == Freedom.All)
        {
            Array.ForEach(model.Needs, need => need.Course!.Earlier &= ~model.Ahead);
            return;
        }

        // Whoever shares an operator with a visit that no longer fits may have to make room for it.
        List<EarlierVisit> lost = expected.FindAll(visit => visit.Need.IsServable
            && Bits.Has(visit.Course.Open & ~loaded.Ledger.Made(visit.Need), visit.Day));
        HashSet<int> overfull = [.. lost.Where(visit => visit.Shift != Model.Nobody).Select(visit => visit.Operator)];
        ILookup<NeedTerms, EarlierVisit> lostOf = lost.ToLookup(visit => visit.Need);
        ILookup<int, EarlierVisit> had = expected.Concat(earlier.Facts).ToLookup(visit => visit.Need.Patient);
        int covered = earlier.Plan.Horizon?.Ends is { } ends
            ? model.Timeline.DayOf(ends) + 1
            : (expected.Max(visit => (int?)visit.Day) ?? -1) + 1;
        foreach (PatientTerms patient in model.Patients)
        {
            bool isSettled = !patient.Needs.Any(lostOf.Contains)
                && !had[patient.Index].Any(visit => overfull.Contains(visit.Operator));
            foreach (Role role in patient.Roles)
            {
                int[] known =
                    [.. had[patient.Index].Where(visit => visit.Need.Role == role && visit.Operator != Model.Nobody)
                    .CountBy(visit => visit.Operator).OrderByDescending(each => each.Value).Select(each => each.Key)];
                patient.Usual = patient.Usual == Model.Nobody && known.Length > 0 ? known[0] : patient.Usual;
                foreach (NeedTerms need in role.Needs)
                {
                    need.MissLoss =
                        !had.Contains(patient.Index) ? Losses.Newcomer : isSettled ? Losses.Settled : Losses.Displaced;
                    need.MissedBefore = Math.Max(0, Lack(loaded, need) - lostOf[need].Count());
                    need.Promise = known.Length == 0 ? null : new Promise(
                        OperatorsOf(loaded, need, lostOf[need], covered),
                        known,
                        freedom < Freedom.Days ? Losses.OtherDay : 0,
                        isSettled && !role.IsLoose ? Losses.Unthinkable : Losses.OtherOperator);
                    need.Course!.Earlier &= freedom < Freedom.Days ? ulong.MaxValue : ~model.Ahead;
                }
            }

            patient.SkipFee = had.Contains(patient.Index) ? null : patient.SkipFee;
            patient.Sum();
        }
    }

    private static int Lack(Snapshot loaded, NeedTerms need) => !need.IsServable ? 0 : Bits.Count(
        loaded.Ledger.DueOf(
            loaded.Model.Patients[need.Patient], need.Leader) & need.Course!.Open & ~loaded.Ledger.Met(need));

    /// <summary>Where the order has changed or a visit is lacking, its week is as open as one that is new.</summary>
    private static int[] OperatorsOf(Snapshot loaded, NeedTerms need, IEnumerable<EarlierVisit> lost, int covered)
    {
        Model model = loaded.Model;
        ulong made = loaded.Ledger.Made(need);
        ulong due = need.IsServable ? loaded.Ledger.DueOf(model.Patients[need.Patient], need.Leader) : 0;
        ulong open = lost.Aggregate(need.Course!.Earlier & due & ~made, (days, visit) => days | visit.Bit);
        ulong isNew = model.Timeline.Weeks.Where(week => (week & due & ~need.Course.Earlier & ~made) != 0)
            .Aggregate(~model.Timeline.Before(covered), (days, week) => days | week);
        return
        [
            .. Enumerable.Range(0, model.Days).Select(day => Bits.Has(made, day) ? loaded.Ledger.OperatorOn(need, day)
                : Bits.Has(open | isNew, day) ? Promise.Anyone
                : Model.Nobody),
        ];
    }
}
