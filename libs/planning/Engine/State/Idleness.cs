using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>
/// The idle time of a part's emptiest shift. Like the highest utilization it is flat for every shift but one, so the
/// search steers by a soft maximum of it.
/// </summary>
internal sealed class Idleness(Solution solution)
{
    private const double MostExponent = 400;

    private double level;
    private double width = 1;

    /// <summary>The sum of the terms when the last step was kept.</summary>
    private double settledSum = 1;

    /// <summary>
    /// The ticks of a shift that are neither travel, care nor its break; 0 for one that does not count.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static long Of(Shift shift, in TourTotals tour) => shift.Span <= 0 ? 0 : Math.Max(
        0, shift.Span - shift.Done - tour.Workload
            + tour.Timing.Overrun - (tour.Timing.MissesBreak ? 0 : shift.Break.Length));

    public long Highest()
    {
        long highest = 0;
        foreach (WorkingTour tour in solution.Tours)
        {
            highest = Math.Max(highest, Of(tour.Shift, tour.Totals));
        }

        return highest;
    }

    /// <summary>Takes a new width, in ticks.</summary>
    public void Reset(double newWidth)
    {
        (width, level) = (newWidth * Math.Log(2), Highest());
        Keep();
    }

    public double Value() => level + (width * FastMath.Log2(Sum()));

    public void Keep() => settledSum = Math.Max(1e-30, Sum());

    /// <summary>One of the part's tours, each as likely as it weighs on the value.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public WorkingTour Draw(Rng rng)
    {
        double left = Sum() * rng.Unit();
        foreach (WorkingTour tour in solution.Tours)
        {
            if ((left -= TermAt(Of(tour.Shift, tour.Totals))) <= 0)
            {
                return tour;
            }
        }

        return solution.Tours[^1];
    }

    /// <summary>
    /// What more work in a tour takes off the value while a step is half done, and what a further tick would.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double Fall, double Slope) PriceOf(WorkingTour tour, double work)
    {
        long idle = Of(tour.Shift, tour.Totals);
        double term = TermAt(idle - work);
        double share = 1 / (settledSum + term);
        return (width * FastMath.Log2((settledSum + TermAt(idle)) * share), term * share);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double TermAt(double idle) =>
        FastMath.Exp2(double.MaxNative(-MostExponent, double.MinNative(MostExponent, (idle - level) / width)));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Sum()
    {
        double sum = 0;
        foreach (WorkingTour tour in solution.Tours)
        {
            sum += TermAt(Of(tour.Shift, tour.Totals));
        }

        return sum;
    }
}
