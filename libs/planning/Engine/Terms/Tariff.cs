using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>What a plan pays beside travel, in ticks of travel, and the objective that all of it adds up to.</summary>
internal sealed class Tariff
{
    /// <summary>For a told visit that goes to another operator than the one expected.</summary>
    public const long Change = 120 * Ticks.PerMinute;

    /// <summary>Once more for each patient who does not know that operator.</summary>
    public const long Stranger = 120 * Ticks.PerMinute;

    /// <summary>For each tick by which a told visit that keeps its operator moves.</summary>
    public const double Retiming = 0.5;

    /// <summary>For each tick by which one that changes operator moves.</summary>
    public const double Shifting = 0.25;

    /// <summary>For each tick between leaving and returning, on a day of told visits.</summary>
    public const double Outing = 0.05;

    /// <summary>The most that a visit is charged for the sake of later admissions.</summary>
    public const long MostLeaning = 120 * Ticks.PerMinute;

    /// <summary>Keeps the sum of the strain from overflowing on days that cannot be driven.</summary>
    private const double MostUtilization = 50;

    private readonly Objective objective;
    private readonly long[] perVisit;
    private readonly double[] perTickOfCare;
    private readonly long unpreferred;

    public Tariff(Problem problem, OperatorTerms[] operators)
    {
        Costs = problem.Policy.Costs;
        objective = problem.Policy.Objective;
        IsFair = objective == Objective.Fair;
        Gamma = problem.Gamma() / Ticks.PerMinute;
        Capacity = Math.Max(1, operators.Sum(op => op.TotalCapacity));
        NewFace = (long)Math.Round(Costs.NewFace * Ticks.PerMinute);
        MissedBreak = Costs.MissedBreak is { } missed ? (long)Math.Round(missed * Ticks.PerMinute) : null;
        PricesEnds =
            problem.Operators.Any(op => op.LateReturn > 0 || (op.Break is not null && MissedBreak is not null));
        NewDay = (long)Math.Round(Costs.NewDay * Ticks.PerMinute);
        perVisit = [.. problem.Operators.Select(op => (long)Math.Round((op.VisitCost ?? 0) * Ticks.PerMinute))];
        perTickOfCare = [.. problem.Operators.Select(op => IsFair && op.IsExternal ? 1 : Costs.OfMinuteOfCare(op))];
        unpreferred = (long)Math.Round(Costs.Unpreferred * Ticks.PerMinute);
        bool wishes = problem.Patients.Any(patient => patient.Prefers is { Count: > 0 });
        DearestFee = perVisit.DefaultIfEmpty().Max() + (wishes ? unpreferred : 0);
        IsFlat = !IsFair && DearestFee == 0 && Array.TrueForAll(perTickOfCare, cost => cost == 0)
            && problem.Operators.All(op => op.Overtime == 0);
    }

    public Costs Costs { get; }

    /// <summary>The objective's weight on a tick of travel.</summary>
    public double Gamma { get; }

    /// <summary>All staff's ticks on all the days.</summary>
    public double Capacity { get; }

    public bool IsFair { get; }

    /// <summary>
    /// Whether a tour costs the same whoever drives it and however full it is, so no fee need be summed.
    /// </summary>
    public bool IsFlat { get; private set; }

    /// <summary>Whether visits have been told, so that moving one has a cost.</summary>
    public bool HoldsTimes { get; private set; }

    public long DearestFee { get; }

    public long NewFace { get; }

    /// <summary>Null where no break may be missed.</summary>
    public long? MissedBreak { get; }

    /// <summary>Whether a tour may end late or miss its break, at a cost.</summary>
    public bool PricesEnds { get; }

    /// <summary>Whether time that is not worked has a cost, so that a visit can make a tour cheaper.</summary>
    public bool PricesRest => Costs.Waiting > 0 || Costs.MaxIdle > 0;

    public long NewDay { get; }

    /// <summary>
    /// What the fair objective charges for a shift that is so full. It steepens, so even shares cost least.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Strain(double utilization) =>
        utilization * utilization * (10 + (20 * utilization * utilization));

    /// <summary>For a model in which some need has a <see cref="NeedTerms.Leaning"/>.</summary>
    public void Lean() => IsFlat = false;

    public void HoldTimes() => (HoldsTimes, IsFlat) = (true, false);

    /// <summary>The cost of an operator's making a visit, whenever it starts.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long FeeOf(NeedTerms need, int op) => perVisit[op] + (long)(perTickOfCare[op] * need.Service)
        + (need.Preferred is { } wished && !wished.AsSpan().Contains(op) ? unpreferred : 0)
        + (need.Leaning?[op] ?? 0)
        + (need.Told is { } told && told.Operator != op && told.Informed != op ? Change : 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long FeeOfOvertime(Shift shift, long workload) =>
        workload > shift.PaidUpTo ? (long)(Costs.Overtime * (workload - shift.PaidUpTo)) : 0;

    /// <summary>A shift's term of <see cref="Sums.Strain"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long StrainOf(Shift shift, long workload) => IsFair && shift.Operator.TotalCapacity > 0
        ? (long)(shift.Size * Strain(double.MinNative(MostUtilization, (workload + shift.Done) / shift.Size)))
        : 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Score ScoreOf(in Sums sums, double maxUtilization)
    {
        double cost = sums.Fees + (Costs.Lateness * sums.Lateness) + (Costs.MaxLateness * sums.MaxLateness)
            + (Costs.Waiting * sums.Waiting) + (Costs.MaxIdle * sums.MaxIdle) + sums.Skipped;
        double all = sums.Travel + cost;
        double value = objective switch
        {
            Objective.Travel => all,
            Objective.Balance => maxUtilization + (Gamma * cost),
            Objective.Fair => (sums.Strain / Capacity) + (Gamma * all),
            _ => maxUtilization + (Gamma * all),
        };
        return new Score(sums.Loss, value, all, maxUtilization, sums.Waiting);
    }
}
