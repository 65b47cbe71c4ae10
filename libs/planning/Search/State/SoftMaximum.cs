using System.Runtime.CompilerServices;

namespace Hhc.Planning.Search;

/// <summary>
/// The highest utilization is flat for every operator but one, so the search steers by
/// <c>width * log(sum(exp(utilization / width)))</c>, which tends to it as the width shrinks. Each operator's term is
/// kept relative to a recent highest utilization, the level, so that none overflows.
/// </summary>
internal sealed class SoftMaximum(double[] outside, int operators)
{
    private const double MostExponent = 400;

    private readonly double[] terms = new double[operators];
    private double level;
    private double width = 1;
    private double sharpness = 1;
    private double outsideSum;

    /// <summary>The sum of the terms when the last step was kept.</summary>
    private double settledSum = 1;

    /// <summary>The value for any utilizations.</summary>
    public static double Of(IEnumerable<double> utilizations, double width)
    {
        double highest = utilizations.DefaultIfEmpty().Max();
        return highest + (width * Math.Log(Math.Max(1, utilizations.Sum(each => Math.Exp((each - highest) / width)))));
    }

    /// <summary>Takes a new width, and works every term out afresh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reset(ReadOnlySpan<double> utilizations, double newWidth, double leastLevel)
    {
        // Terms are powers of two.
        width = newWidth * Math.Log(2);
        sharpness = 1 / width;
        level = leastLevel;
        foreach (double utilization in outside)
        {
            level = Math.Max(level, utilization);
        }

        foreach (double utilization in utilizations)
        {
            level = Math.Max(level, utilization);
        }

        outsideSum = 0;
        foreach (double utilization in outside)
        {
            outsideSum += TermOf(utilization);
        }

        for (int op = 0; op < terms.Length; op++)
        {
            terms[op] = TermOf(utilizations[op]);
        }

        Settle();
        settledSum = Math.Max(1, settledSum);
    }

    public double this[int op]
    {
        get => terms[op];
        set => terms[op] = value;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double TermOf(double utilization) =>
        FastMath.Exp2(
            double.MaxNative(-MostExponent, double.MinNative(MostExponent, (utilization - level) * sharpness)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Value() => level + (width * FastMath.Log2(Sum()));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Settle() => settledSum = Sum();

    /// <summary>
    /// The price of raising an operator to a utilization while a step is half done. It is measured against the settled
    /// sum, since the patients still waiting will bring the others back to where they were.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double PriceOf(int op, double utilization) =>
        width * FastMath.Log2((settledSum + TermOf(utilization)) / (settledSum + terms[op]));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Sum()
    {
        double sum = outsideSum;
        foreach (double term in terms)
        {
            sum += term;
        }

        return sum;
    }
}
