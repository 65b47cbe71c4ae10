using System.Runtime.CompilerServices;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>An operator's break, in ticks.</summary>
/// <param name="Length">How long it lasts.</param>
/// <param name="Opens">Its earliest start.</param>
/// <param name="Closes">Its latest start.</param>
/// <param name="After">The workload beyond which it is needed; out of reach for an operator who has none.</param>
internal readonly record struct BreakTerms(int Length, int Opens, int Closes, long After)
{
    public static BreakTerms None => new(0, 0, 0, long.MaxValue);

    public static BreakTerms Of(Operator op)
    {
        if (op.Break is not { } rest || op.Hours.From >= rest.Window.From + rest.Minutes)
        {
            return None;
        }

        int opens = Ticks.Duration(rest.Window.From);
        int closes = Math.Max(opens, Ticks.Limit(rest.Window.To));
        return new BreakTerms(Ticks.Duration(rest.Minutes), opens, closes, Ticks.Limit(rest.After));
    }
}

/// <summary>An operator's break and costs, beside the terms that every search has. Fees are in ticks.</summary>
internal sealed class Carer(OperatorTerms terms, Operator op, Costs costs)
{
    private readonly long perVisit = (long)Math.Round((op.VisitCost ?? 0) * Ticks.PerMinute);
    private readonly double perTickOfCare = costs.OfMinuteOfCare(op);
    private readonly double perTickOver = op.Overtime > 0 ? costs.Overtime : 0;
    private readonly long unpreferred = (long)Math.Round(costs.Unpreferred * Ticks.PerMinute);
    private readonly long paidUpTo = op.Overtime > 0 ? Ticks.Limit(op.Capacity) : long.MaxValue;

    public OperatorTerms Terms { get; } = terms;

    public BreakTerms Break { get; } = BreakTerms.Of(op);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long FeeOf(Call call) =>
        perVisit + (perTickOfCare > 0 ? (long)(perTickOfCare * call.Terms.Service) : 0)
        + (call.Preferred is { } wished && !wished.AsSpan().Contains(Terms.Index) ? unpreferred : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long FeeOfOvertime(long workload) => workload > paidUpTo ? (long)(perTickOver * (workload - paidUpTo)) : 0;

    /// <summary>What is lost of the promises to a patient if this operator makes a call on a day.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long LossOf(Call call, int day)
    {
        if (call.Promised is not { } promised)
        {
            return 0;
        }

        bool otherDay = promised[day] == PatientTerms.Nobody;
        bool expected = otherDay ? call.Role.Known.AsSpan().Contains(Terms.Index) : promised[day] == Terms.Index;
        return (otherDay && call.KeepsDays ? Commitment.DaysLoss : 0) + (expected ? 0 : call.OperatorLoss);
    }
}
