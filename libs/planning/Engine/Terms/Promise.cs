using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>
/// What one visit can lose. Loss comes before the objective, and each step of this ladder outweighs many of the one
/// below. In a plan made from nothing, every missed visit simply loses 1.
/// </summary>
internal static class Losses
{
    public const long OtherDay = 1;
    public const long OtherOperator = 32 * OtherDay;

    /// <summary>A visit is missed that the earlier plan did not make either.</summary>
    public const long Newcomer = 32 * OtherOperator;

    /// <summary>A visit is missed that cannot stay where the earlier plan had it.</summary>
    public const long Displaced = 32 * Newcomer;

    /// <summary>A visit is missed that could have stayed.</summary>
    public const long Settled = 32 * Displaced;

    /// <summary>No admission makes up for this.</summary>
    public const long Unthinkable = 1L << 32;
}

/// <summary>What an earlier plan gave one need. It prices every departure from that plan, whatever the cause.</summary>
/// <param name="Operators">For each day, who came; <see cref="Model.Nobody"/> where there was no visit.</param>
/// <param name="Known">Who may come on another day without that being a change of operator.</param>
/// <param name="DayLoss">The loss of a visit on a day that had none.</param>
/// <param name="OperatorLoss">The loss of a visit by someone who is not expected.</param>
internal sealed record Promise(int[] Operators, int[] Known, long DayLoss, long OperatorLoss)
{
    /// <summary>Stands for the operator of a day about which nothing was promised, or nothing can be kept.</summary>
    public const int Anyone = -2;

    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    public long LossOf(int op, int day) => Operators[day] == Model.Nobody
        ? DayLoss + (Known.AsSpan().Contains(op) ? 0 : OperatorLoss)
        : Operators[day] == op || Operators[day] == Anyone ? 0 : OperatorLoss;
}

/// <summary>What a patient has been told of a visit on a date.</summary>
/// <param name="Operator">Who is expected.</param>
/// <param name="Start">When.</param>
/// <param name="Informed">Who last was asked to make it, which may be another.</param>
/// <param name="Known">For each operator, whether the patient knows them.</param>
internal sealed record Told(int Operator, int Start, int Informed, bool[] Known);
