using System.Runtime.CompilerServices;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>
/// The soft maximum of a rota's utilizations, and what a tick more of work costs each operator in it.
/// </summary>
internal sealed class Balance(Rota rota)
{
    private readonly SoftMaximum soft = new([], rota.Workloads.Length);
    private readonly double price = rota.Tariff.Prices.Balance;
    private readonly double[] slopes = new double[rota.Workloads.Length];
    private readonly long[] slopedAt = new long[rota.Workloads.Length];
    private long sloping;
    private double stride = 1;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reset(double width)
    {
        for (int op = 0; op < slopes.Length; op++)
        {
            slopes[op] = rota.UtilizationOf(op);
        }

        soft.Reset(slopes, width, rota.Tariff.Prices.CareUtilization);
        sloping++;
    }

    /// <summary>The cost once the operators of these tours are brought up to date.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double CostAfter(ReadOnlySpan<int> tours)
    {
        if (price == 0)
        {
            return 0;
        }

        foreach (int tour in tours)
        {
            int op = rota.Routes[tour].Operator;
            soft[op] = soft.TermOf(rota.UtilizationOf(op));
        }

        return price * soft.Value();
    }

    public void Keep() => soft.Settle();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Highest()
    {
        double highest = 0;
        for (int op = 0; op < slopes.Length; op++)
        {
            highest = Math.Max(highest, rota.UtilizationOf(op));
        }

        return highest;
    }

    /// <summary>
    /// Until the next call, each slope is the mean over this many ticks from where its operator stands.
    /// </summary>
    public void Expect(double ticks) => (stride, sloping) = (Math.Max(Ticks.PerMinute, ticks), sloping + 1);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SlopeOf(int op) => price == 0 ? 0 : slopedAt[op] == sloping ? slopes[op] : Slope(op);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Slope(int op)
    {
        double now = rota.UtilizationOf(op);
        double then = now + (stride * rota.Care.Week.Operators[op].UtilizationPerTick);
        slopedAt[op] = sloping;
        return slopes[op] = Math.Max(0, price * (soft.PriceOf(op, then) - soft.PriceOf(op, now)) / stride);
    }
}
