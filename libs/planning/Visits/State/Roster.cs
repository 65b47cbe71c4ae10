using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>A whole lawful plan between spells of search, with how good it is.</summary>
/// <param name="Tours">For each operator and day.</param>
/// <param name="Score">Its true rank.</param>
/// <param name="Cost">What the search steered by when it was made, loss aside.</param>
/// <param name="Travel">Expected ticks on the road.</param>
internal sealed record Roster(FrozenTour[] Tours, Score Score, double Cost, long Travel)
{
    public int Visits => Tours.Sum(tour => tour.Visits.Length);

    /// <summary>The mean leg in ticks, and never quite nothing.</summary>
    public double TypicalLeg =>
        Math.Max(0.05 * Ticks.PerMinute, Travel / Math.Max(1.0, Visits + Tours.Count(tour => tour.Visits.Length > 0)));

    public static Roster Of(Rota rota, double cooled)
    {
        var balance = new Balance(rota);
        balance.Reset(rota.Tariff.Prices.Width(cooled));
        Score score = rota.Tariff.ScoreOf(rota.Totals, balance.Highest());
        return new Roster(rota.Freeze(), score, rota.PlainCost + balance.CostAfter([]), rota.Totals.Travel);
    }
}
