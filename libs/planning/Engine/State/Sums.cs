using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>The sums over some tours, in ticks, from which their cost and their score follow.</summary>
internal struct Sums
{
    /// <summary>The loss of the visits that are not made.</summary>
    public long Missed;

    /// <summary>The loss of the promises broken.</summary>
    public long Changed;

    /// <summary>Expected ticks on the road.</summary>
    public long Travel;

    /// <summary>Every cost but those of lateness and waiting.</summary>
    public long Fees;

    /// <summary>Each shift's capacity times its <see cref="Tariff.Strain"/>, for the fair objective.</summary>
    public long Strain;
    public long Lateness;
    public long MaxLateness;
    public long Waiting;

    /// <summary>Of the emptiest shift. A solution works it out only for its score.</summary>
    public long MaxIdle;

    /// <summary>The fees of the optional patients who get no visit. Those lose nothing.</summary>
    public long Skipped;

    /// <summary>Ticks beyond capacity.</summary>
    public long Overload;

    /// <summary>
    /// How many tours break a rule of the clock, weeks their limit, and patients a rule that spans days.
    /// </summary>
    public long Faults;

    public readonly long Loss => Missed + Changed;

    public readonly bool IsLawful => Overload == 0 && Faults == 0;

    /// <summary>Counts a tour in (1) or out (-1), all but its clock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(Tariff tariff, Shift shift, in TourTotals tour, int sign)
    {
        Travel += sign * tour.Travel;
        Overload += sign * tour.Overload;
        if (!tariff.IsFlat)
        {
            Fees += sign * (tour.VisitFees + tariff.FeeOfOvertime(shift, tour.Workload));
            Strain += sign * tariff.StrainOf(shift, tour.Workload);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Verdict verdict, int sign)
    {
        Missed += sign * verdict.Missed;
        Fees += sign * verdict.Fees;
        Faults += sign * verdict.Faults;
        Skipped += sign * verdict.Skipped;
    }

    /// <summary>Counts a tour's clock in or out, all but its largest lateness.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Timing timing, int sign)
    {
        Fees += sign * timing.Fees;
        Lateness += sign * timing.Lateness;
        Waiting += sign * timing.Waiting;
        Faults += timing.Fault > 0 ? sign : 0;
    }
}
