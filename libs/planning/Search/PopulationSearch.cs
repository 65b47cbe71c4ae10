namespace Hhc.Planning.Search;

/// <summary>
/// Cools a population of drafts in rounds. A small week gets many drafts, of which the worse are dropped along the way;
/// a large one gets a single draft, cut into parts afresh for each round. Threads meet only between rounds, and every
/// job has its own random stream, so a search by steps does not depend on how many threads run it.
/// </summary>
internal sealed class PopulationSearch
{
    private static readonly double StepsPerPatient = Tune.P("SP", 2000);
    private static readonly double RoundStepsPerPatient = Tune.P("RS", 20);
    private static readonly double PolishShare = Tune.P("PS", 0.1);
    private static readonly int MostDrafts = (int)Tune.P("MD", 16);
    private static readonly double Culls = Tune.P("CU", 10);
    private static readonly bool Trace = Tune.P("TRACE", 0) > 0;

    private readonly Budget budget;
    private readonly Rng rng;
    private readonly CancellationToken cancel;
    private readonly int patients;
    private Draft best;
    private double leg;

    public PopulationSearch(Draft start, Budget budget, Rng rng, CancellationToken cancel)
    {
        best = start;
        this.budget = budget;
        this.rng = rng;
        this.cancel = cancel;
        patients = start.Week.Patients.Count(patient => patient.IsServable);
    }

    public long Steps { get; private set; }

    public Action<double, Draft>? OnProgress { get; set; }

    /// <summary>Whether days may run over on the way. It pays only in a long search that is free to rearrange.</summary>
    public bool AllowsOverload { get; init; } = true;

    /// <summary>Returns the best lawful draft seen, which is never worse than the start.</summary>
    public Draft Run()
    {
        Objective objective = best.Week.Problem.Policy.Objective;
        var prices = new Prices(best.Week, objective, lenient: AllowsOverload);
        double steps = budget.LikelySteps;
        int drafts = (int)Math.Clamp(steps / (StepsPerPatient * patients), 1, MostDrafts * budget.Lanes / 2.0);
        int parts = Partition.PartsFor(best.Week, budget.Lanes, drafts >= budget.Lanes ? 1 : budget.Lanes);
        drafts = parts >= budget.Lanes ? 1 : Math.Max(1, drafts * parts / budget.Lanes) * budget.Lanes / parts;
        int rounds = (int)Math.Clamp(steps / (RoundStepsPerPatient * patients * drafts), 1, parts > 1 ? 400 : 40);

        Member[] population =
            [.. Enumerable.Range(0, drafts).Select(_ => new Member(best, AllowsOverload ? OverloadPrices.For(best.Week) : null))];
        for (int round = 0; round < rounds && HasBudget(); round++)
        {
            leg = round < rounds / 4 + 1 ? population[0].Draft.TypicalLeg() : leg;
            double from = (double)round / rounds;
            double to = (round + 1.0) / rounds;
            double share = (1 - PolishShare) / rounds / (1 - (from * (1 - PolishShare)));
            population = Round(population, prices, parts, from, to, share);
            if (Trace && (round % Math.Max(1, rounds / 20) == 0))
            {
                Draft d = population[0].Draft;
                Console.Error.WriteLine($"{to:F2} P{drafts}x{parts} leg {leg / 1000:F1} T {d.Score.Travel / 1000:F0} h {d.Score.MaxUtilization:F4} over {d.Overload / 1000.0} loss {d.Score.Loss} obj {d.Score.Objective:F4} best {best.Score.Objective:F4}/{best.Score.Loss}");
            }

            if ((int)(to * Culls) > (int)(from * Culls) && to > Tune.P("C0", 0.25))
            {
                Cull(population, prices, to);
            }

            OnProgress?.Invoke(to * (1 - PolishShare), best);
        }

        if (HasBudget())
        {
            parts = Partition.PartsFor(best.Week, budget.Lanes, 1);
            Member[] polishers = [.. Enumerable.Repeat(new Member(best, null), parts > 1 ? 1 : budget.Lanes)];
            Round(polishers, new Prices(best.Week, objective), parts, 1, 2, 1);
        }

        OnProgress?.Invoke(1, best);
        return best;
    }

    private bool HasBudget() =>
        patients > 0 && Steps < budget.Steps && budget.TimeLeft > TimeSpan.Zero && !cancel.IsCancellationRequested;

    /// <summary>Spends a share of what is left of the budget, evenly over every part of every draft.</summary>
    private Member[] Round(Member[] population, Prices prices, int parts, double from, double to, double share)
    {
        (int Member, Part Part, Rng Rng)[] jobs =
        [
            .. population.SelectMany((member, index) =>
                Partition.Split(member.Draft, parts, rng).Select(part => (index, part, rng.Fork()))),
        ];
        long steps = (long)Math.Ceiling((budget.Steps - Steps) * share / jobs.Length);
        int waves = (jobs.Length + budget.Threads - 1) / budget.Threads;
        TimeSpan time = budget.Time is null
            ? TimeSpan.MaxValue
            : TimeSpan.FromTicks(Math.Max(1, (long)(budget.TimeLeft.Ticks * share / waves)));
        var results = Jobs.Run(jobs, budget.Threads, job =>
        {
            Member member = population[job.Member];
            var spell = new Spell(from, to, steps, time, leg, member.Overload);
            return (job.Member, job.Part, Spell: Annealer.Run(member.Draft, job.Part, prices, spell, job.Rng, cancel));
        });

        Steps += results.Sum(result => result.Spell.Steps);
        return [.. results.GroupBy(result => result.Member, (index, own) =>
        {
            Member member = population[index];
            Draft lawful = member.Draft.With(own.Select(result => (result.Part.Operators, result.Spell.Best)));
            best = lawful.Score.Beats(best.Score) ? lawful : best;
            Draft last = member.Draft.With(own.Select(result => (result.Part.Operators, result.Spell.Last)));
            return new Member(last, member.Overload, lawful);
        })];
    }

    /// <summary>Replaces the worst quarter of the population by copies of the best.</summary>
    private void Cull(Member[] population, Prices prices, double done)
    {
        Member[] ranked = [.. population.OrderBy(member => prices.CostOf(member.Lawful ?? member.Draft, done))];
        int dropped = (int)((ranked.Length * Tune.P("CF", 0.25)) + rng.Unit());
        for (int rank = 0; rank < ranked.Length; rank++)
        {
            Member kept = ranked[rank < ranked.Length - dropped ? rank : ranked.Length - 1 - rank];
            population[rank] = kept with { Overload = kept.Overload?.Copy() };
        }
    }

    /// <summary>A draft being cooled, its price of overload, and the best lawful form it had in the last round.</summary>
    private sealed record Member(Draft Draft, OverloadPrices? Overload, Draft? Lawful = null);
}
