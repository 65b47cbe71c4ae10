using System.Diagnostics;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>
/// Cools several rosters in rounds, dropping the worse along the way. Threads meet only between rounds, and every job
/// has its own random stream, so a search by steps does not depend on how many threads run it.
/// </summary>
internal sealed class VisitPopulation(CareWeek week, Tariff tariff, int[] seeds, Budget budget, Rng rng)
{
    /// <summary>Steps for each patient beyond which another roster gains more than a longer cooling.</summary>
    private static readonly double StepsPerPatient = Knob.Of("SPP", 1500);
    private static readonly double Hot = Knob.Of("HOT", 1);
    private static readonly double Cold = Knob.Of("COLD", 1);
    private static readonly double CullShare = Knob.Of("CULL", 0.25);
    private static readonly int MostPerLane = Knob.Int("LANE", 16);
    private const double RoundStepsPerPatient = 10;
    private const int MostRounds = 40;
    private const int Culls = 10;
    private const double PolishShare = 0.06;

    /// <summary>From this share of the cooling on, rosters differ enough to be ranked.</summary>
    private const double Formed = 0.25;

    private Roster best = null!;

    public long Steps { get; private set; }

    public Action<double, Roster>? OnProgress { get; set; }

    /// <summary>The share of the cooling to leave out, where the start is good already.</summary>
    public double AlreadyCooled { get; init; }

    /// <summary>Returns the best roster seen, which is never worse than the start.</summary>
    public Roster Run(Roster start, CancellationToken cancel)
    {
        best = start;
        double steps = budget.LikelySteps;
        int perLane = (int)Math.Clamp(steps / (StepsPerPatient * seeds.Length * budget.Lanes), 1, MostPerLane);
        Roster[] population = [.. Enumerable.Repeat(start, perLane * budget.Lanes)];
        int rounds = (int)Math.Clamp(steps / (RoundStepsPerPatient * seeds.Length * population.Length), 1, MostRounds);
        double leg = 0;
        for (int round = 0; round < rounds && HasBudget(cancel); round++)
        {
            (double from, double to) = ((double)round / rounds, (round + 1.0) / rounds);
            leg = from <= Formed ? TypicalLeg(best) : leg;
            double share = (1 - PolishShare) / rounds / (1 - (from * (1 - PolishShare)));
            population = Round(population, new Spell(Cooled(from), Cooled(to), 0, default, leg, null), share, cancel);
            if ((int)(to * Culls) > (int)(from * Culls) && to > Formed)
            {
                Cull(population);
            }

            OnProgress?.Invoke(to * (1 - PolishShare), best);
        }

        if (HasBudget(cancel))
        {
            Round([.. Enumerable.Repeat(best, budget.Lanes)], new Spell(1, 2, 0, default, leg, null), 1, cancel);
        }

        OnProgress?.Invoke(1, best);
        return best;
    }

    /// <summary>In ticks, and never quite nothing.</summary>
    private static double TypicalLeg(Roster roster) => Math.Max(
        0.05 * Ticks.PerMinute,
        roster.Travel / Math.Max(1.0, roster.Visits + roster.Tours.Count(tour => tour.Visits.Length > 0)));

    private double Cooled(double done) => AlreadyCooled + ((1 - AlreadyCooled) * done);

    private double Temperature(double cooled) =>
        tariff.Prices.Temperature(cooled) * Math.Pow(Hot, Math.Max(0, 1 - cooled)) * Math.Pow(Cold, Math.Min(1, cooled));

    private bool HasBudget(CancellationToken cancel) =>
        Steps < budget.Steps && budget.TimeLeft > TimeSpan.Zero && !cancel.IsCancellationRequested;

    /// <summary>Spends a share of what is left of the budget, evenly over the rosters.</summary>
    private Roster[] Round(Roster[] population, Spell spell, double share, CancellationToken cancel)
    {
        int waves = (population.Length + budget.Threads - 1) / budget.Threads;
        spell = spell with
        {
            Steps = (long)Math.Ceiling((budget.Steps - Steps) * share / population.Length),
            Time = budget.Time is null
                ? TimeSpan.MaxValue
                : TimeSpan.FromTicks(Math.Max(1, (long)(budget.TimeLeft.Ticks * share / waves))),
        };
        (Roster Roster, Rng Rng)[] jobs = [.. population.Select(roster => (roster, rng.Fork()))];
        (Roster Last, Roster Best, long Steps)[] results = Jobs.Run(jobs, budget.Threads, job =>
        {
            long began = Stopwatch.GetTimestamp();
            var annealer = new VisitAnnealer(Rota.Of(week, tariff, job.Roster.Tours), seeds, job.Rng);
            return (annealer.Run(spell, Temperature, began, cancel), annealer.Best, annealer.Steps);
        });
        foreach ((_, Roster found, long steps) in results)
        {
            best = found.Score.Beats(best.Score) ? found : best;
            Steps += steps;
        }

        return [.. results.Select(result => result.Last)];
    }

    /// <summary>Replaces the worst rosters by copies of the best.</summary>
    private void Cull(Roster[] population)
    {
        Roster[] ranked = [.. population.OrderBy(roster => (roster.Score.Loss, roster.Cost))];
        int dropped = (int)((ranked.Length * CullShare) + rng.Unit());
        for (int rank = 0; rank < ranked.Length; rank++)
        {
            population[rank] = ranked[rank < ranked.Length - dropped ? rank : ranked.Length - 1 - rank];
        }
    }
}
