namespace Hhc.Planning.Search;

/// <summary>
/// Cools a population of drafts in rounds. A small week gets many drafts, of which the worse are dropped along the way;
/// a large one gets a single draft, cut into parts afresh for each round. Threads meet only between rounds, and every
/// job has its own random stream, so a search by steps does not depend on how many threads run it.
/// </summary>
internal sealed class PopulationSearch
{
    /// <summary>Steps for each patient beyond which a second draft gains more than a longer cooling.</summary>
    private const double StepsPerPatient = 1100;
    private const double RoundStepsPerPatient = 20;
    private const int MostDraftsPerLane = 8;
    private const int MostRounds = 40;
    private const int MostRoundsInParts = 400;
    private const double PolishShare = 0.12;

    /// <summary>
    /// From this share of the cooling on, drafts differ enough to be ranked, and legs have their length.
    /// </summary>
    private const double Formed = 0.25;
    private const int Culls = 10;
    private const double CullShare = 0.25;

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

    /// <summary>
    /// Whether days may run over on the way. It pays only in a long search that is free to rearrange.
    /// </summary>
    public bool AllowsOverload { get; init; } = true;

    /// <summary>Returns the best lawful draft seen, which is never worse than the start.</summary>
    public Draft Run()
    {
        Objective objective = best.Week.Problem.Policy.Objective;
        var prices = new Prices(best.Week, objective, lenient: AllowsOverload);
        (int drafts, int parts, int rounds) = Shape();
        Member[] population = [.. Enumerable.Range(0, drafts).Select(_ => NewMember())];
        for (int round = 0; round < rounds && HasBudget(); round++)
        {
            double from = (double)round / rounds;
            double to = (round + 1.0) / rounds;
            leg = from <= Formed ? population[0].Draft.TypicalLeg() : leg;
            double share = (1 - PolishShare) / rounds / (1 - (from * (1 - PolishShare)));
            population = Round(population, prices, parts, from, to, share);
            if ((int)(to * Culls) > (int)(from * Culls) && to > Formed)
            {
                Cull(population, prices, to);
            }

            OnProgress?.Invoke(to * (1 - PolishShare), best);
        }

        if (HasBudget())
        {
            // Only a search of the whole week sees the true highest utilization.
            parts = prices.Balance == 0 ? parts : Partition.PartsFor(best.Week, budget.Lanes, 1);
            Member[] polishers = [.. Enumerable.Repeat(new Member(best, null), parts > 1 ? 1 : budget.Lanes)];
            Round(polishers, new Prices(best.Week, objective), parts, 1, 2, 1);
        }

        OnProgress?.Invoke(1, best);
        return best;
    }

    /// <summary>Sizes the population to the budget, so that each round has jobs for every lane.</summary>
    private (int Drafts, int Parts, int Rounds) Shape()
    {
        double steps = budget.LikelySteps;
        int lanes = budget.Lanes;
        int drafts = (int)Math.Clamp(steps / (StepsPerPatient * patients), 1, MostDraftsPerLane * lanes);
        int parts = Partition.PartsFor(best.Week, lanes, drafts >= lanes ? 1 : lanes);
        drafts = parts >= lanes ? 1 : Math.Max(1, drafts * parts / lanes) * lanes / parts;
        double rounds = steps / (RoundStepsPerPatient * patients * drafts);
        return (drafts, parts, (int)Math.Clamp(rounds, 1, parts > 1 ? MostRoundsInParts : MostRounds));
    }

    private Member NewMember() => new(best, AllowsOverload ? OverloadPrices.For(best.Week) : null);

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
        int dropped = (int)((ranked.Length * CullShare) + rng.Unit());
        for (int rank = 0; rank < ranked.Length; rank++)
        {
            Member kept = ranked[rank < ranked.Length - dropped ? rank : ranked.Length - 1 - rank];
            population[rank] = kept with { Overload = kept.Overload?.Copy() };
        }
    }

    /// <summary>
    /// A draft being cooled, its price of overload, and the best lawful form it had in the last round.
    /// </summary>
    private sealed record Member(Draft Draft, OverloadPrices? Overload, Draft? Lawful = null);
}
