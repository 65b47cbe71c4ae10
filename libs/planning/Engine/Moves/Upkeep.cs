using System.Runtime.CompilerServices;
using Hhc.Planning.Calendars;

namespace Hhc.Planning.Engine;

/// <summary>Takes out those visits of a patient with courses that cannot stay as the others are.</summary>
internal static class Upkeep
{
    /// <summary>Afterwards the patient's visits keep every rule that spans days, and have been reviewed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Conform(Solution solution, PatientTerms patient)
    {
        for (int before = -1; before != solution.CareOf(patient.Index).Visits;)
        {
            before = solution.CareOf(patient.Index).Visits;
            solution.Review(patient);
            if (solution.VerdictOf(patient.Index).Faults > 0)
            {
                DropStrays(solution, patient);
            }
            else if (solution.VerdictOf(patient.Index).Missed + patient.Unavoidable > 0)
            {
                Trim(solution, patient);
            }
        }
    }

    /// <summary>
    /// Leaves a role the visits that go with its likeliest usual operator, and returns that operator.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int SettleOnUsual(Solution solution, Role role)
    {
        int usual = solution.Ledger.UsualOf(role, out int nearest);
        foreach (NeedTerms need in usual == Ledger.Mixed ? role.Needs : [])
        {
            solution.Remove(need, solution.Ledger.Strays(need, nearest, out _));
        }

        return nearest;
    }

    /// <summary>Takes out a group's visits on some days, but for those that are pinned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void RemoveGroup(Solution solution, NeedTerms member, ulong days)
    {
        foreach (NeedTerms need in solution.Model.Patients[member.Patient].Needs)
        {
            solution.Remove(need, need.Leader == member.Leader ? days : 0);
        }
    }

    private static void DropStrays(Solution solution, PatientTerms patient)
    {
        Ledger ledger = solution.Ledger;
        foreach (Role role in patient.Roles.Where(role => !role.IsLoose))
        {
            SettleOnUsual(solution, role);
        }

        foreach (NeedTerms leader in patient.Needs.Where(need => need is { Leads: true, IsServable: true }))
        {
            if (ledger.DueOf(patient, leader) == Calendar.None)
            {
                RemoveGroup(solution, leader, ~MostOf(leader.Course!, ledger.MetInGroup(patient, leader)));
            }
        }

        foreach (ulong week in solution.Model.Timeline.Weeks)
        {
            while (ledger.Faces(patient, week).ToArray() is var team && team.Length > patient.MostOperators)
            {
                int rarest = team.MinBy(op => patient.Needs.Sum(need => Bits.Count(By(need, op) & week)));
                Array.ForEach(patient.Needs, need => solution.Remove(need, By(need, rarest) & week));
            }
        }

        ulong By(NeedTerms need, int op) => Bits.In(ledger.Free(need))
            .Aggregate(0UL, (days, day) => days | (ledger.OperatorOn(need, day) == op ? 1UL << day : 0));
    }

    /// <summary>As many of some days as a calendar allows together, with those that are settled or pinned.</summary>
    private static ulong MostOf(Course course, ulong days)
    {
        ulong kept = (course.Settled | (course.Pinned & ~course.Locked)) & days;
        kept = course.Calendar.Around(kept).DefaultIfEmpty().MaxBy(due => Bits.Count(due & days)) & days;
        foreach (int day in new Bits(days & ~kept))
        {
            kept |= course.Calendar.Around(kept | (1UL << day)).Length > 0 ? 1UL << day : 0;
        }

        return kept;
    }

    /// <summary>Takes out whatever the policy does not serve alone. What is past no longer counts against it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Trim(Solution solution, PatientTerms patient)
    {
        Model model = solution.Model;
        foreach (NeedTerms need in patient.Needs.Length > 1 || model.Serve != ServePolicy.Visit ? patient.Needs : [])
        {
            Course course = need.Course!;
            ulong due = need.IsServable ? solution.Ledger.DueOf(patient, need.Leader) : ulong.MaxValue;
            ulong lacking = due & course.Open & ~solution.Ledger.Met(need);
            bool isPart = (lacking & model.Ahead) != 0 && !course.MayWait;
            foreach (NeedTerms other in lacking == 0 ? [] : patient.Needs)
            {
                bool goesWhole = isPart && (model.Serve == ServePolicy.Patient
                    || (model.Serve == ServePolicy.Need && other.Leader == need.Leader));
                solution.Remove(other, goesWhole ? ulong.MaxValue : Bits.Has(other.Requires, need.Index) ? lacking : 0);
            }
        }
    }
}
