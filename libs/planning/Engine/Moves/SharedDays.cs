using System.Runtime.CompilerServices;
using Hhc.Planning.Calendars;
using Hhc.Planning.Patterns;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Engine;

/// <summary>Keeps the needs of one patient, which choose their days in turn, from taking each other's.</summary>
internal sealed class SharedDays(Model model, Ledger ledger)
{
    /// <summary>A search for days that the patient's other needs could take gives up hopefully after so many.</summary>
    private const int MostLookAhead = 300;

    /// <summary>For each need, the days on which it has or is about to get a visit.</summary>
    private readonly ulong[] planned = new ulong[Limits.NeedsPerPatient];
    private PatientTerms patient = null!;
    private int lookAhead;
    private bool isCrowded;

    /// <summary>The needs that are still to choose, a bit for each.</summary>
    public ulong Undecided { get; set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Begin(PatientTerms who)
    {
        (patient, Undecided, int leaders) = (who, 0, 0);
        foreach (NeedTerms each in who.Needs)
        {
            Undecided |= each is { Leads: true, IsServable: true, IsResting: false } ? 1UL << each.Index : 0;
            leaders += each.Leads ? 1 : 0;
        }

        isCrowded = leaders > (model.IsDated ? who.VisitsPerDay : 1);
    }

    public void Pencil(NeedTerms need, ulong days) => planned[need.Index] |= days;

    /// <summary>Forgets the days that were only pencilled in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reset()
    {
        foreach (NeedTerms each in isCrowded ? patient.Needs : [])
        {
            planned[each.Index] = ledger.Made(each) | each.Course!.Past;
        }
    }

    /// <summary>The days on which the patient has all the visits that a day allows, beside a need's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public ulong Full(NeedTerms asking)
    {
        if (!isCrowded || !asking.Leads || patient.VisitsPerDay >= patient.Needs.Length)
        {
            return 0;
        }

        // Bit d of the n-th number says that day d has more than n visits.
        Span<ulong> more = stackalloc ulong[patient.VisitsPerDay];
        foreach (NeedTerms each in patient.Needs)
        {
            ulong days = each.Leads && each != asking ? planned[each.Index] : 0;
            for (int count = more.Length - 1; count >= 0; count--)
            {
                more[count] |= count == 0 ? days : more[count - 1] & days;
            }
        }

        return more[^1];
    }

    /// <summary>Whether the needs that are still to choose could all have their days beside these.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool LeavesRoom(NeedTerms need, ulong due)
    {
        if (!isCrowded || !need.Leads)
        {
            return true;
        }

        ulong before = planned[need.Index];
        (planned[need.Index], lookAhead) = (before | (due & need.Course!.Possible), MostLookAhead);
        bool fits = model.IsDated ? CanChoose(Undecided) : IsInPattern();
        planned[need.Index] = before;
        return fits;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool CanChoose(ulong needs)
    {
        if (needs == 0)
        {
            return true;
        }

        NeedTerms next = patient.Needs[Bits.First(needs)];
        (ulong before, ulong taken, bool fits) = (planned[next.Index], Full(next), false);
        ulong met = ledger.Met(next);
        foreach (ulong due in met == 0 ? next.Course!.Calendar.Usual : next.Course!.Calendar.Around(met))
        {
            planned[next.Index] = before | (due & next.Course.Possible);
            if (fits =
                --lookAhead < 0 || ((due & next.Course.Possible & ~met & taken) == 0 && CanChoose(needs & (needs - 1))))
            {
                break;
            }
        }

        planned[next.Index] = before;
        return fits;
    }

    private bool IsInPattern()
    {
        ulong slots = 0;
        foreach (NeedTerms each in patient.Needs)
        {
            slots |= planned[each.Index] * each.Slot;
        }

        foreach (Pattern pattern in patient.Patterns)
        {
            if ((slots & ~pattern.Slots) == 0)
            {
                return true;
            }
        }

        return false;
    }
}
