using System.Diagnostics;
using System.Runtime.CompilerServices;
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

    public static Roster Of(Rota rota, double cost = 0) =>
        new(rota.Freeze(), rota.Tariff.ScoreOf(rota.Totals, new Balance(rota).Highest()), cost, rota.Totals.Travel);
}

/// <summary>Simulated annealing over one rota, on one thread. It passes through lawful plans only.</summary>
internal sealed class VisitAnnealer
{
    private const int Batch = 64;

    private readonly Rota rota;
    private readonly Balance balance;
    private readonly VisitMover mover;
    private readonly Rng rng;

    /// <summary>The best tours seen, and those that have changed since.</summary>
    private readonly FrozenTour[] best;
    private readonly bool[] isStale;
    private Pile stale = new();
    private Pile changed = new();
    private Score bestScore;
    private long bestTravel;
    private double balanceCost;

    public VisitAnnealer(Rota rota, int[] seeds, Rng rng)
    {
        (this.rota, this.rng) = (rota, rng);
        balance = new Balance(rota);
        mover = new VisitMover(rota, balance, seeds, rng);
        (best, bestScore, _, bestTravel) = Roster.Of(rota);
        isStale = new bool[best.Length];
    }

    public long Steps { get; private set; }

    public Roster Best => new(best, bestScore, 0, bestTravel);

    /// <summary>Returns where it ended.</summary>
    public Roster Run(Spell spell, Func<double, double> temperature, long began, CancellationToken cancel)
    {
        for (double done = 0; done < 1 && !cancel.IsCancellationRequested;)
        {
            double cooled = spell.From + ((spell.To - spell.From) * done);
            int batch = (int)Math.Min(Batch, spell.Steps - Steps);
            balance.Reset(rota.Tariff.Prices.Width(cooled));
            RunBatch(batch, spell.Leg * temperature(cooled));
            Steps += batch;
            done = batch == 0 ? 1 : Math.Max((double)Steps / spell.Steps, Stopwatch.GetElapsedTime(began) / spell.Time);
        }

        return Roster.Of(rota, rota.PlainCost + balanceCost);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void RunBatch(int steps, double temperature)
    {
        Prices prices = rota.Tariff.Prices;
        mover.LookForTrouble();
        balanceCost = balance.CostAfter([]);
        for (int step = 0; step < steps; step++)
        {
            Mark mark = rota.Mark();
            double plainLimit = rota.PlainCost - (temperature * Math.Log(1 - rng.Unit()));
            if (!mover.Step(plainLimit + (prices.Balance * prices.Relief)) || rota.Totals.Loss > mark.Totals.Loss)
            {
                rota.RollBack(mark);
                continue;
            }

            rota.ToursChanged(ref changed);
            double proposed = balance.CostAfter(changed.Items);
            if (rota.Totals.Loss < mark.Totals.Loss || rota.PlainCost + proposed <= plainLimit + balanceCost)
            {
                balanceCost = proposed;
                Keep();
            }
            else
            {
                rota.RollBack(mark);
                balance.CostAfter(changed.Items);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Keep()
    {
        rota.Keep();
        balance.Keep();
        foreach (int tour in changed.Items)
        {
            if (!isStale[tour])
            {
                isStale[tour] = true;
                stale.Add(tour);
            }
        }

        Score score = rota.Tariff.ScoreOf(rota.Totals, balance.Highest());
        if (score.Beats(bestScore))
        {
            (bestScore, bestTravel) = (score, rota.Totals.Travel);
            foreach (int tour in stale.Items)
            {
                (best[tour], isStale[tour]) = (rota.Freeze(tour), false);
            }

            stale.Count = 0;
        }
    }
}
