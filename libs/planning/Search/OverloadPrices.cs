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
        double fall = wasLawful ? FallWhileLawful : FallOtherwise;
        foreach (WorkingTour tour in schedule.Tours)
        {
            ref double price = ref prices[(schedule.Region.Operators[tour.Operator].Index * Week.Days) + tour.Day];
            price = tour.Totals.Room < 0
                ? double.MinNative(price * Rise, schedule.Prices.Loss)
                : double.MaxNative(price * fall, Least);
            tour.OverloadPrice = price;
        }
    }
}
