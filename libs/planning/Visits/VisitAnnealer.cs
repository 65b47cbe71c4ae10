using System.Runtime.CompilerServices;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>
/// Simulated annealing over one rota, on one thread. A rota that may run over capacity may also leave a patient out
/// for a while; any other passes through lawful plans only, and never raises its loss.
/// </summary>
internal sealed class VisitAnnealer
{
    private const int Batch = 64;

    /// <summary>
    /// How fast the price of loss rises while more is lost than in the best plan, and falls otherwise.
    /// </summary>
    private const double LossDrift = 1.03;

    private readonly Rota rota;
    private readonly Balance balance;
    private readonly VisitMover mover;
    private readonly Rng rng;
    private readonly bool isWholeWeek;

    /// <summary>The best lawful tours seen, and those that have changed since.</summary>
    private readonly FrozenTour[] best;
    private readonly bool[] isStale;
    private Pile stale = new();
    private Pile changed = new();
    private Score bestScore = Score.Worst;
    private double balanceCost;

    public VisitAnnealer(Rota rota, Territory territory, Rng rng)
    {
        (this.rota, this.rng) = (rota, rng);
        isWholeWeek = territory.Operators.Length == rota.Care.Carers.Length;
        if (!isWholeWeek)
        {
            rota.Confine(territory);
        }

        balance = new Balance(rota);
        mover = new VisitMover(rota, balance, territory.Patients, rng);
        mover.LossPrice = rota.Overload is null ? Tariff.Loss : rota.Tariff.LenientLoss;
        best = rota.Freeze();
        isStale = new bool[best.Length];
    }

    public long Steps { get; private set; }

    /// <summary>The best lawful tours seen; null where every step had a day that ran over.</summary>
    public FrozenTour[]? Best => bestScore == Score.Worst ? null : best;

    /// <summary>Returns where it ended.</summary>
    public FrozenTour[] Run(Spell spell, Func<double, double> temperature, long began, CancellationToken cancel)
    {
        bool sawLawful = false;
        for (double done = 0; done < 1 && !cancel.IsCancellationRequested;)
        {
            double cooled = spell.From + ((spell.To - spell.From) * done);
            int batch = (int)Math.Min(Batch, spell.Steps - Steps);
            Reprice(cooled, sawLawful);
            sawLawful = RunBatch(batch, spell.Leg * temperature(cooled));
            Steps += batch;
            done = batch == 0
                ? 1
                : Math.Max((double)Steps / spell.Steps, TimeProvider.System.GetElapsedTime(began) / spell.Time);
        }

        return rota.Freeze();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reprice(double cooled, bool sawLawful)
    {
        if (rota.Overload is not null)
        {
            rota.AdaptOverload(sawLawful, rota.Tariff.LenientLoss);
            double drifted = mover.LossPrice * (rota.Totals.Loss > bestScore.Loss ? LossDrift : 1 / LossDrift);
            mover.LossPrice =
                Math.Clamp(drifted, rota.Tariff.LenientLoss, Math.Max(rota.Tariff.LenientLoss, Tariff.Loss));
        }

        balance.Reset(rota.Tariff.Prices.Width(cooled));
        balanceCost = balance.CostAfter([]);
        if (Steps == 0)
        {
            Consider();
        }
    }

    /// <summary>Returns whether the rota was within capacity at any time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool RunBatch(int steps, double temperature)
    {
        Prices prices = rota.Tariff.Prices;
        mover.LookForTrouble();
        bool sawLawful = false;
        for (int step = 0; step < steps && mover.HasSeeds; step++)
        {
            sawLawful |= rota.Totals.Overload == 0;
            Mark mark = rota.Mark();
            double plainLimit = rota.PlainCost - (temperature * Math.Log(1 - rng.Unit()));

            // A step seldom lowers the balance term by much, so most of that term is out of the other costs' reach.
            if (!mover.Step(plainLimit + (prices.Balance * prices.Relief)))
            {
                rota.RollBack(mark);
                continue;
            }

            rota.ToursChanged(ref changed);
            double proposed = balance.CostAfter(changed.Items);
            double lost = mover.LossPrice * (rota.Totals.Loss - mark.Totals.Loss);
            if (rota.PlainCost + proposed + lost <= plainLimit + balanceCost)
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

        return sawLawful;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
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

        Consider();
    }

    /// <summary>
    /// Notes the rota if it is the best lawful one yet. A territory cannot know the true highest utilization while the
    /// others change, so it judges by the soft cost.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Consider()
    {
        Score score = isWholeWeek
            ? rota.Tariff.ScoreOf(rota.Totals, balance.Highest())
            : new Score(rota.Totals.Loss, rota.PlainCost + balanceCost, rota.Totals.Travel, 0);
        if (rota.Totals.Overload == 0 && score.Beats(bestScore))
        {
            bestScore = score;
            foreach (int tour in stale.Items)
            {
                (best[tour], isStale[tour]) = (rota.Freeze(tour), false);
            }

            stale.Count = 0;
        }
    }
}
