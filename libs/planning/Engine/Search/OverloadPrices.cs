using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>
/// The price of a tick beyond capacity, for each shift. It rises on a day that stays overloaded and sinks everywhere
/// else, so one stubborn day is pressed hard while the rest of the week stays loose enough to make room. Parts of one
/// snapshot hold different operators, and so may work on it at once.
/// </summary>
internal sealed class OverloadPrices(double[] prices)
{
    private const double Rise = 1.15;
    private const double FallWhileLawful = 0.982;
    private const double FallOtherwise = 0.998;
    private const double Least = 0.4;

    public static OverloadPrices For(Model model) => new([.. Enumerable.Repeat(1.0, model.Shifts.Length)]);

    public OverloadPrices Copy() => new([.. prices]);

    /// <summary>The solution must be repriced afterwards.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Adapt(Solution solution, bool wasLawful, double dearest)
    {
        double fall = wasLawful ? FallWhileLawful : FallOtherwise;
        foreach (WorkingTour tour in solution.Tours)
        {
            double price = tour.OverloadPrice > 0 ? tour.OverloadPrice : prices[tour.Index];
            tour.OverloadPrice = tour.Totals.Room < 0
                ? double.MinNative(price * Rise, dearest)
                : double.MaxNative(price * fall, Least);
        }
    }

    /// <summary>Keeps a part's prices for the next spell. Until then no other thread's memory is written.</summary>
    public void Keep(Solution solution) => Array.ForEach(
        solution.Tours, tour => prices[tour.Index] = tour.OverloadPrice > 0 ? tour.OverloadPrice : prices[tour.Index]);
}
