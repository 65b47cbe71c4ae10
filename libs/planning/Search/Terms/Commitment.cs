using System.Runtime.CompilerServices;

namespace Hhc.Planning.Search;

/// <summary>
/// What a patient has been promised, as losses that come before the objective. From worst to mildest: dropping a
/// patient whose care still fits, dropping one who has to move, leaving a newcomer out, another operator, other days.
/// </summary>
/// <param name="Operator">The operator so far, or <see cref="PatientTerms.Nobody"/>.</param>
/// <param name="DayBits">The days so far, or 0 where any days will do.</param>
/// <param name="LossPerMissedVisit">The loss of each weekly visit not made.</param>
internal readonly record struct Commitment(int Operator, int DayBits, long LossPerMissedVisit)
{
    public const long DaysLoss = 1;
    public const long OperatorLoss = 32 * DaysLoss;
    private const long NewcomerLoss = 32 * OperatorLoss;
    private const long DisplacedLoss = 32 * NewcomerLoss;
    private const long SettledLoss = 32 * DisplacedLoss;

    /// <summary>For a plan made from nothing, where the loss is simply the visits missed.</summary>
    public static Commitment None => new(PatientTerms.Nobody, 0, 1);

    public static Commitment Newcomer => new(PatientTerms.Nobody, 0, NewcomerLoss);

    public bool IsSettled => LossPerMissedVisit == SettledLoss;

    public static Commitment Displaced(int op, int dayBits) => new(op, dayBits, DisplacedLoss);

    public static Commitment Settled(int op, int dayBits) => new(op, dayBits, SettledLoss);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long LossOfOperator(int op) => Operator == PatientTerms.Nobody || Operator == op ? 0 : OperatorLoss;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long LossOfDays(int dayBits) => DayBits == 0 || DayBits == dayBits ? 0 : DaysLoss;
}
