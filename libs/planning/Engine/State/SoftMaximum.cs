using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>
/// The highest utilization is flat for every operator but one, so the search steers by
/// <c>width * log(sum(exp(utilization / width)))</c>, which tends to it as the width shrinks. Each operator's term is
/// kept relative to a recent highest utilization, the level, so that none overflows.
/// </summary>
internal sealed class SoftMaximum(Solution solution)
{
    private const double MostExponent = 400;

    private readonly double[] perTick = [.. solution.Model.Operators.Select(op => op.UtilizationPerTick)];

    /// <summary>Each operator's term, and the workload that it was worked out for.</summary>
    private readonly (long Workload, double Term)[] terms = new (long, double)[solution.Model.Operators.Length];
    private double[] outside = [];
    private double level;
    private double width = 1;
    private double sharpness = 1;
    private double outsideSum;

    /// <summary>The sum of the terms when the last step was kept.</summary>
    private double settledSum = 1;

    /// <summary>The value for any utilizations.</summary>
    public static double Of(double[] utilizations, double width)
    {
        double highest = utilizations.DefaultIfEmpty().Max();
        return highest + (width * Math.Log(Math.Max(1, utilizations.Sum(each => Math.Exp((each - highest) / width)))));
    }

    /// <summary>Takes note of the operators outside the part, given everyone's utilization.</summary>
    public void Surround(double[] utilizations) =>
        outside = solution.IsWhole ? [] : [.. utilizations.Where((_, op) => !solution.HasOperator(op))];

    /// <summary>Takes a new width, and works every term out afresh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reset(double newWidth, double leastLevel)
    {
        // Terms are powers of two.
        width = newWidth * Math.Log(2);
        sharpness = 1 / width;
        level = Math.Max(leastLevel, Highest());
        foreach (double utilization in outside)
        {
            level = Math.Max(level, utilization);
        }

        outsideSum = 0;
        foreach (double utilization in outside)
        {
            outsideSum += TermAt(utilization);
        }

        foreach (int op in solution.Operators)
        {
            terms[op].Workload = -1;
        }

        settledSum = Math.Max(1, Sum());
    }

    /// <summary>One of the part's operators, each as likely as they weigh on the value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Draw(Rng rng)
    {
        double left = (Sum() - outsideSum) * rng.Unit();
        foreach (int op in solution.Operators)
        {
            if ((left -= terms[op].Term) <= 0)
            {
                return op;
            }
        }

        return solution.Operators[^1];
    }

    /// <summary>The highest utilization in the part.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Highest()
    {
        double highest = 0;
        foreach (int op in solution.Operators)
        {
            highest = double.MaxNative(highest, solution.WorkloadOf(op) * perTick[op]);
        }

        return highest;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Value() => level + (width * FastMath.Log2(Sum()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Keep() => settledSum = Sum();

    /// <summary>
    /// What more work for an operator adds while a step is half done, and what each further tick would. It is measured
    /// against the settled sum, since the patients still waiting will bring the others back to where they were.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Rise, double Slope) PriceOf(int op, double work)
    {
        double term = TermAt((solution.WorkloadOf(op) + work) * perTick[op]);
        double share = 1 / (settledSum + term);
        return (-width * FastMath.Log2((settledSum + TermOf(op)) * share), term * share * perTick[op]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double TermAt(double utilization) => FastMath.Exp2(
        double.MaxNative(-MostExponent, double.MinNative(MostExponent, (utilization - level) * sharpness)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double TermOf(int op)
    {
        ref (long Workload, double Term) known = ref terms[op];
        if (known.Workload != solution.WorkloadOf(op))
        {
            known = (solution.WorkloadOf(op), TermAt(solution.WorkloadOf(op) * perTick[op]));
        }

        return known.Term;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Sum()
    {
        double sum = outsideSum;
        foreach (int op in solution.Operators)
        {
            sum += TermOf(op);
        }

        return sum;
    }
}
