using Hhc.Planning.Engine;
using Hhc.Planning.Routing;

namespace Hhc.Planning.Assignment;

/// <summary>What is tried on a kept tour that no longer fits, before anyone is taken out of it.</summary>
internal static class KeptOrder
{
    public static void Mend(Solution solution, WorkingTour tour) =>
        DayRouter.Reorder(solution, tour, ExactOrder.QuickStops);
}
