using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>One stretch of the cooling, for one part on one thread.</summary>
/// <param name="From">The share of the cooling done when it starts.</param>
/// <param name="To">The share done when it ends.</param>
/// <param name="Steps">It ends after this many steps.</param>
/// <param name="Time">Or after this long.</param>
/// <param name="Leg">The ticks of a typical leg, which the temperature is measured in.</param>
/// <param name="Overload">The prices of overload, which the spell adapts; null forbids it.</param>
/// <param name="Seeds">The patients around whom steps are made; null for all.</param>
internal readonly record struct Spell(
    double From, double To, long Steps, TimeSpan Time, double Leg, OverloadPrices? Overload, int[]? Seeds = null);

/// <summary>Where a spell ended, and the best lawful tours that it saw; null where it has none to show.</summary>
internal sealed record SpellResult(FrozenTour[] Last, FrozenTour[]? Best, long Steps);

/// <summary>
/// Simulated annealing over one part. Days may run over capacity at a price, which rises while they do and falls while
/// they do not, so the search passes through full days instead of stopping at them. A patient may then be left out for
/// a while too, at a price that rises in the same way.
/// </summary>
/// <remarks>
/// Whatever a step calls is either inlined or marked for optimisation at once. Left to itself, the runtime takes most
/// of a second to optimise a method, and until then the search runs at half speed.
/// </remarks>
internal sealed class Annealer(Worker worker, Spell spell)
{
    private const int Batch = 64;
    private const double LossDrift = 1.03;

    private readonly Solution solution = worker.Solution;
    private readonly Meter meter = worker.Meter;
    private readonly FrozenTour[] best =
        new FrozenTour[worker.Solution.Operators.Length * worker.Solution.Model.Stride];
    private Score bestScore = Score.Worst;

    /// <summary>The part's tours must have no fault; they may be overloaded where the spell allows that.</summary>
    public SpellResult Run(long began, CancellationToken cancel)
    {
        Prices prices = meter.Prices;
        solution.HasLeeway = spell.Overload is not null;
        meter.Reset(hasty: true);
        meter.IsFree = solution.HasLeeway;
        meter.MissPrice = solution.HasLeeway && !solution.Model.HasSoftWindows ? prices.LenientLoss : prices.StrictLoss;
        worker.Placer.Reset(Effort.Quick);
        worker.Mover.Seeds = spell.Seeds is { } seeds ? [.. seeds.Intersect(solution.Patients)] : solution.Patients;
        bool sawLawful = false;
        long steps = 0;
        double done = 0;
        do
        {
            double cooled = spell.From + ((spell.To - spell.From) * done);
            Reprice(cooled, sawLawful);
            if (steps == 0)
            {
                Consider();
            }

            int batch = worker.Mover.Seeds.Length == 0 ? 0 : (int)Math.Min(Batch, spell.Steps - steps);
            sawLawful = RunBatch(batch, spell.Leg * prices.Temperature(cooled));
            steps += batch;
            done = batch == 0
                ? 1
                : Math.Max((double)steps / spell.Steps, TimeProvider.System.GetElapsedTime(began) / spell.Time);
        }
        while (done < 1 && !cancel.IsCancellationRequested);

        spell.Overload?.Keep(solution);
        FrozenTour[] last = [.. solution.Freeze()];
        return new SpellResult(last, bestScore == Score.Worst ? Mended() : best, steps);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Reprice(double cooled, bool sawLawful)
    {
        if (spell.Overload is { } overload)
        {
            Prices prices = meter.Prices;
            overload.Adapt(solution, sawLawful, prices.LenientLoss);
            double drifted = meter.MissPrice * (solution.Sums.Loss > bestScore.Loss ? LossDrift : 1 / LossDrift);
            meter.ChangePrice = meter.MissPrice = Math.Clamp(drifted, prices.LenientLoss, prices.StrictLoss);
        }

        meter.Reprice(cooled);
    }

    /// <summary>Returns whether the solution was within capacity at any time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool RunBatch(int steps, double temperature)
    {
        worker.Mover.LookForTrouble();
        (double plain, double balance) = (meter.PlainCost, meter.BalanceCost);
        bool sawLawful = false;
        for (int step = 0; step < steps; step++)
        {
            Mark mark = solution.Mark();
            double limit = plain - (temperature * 0.6931471805599453 * FastMath.Log2(1 - worker.Rng.Unit()));

            // A step seldom lowers the balance term by much, so most of that term is out of the other costs' reach.
            bool isWhole = worker.Mover.Step(mark, limit + meter.Prices.Relief);
            double proposed = isWhole ? meter.BalanceCost : double.PositiveInfinity;
            if (isWhole)
            {
                Consider();
            }

            if (meter.PlainCost + meter.LossSince(mark) + (proposed - balance) <= limit)
            {
                (plain, balance) = (meter.PlainCost, proposed);
                solution.Keep();
                meter.Keep();
            }
            else
            {
                solution.RollBack(mark);
            }

            sawLawful |= solution.Sums.Overload == 0;
        }

        return sawLawful;
    }

    /// <summary>
    /// Keeps the solution if it is the best lawful one yet. A part cannot know the true objective while the other
    /// parts change, so it judges by the cost that it steers by.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Consider()
    {
        ref readonly Sums sums = ref solution.Sums;
        if (!sums.IsLawful || sums.Loss > bestScore.Loss)
        {
            return;
        }

        Score score = solution.IsWhole
            ? solution.Score()
            : new Score(
                sums.Loss, meter.PlainCost + meter.BalanceCost + (meter.Prices.Fee * sums.Skipped), sums.Travel, 0);
        if (score.Beats(bestScore))
        {
            bestScore = score;
            solution.Freeze().CopyTo(best, 0);
        }
    }

    private FrozenTour[]? Mended()
    {
        solution.HasLeeway = false;
        meter.Reset(hasty: false);
        worker.Placer.Reset(Effort.Thorough);
        return Repair.Shed(solution) ? new Greedy(spell.To, RoomPolicy.Never).Fill(worker) : null;
    }
}
