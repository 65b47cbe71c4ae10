using Hhc.Planning.Estimation.Geography;
using Hhc.Planning.Thesis;

namespace Hhc.Planning.Estimation;

/// <summary>Makes and asks any of the four estimators.</summary>
internal static class TravelEstimators
{
    /// <summary>The name that commands take and plans show.</summary>
    public static string Name(this Estimator kind) => kind.ToString().ToLowerInvariant();

    public static ITravelEstimator Create(
        Estimator kind, Problem problem, TourHistory history, bool uniformize = true) => kind switch
        {
            Estimator.Hybrid => HybridModel.Fit(problem, history).For(problem),
            Estimator.Av => new AverageValue(new Atlas(problem)),
            Estimator.Osav => new OperatorAverageValue(new Atlas(problem)),
            Estimator.Kernel => new KernelRegression(new Evidence(new Atlas(problem), history), uniformize),
            _ => throw new ArgumentOutOfRangeException(nameof(kind), kind, "There is no such estimator."),
        };

    /// <summary>A lone tour is all that is known of its operator's caseload.</summary>
    public static double Minutes(this ITravelEstimator estimator, TourQuery query)
    {
        Call[] calls = estimator.Atlas.Locate(query.Stops);
        return estimator.Minutes(query.Operator, query.Day, calls, calls);
    }
}
