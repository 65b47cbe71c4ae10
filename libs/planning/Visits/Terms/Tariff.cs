using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>The search's prices, with those of the policy's costs beside them.</summary>
internal sealed class Tariff
{
    /// <summary>The strict price of a unit of loss: beyond anything that one visit can cost.</summary>
    public const double Loss = 1e11;

    /// <summary>Costs decide ties even where gamma is nothing.</summary>
    private const double LeastFee = 0.01;

    private readonly Week week;

    public Tariff(Week week)
    {
        this.week = week;
        Prices = new Prices(week, week.Problem.Policy.Objective, lenient: true);
        Fee = Prices.Balance == 0 ? 1 : Math.Max(LeastFee, week.Gamma * Prices.Balance);
        Lateness = Fee * week.Problem.Policy.Costs.Lateness;
        MaxLateness = Fee * week.Problem.Policy.Costs.MaxLateness;
        double dearestFee = week.Problem.Operators.Max(op => op.VisitCost) ?? 0;
        LenientLoss = Prices.Loss + (Fee * (dearestFee + week.Problem.Policy.Costs.Unpreferred) * Ticks.PerMinute);
    }

    public Prices Prices { get; }

    /// <summary>The price of a tick's worth of cost.</summary>
    public double Fee { get; }

    public double Lateness { get; }

    public double MaxLateness { get; }

    /// <summary>A price of loss barely above a visit's cost, at which a patient may be left out for a while.</summary>
    public double LenientLoss { get; }

    /// <summary>Everything but balance and loss.</summary>
    public double PlainCostOf(in Totals totals) => (Prices.Travel * totals.Travel) + (Fee * totals.Fees)
        + (Lateness * totals.Lateness) + (MaxLateness * totals.MaxLateness) + totals.OverloadCost;

    /// <summary>The true objective. Ties go to less travel and cost.</summary>
    public Score ScoreOf(in Totals totals, double maxUtilization)
    {
        Costs costs = week.Problem.Policy.Costs;
        double cost = totals.Fees + (costs.Lateness * totals.Lateness) + (costs.MaxLateness * totals.MaxLateness);
        Score score = week.ScoreOf(totals.Loss, maxUtilization, totals.Travel + cost);
        return week.Problem.Policy.Objective == Objective.Balance
            ? score with { Objective = maxUtilization + (week.Gamma * cost) }
            : score;
    }
}
