using System.Runtime.CompilerServices;

namespace Hhc.Planning.Search;

/// <summary>One stretch of the cooling, for one region on one thread.</summary>
/// <param name="From">The share of the cooling done when it starts.</param>
/// <param name="To">The share done when it ends.</param>
/// <param name="Steps">It ends after this many steps.</param>
/// <param name="Time">Or after this long.</param>
/// <param name="Leg">The ticks of a typical leg, which the temperature is measured in.</param>
/// <param name="Overload">The prices of overload, which the spell adapts; null forbids it.</param>
internal readonly record struct Spell(
    double From, double To, long Steps, TimeSpan Time, double Leg, OverloadPrices? Overload);

/// <summary>Where a spell ended, and the best lawful caseloads that it saw.</summary>
internal sealed record SpellResult(Caseload[] Last, Caseload[] Best, long Steps);

/// <summary>
/// Simulated annealing over one region. Days may run over capacity at a price, which rises while they do and falls
/// while they do not, so the search passes through full days instead of stopping at them.
/// </summary>
/// <remarks>
/// Whatever a step calls is either inlined or marked for optimisation at once. Left to itself, the runtime takes most
/// of a second to optimise a method, and until then the search runs at half speed.
/// </remarks>
internal sealed class Annealer
{
    private const int Batch = 64;

    private readonly Schedule schedule;
    private readonly Rng rng;
    private readonly Mover mover;
    private readonly Snapshot best;
    private Score bestScore = Score.Worst;
    private double cost;

    private Annealer(Schedule schedule, Rng rng)
    {
        this.schedule = schedule;
        this.rng = rng;
        mover = new Mover(schedule, rng);
        best = new Snapshot(schedule);
    }

    /// <summary>The part's tours must be drivable; they may be overloaded where the spell allows that.</summary>
    public static SpellResult Run(Draft draft, Part part, Prices prices, Spell spell, Rng rng, CancellationToken cancel)
    {
        long began = TimeProvider.System.GetTimestamp();
        using var region = new Region(draft, part);
        return new Annealer(new Schedule(region, draft, prices), rng).Run(spell, began, cancel);
    }

    private SpellResult Run(Spell spell, long began, CancellationToken cancel)
    {
        bool sawLawful = false;
        long steps = 0;
        double done = 0;
        do
        {
            double cooled = spell.From + ((spell.To - spell.From) * done);
            spell.Overload?.Adapt(schedule, sawLawful);
            schedule.Reprice(schedule.Prices.Width(cooled));
            cost = schedule.Cost();
            if (steps == 0)
            {
                Consider(cost);
            }

            int batch = schedule.Region.Patients.Length == 0 ? 0 : (int)Math.Min(Batch, spell.Steps - steps);
            sawLawful = RunBatch(batch, spell.Leg * schedule.Prices.Temperature(cooled));
            steps += batch;
            done = batch == 0
                ? 1
                : Math.Max((double)steps / spell.Steps, TimeProvider.System.GetElapsedTime(began) / spell.Time);
        }
        while (done < 1 && !cancel.IsCancellationRequested);

        Caseload[] last = Snapshot.Of(schedule);
        return new SpellResult(last, best.Caseloads ?? Mended(spell), steps);
    }

    /// <summary>Returns whether the schedule was within capacity at any time.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool RunBatch(int steps, double temperature)
    {
        mover.LookForTrouble();
        bool sawLawful = false;
        for (int step = 0; step < steps; step++)
        {
            double limit = cost - (temperature * Math.Log(1 - rng.Unit()));

            // A step seldom lowers the balance term by much, so most of that term is out of the other costs' reach.
            double balance = cost - schedule.PlainCost;
            double plainLimit = limit - Math.Max(0, balance - (schedule.Prices.Balance * schedule.Prices.Relief));
            double proposed = mover.Step(plainLimit) ? schedule.Cost() : double.PositiveInfinity;
            Consider(proposed);
            if (proposed <= limit)
            {
                best.NoteStep();
                schedule.Keep();
                cost = proposed;
            }
            else
            {
                schedule.Undo();
            }

            sawLawful |= schedule.Overload == 0;
        }

        return sawLawful;
    }

    /// <summary>
    /// Keeps the schedule if it is the best lawful one yet. A part of the week cannot know the true highest utilization
    /// while the other parts change, so it judges by the soft cost.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Consider(double proposed)
    {
        if (double.IsInfinity(proposed) || schedule.Overload > 0 || schedule.Loss > bestScore.Loss)
        {
            return;
        }

        Score score = schedule.Region.IsWholeWeek || schedule.Prices.Balance == 0
            ? schedule.Score()
            : new Score(schedule.Loss, proposed - (schedule.Prices.Loss * schedule.Loss), schedule.Travel, 0);
        if (score.Beats(bestScore))
        {
            bestScore = score;
            best.Take();
        }
    }

    private Caseload[] Mended(Spell spell)
    {
        Repair.Shed(schedule);
        new Greedy(spell.To, RoomPolicy.Never).Fill(schedule, rng);
        return Snapshot.Of(schedule);
    }
}
