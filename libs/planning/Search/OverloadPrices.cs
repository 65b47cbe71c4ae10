using System.Runtime.CompilerServices;

namespace Hhc.Planning.Search;

/// <summary>
/// The price of a tick beyond capacity, for each operator's day. It rises on a day that stays overloaded and sinks
/// everywhere else, so one stubborn day is pressed hard while the rest of the week stays loose enough to make room.
/// Parts of one draft hold different operators, and so may work on it at once.
/// </summary>
internal sealed class OverloadPrices(double[] prices)
{
    private const double Rise = 1.25;
    private const double FallWhileLawful = 0.982;
    private const double FallOtherwise = 0.998;
    private const double Least = 0.4;

    public static OverloadPrices For(Week week) => new([.. Enumerable.Repeat(1.0, week.Operators.Length * Week.Days)]);

    public OverloadPrices Copy() => new([.. prices]);

    /// <summary>The schedule must be repriced afterwards.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Adapt(Schedule schedule, bool wasLawful)
    {
        foreach (WorkingTour tour in schedule.Tours)
        {
            int op = schedule.Region.Operators[tour.Operator].Index;
            tour.OverloadPrice = Adapt(op, tour.Day, tour.Totals.Room < 0, wasLawful, schedule.Prices.Loss);
        }
    }

    /// <summary>Returns one day's new price.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Adapt(int op, int day, bool runsOver, bool wasLawful, double dearest)
    {
        ref double price = ref prices[(op * Week.Days) + day];
        return price = runsOver
            ? double.MinNative(price * Rise, dearest)
            : double.MaxNative(price * (wasLawful ? FallWhileLawful : FallOtherwise), Least);
    }
}
