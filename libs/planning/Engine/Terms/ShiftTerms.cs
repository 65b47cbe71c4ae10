using Hhc.Planning.Validation;

namespace Hhc.Planning.Engine;

/// <summary>One of an operator's kinds of shift, in ticks, whatever its day.</summary>
/// <param name="Number">Its place among the operator's shifts in the problem.</param>
/// <param name="Leaves">The earliest departure.</param>
/// <param name="Ends">When its hours end.</param>
/// <param name="Returns">The latest return, which may be after that.</param>
/// <param name="Capacity">The limit on work, overtime included; out of reach where the policy sets none.</param>
/// <param name="PaidUpTo">The workload from which overtime is paid.</param>
/// <param name="Size">What the workload is measured against.</param>
/// <param name="Break">The break that it may need.</param>
internal sealed record ShiftTerms(
    int Number, int Leaves, int Ends, int Returns, long Capacity, long PaidUpTo, double Size, BreakTerms Break)
{
    public const long Unlimited = long.MaxValue / 4;

    public static ShiftTerms Of(Policy policy, Operator op, WorkedShift shift) => new(
        shift.Index,
        Ticks.Duration(shift.Hours.From),
        Ticks.Limit(shift.Hours.To),
        Ticks.Limit(shift.Hours.To + op.LateReturn),
        policy.Capacity == CapacityPolicy.Hard ? Ticks.Limit(shift.Capacity + op.Overtime) : Unlimited,
        op.Overtime > 0 ? Ticks.Limit(shift.Capacity) : Unlimited,
        Math.Min(shift.Capacity, Limits.Capacity) * Ticks.PerMinute,
        BreakTerms.Of(op.Break, shift.Hours));

    /// <summary>No tour of it ends later than this.</summary>
    public long Dusk(int latestOpening) =>
        Math.Min(Returns, Math.Max(Math.Max(Leaves, latestOpening), Break.Opens) + Capacity + Break.Length);
}
