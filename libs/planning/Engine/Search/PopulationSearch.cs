namespace Hhc.Planning.Engine;

/// <summary>
/// Cools a population of snapshots in rounds. A small model gets many, of which the worse are dropped along the way; a
/// large one gets a single snapshot, cut into parts afresh for each round. Threads meet only between rounds, and every
/// job has its own random stream, so a search by steps does not depend on how many threads run it.
/// </summary>
internal sealed class PopulationSearch(
    Snapshot start, Workers workers, Budget budget, Rng rng, CancellationToken cancel)
{
    /// <summary>Steps for each patient beyond which a second member gains more than a longer cooling.</summary>
    private const double StepsPerPatient = 1100;
    private const double RoundStepsPerPatient = 10;
    private const int MostMembersPerLane = 8;
    private const int MostRounds = 40;
    private const int MostRoundsInParts = 400;
    private const double PolishShare = 0.12;

    /// <summary>
    /// From this share of the cooling on, members differ enough to be ranked, and legs have their length.
    /// </summary>
    private const double Formed = 0.25;
    private const int Culls = 10;
    private const double CullShare = 0.25;

    private readonly Model model = start.Model;
    private readonly int patients = start.Model.Patients.Count(patient => patient.IsServable);
    private Snapshot best = start;
    private double leg;

    public long Steps { get; private set; }

    public Action<double, Snapshot>? OnProgress { get; set; }

    /// <summary>
    /// The patients who are to be fitted into a plan that is being kept; null where all of it may be rearranged. Only
    /// then may days run over on the way, since that pays only in a long search.
    /// </summary>
    public int[]? Seeds { get; init; }

    /// <summary>The point of the cooling that the start has reached already.</summary>
    public double Cooled { get; init; }

    /// <summary>Returns the best lawful snapshot seen, which is never worse than the start.</summary>
    public Snapshot Run()
    {
        (int members, int parts, int rounds) = Shape();
        Member[] population =
        [
            .. Enumerable.Range(0, members)
                .Select(_ => new Member(best, Seeds is null ? OverloadPrices.For(model) : null, best)),
        ];
        for (int round = 0; round < rounds && HasBudget(); round++)
        {
            double from = (double)round / rounds;
            double to = (round + 1.0) / rounds;
            leg = from <= Formed ? population[0].Last.TypicalLeg() : leg;
            double share = (1 - PolishShare) / rounds / (1 - (from * (1 - PolishShare)));
            population = Round(population, parts, double.Lerp(Cooled, 1, from), double.Lerp(Cooled, 1, to), share);
            if ((int)(to * Culls) > (int)(from * Culls) && to > Formed && members > 1)
            {
                Cull(population, double.Lerp(Cooled, 1, to));
            }

            OnProgress?.Invoke(to * (1 - PolishShare), best);
        }

        if (HasBudget())
        {
            // Only a search of the whole sees the true highest utilization.
            parts = workers.Prices.Balance == 0 || Seeds is not null
                ? parts
                : Partition.PartsFor(model, budget.Lanes, 1);
            population = [.. Enumerable.Repeat(new Member(best, null, best), parts > 1 ? 1 : budget.Lanes)];
            rounds = parts > 1 ? Math.Max(2, (int)(rounds * PolishShare * 1.5)) : 1;
            for (int round = 0; round < rounds && HasBudget(); round++)
            {
                population = Round(
                    population, parts, 1 + ((double)round / rounds), 1 + ((round + 1.0) / rounds),
                    1.0 / (rounds - round));
            }
        }

        OnProgress?.Invoke(1, best);
        return best;
    }

    /// <summary>Sizes the population to the budget, so that each round has jobs for every lane.</summary>
    private (int Members, int Parts, int Rounds) Shape()
    {
        // A step takes about as long as it has weeks to place.
        double steps = budget.LikelySteps / (budget.Time is null ? 1 : model.Timeline.Weeks.Length);
        int lanes = budget.Lanes;
        int moving = Math.Max(1, Seeds?.Length ?? patients);
        int members = (int)Math.Clamp(steps / (StepsPerPatient * patients), 1, MostMembersPerLane * lanes);
        int parts = moving < Partition.PartPatients && Seeds is not null
            ? 1
            : Partition.PartsFor(model, lanes, members >= lanes ? 1 : lanes);
        members = parts >= lanes ? 1 : Math.Max(1, members * parts / lanes) * lanes / parts;
        double rounds = steps / (RoundStepsPerPatient * patients * members);
        return (members, parts, (int)Math.Clamp(rounds, 1, parts > 1 ? MostRoundsInParts : MostRounds));
    }

    private bool HasBudget() =>
        patients > 0 && Steps < budget.Steps && budget.TimeLeft > TimeSpan.Zero && !cancel.IsCancellationRequested;

    /// <summary>Spends a share of what is left of the budget, evenly over every part of every member.</summary>
    private Member[] Round(Member[] population, int parts, double from, double to, double share)
    {
        List<int> owners = [];
        List<(Snapshot Snapshot, Part Part)> jobs = [];
        foreach ((int index, Member member) in population.Index())
        {
            foreach (Part part in Partition.Split(member.Last, parts, rng))
            {
                owners.Add(index);
                jobs.Add((member.Last, part));
            }
        }

        long steps = (long)Math.Ceiling((budget.Steps - Steps) * share / jobs.Count);
        int waves = (jobs.Count + budget.Threads - 1) / budget.Threads;
        long began = TimeProvider.System.GetTimestamp();
        TimeSpan wave = TimeSpan.FromTicks(Math.Max(1, (long)(budget.TimeLeft.Ticks * share / waves)));
        SpellResult[] results = workers.Run([.. jobs], rng, (worker, job) =>
        {
            // Each wave ends at its own time, whatever loading and the waves before it have taken.
            long now = TimeProvider.System.GetTimestamp();
            TimeSpan time = budget.Time is null
                ? TimeSpan.MaxValue
                : TimeSpan.FromTicks(Math.Max(
                    1, ((wave * (1 + (job / budget.Threads))) - TimeProvider.System.GetElapsedTime(began, now)).Ticks));
            var spell = new Spell(from, to, steps, time, leg, population[owners[job]].Overload, Seeds);
            return new Annealer(worker, spell).Run(now, cancel);
        });
        Steps += results.Sum(result => result.Steps);
        var next = new Member[population.Length];
        foreach (IGrouping<int, int> own in Enumerable.Range(0, jobs.Count).GroupBy(job => owners[job]))
        {
            Member member = population[own.Key];
            Snapshot Merged(Func<SpellResult, FrozenTour[]> tours) =>
                member.Last.With(own.Select(job => (jobs[job].Part.Operators, tours(results[job]))));
            Snapshot lawful = own.Any(job => results[job].Best is null)
                ? member.Lawful
                : Merged(result => result.Best!);
            best = lawful.Score.Beats(best.Score) ? lawful : best;
            next[own.Key] = new Member(Merged(result => result.Last), member.Overload, lawful);
        }

        return next;
    }

    /// <summary>Replaces the worst quarter of the population by copies of the best.</summary>
    private void Cull(Member[] population, double done)
    {
        Prices prices = workers.Prices;
        Member[] ranked =
        [
            .. population.OrderBy(member =>
                (prices.LenientLoss * member.Lawful.Sums.Loss) + prices.CostOf(member.Lawful, done)),
        ];
        int dropped = (int)((ranked.Length * CullShare) + rng.Unit());
        for (int rank = 0; rank < ranked.Length; rank++)
        {
            Member kept = ranked[rank < ranked.Length - dropped ? rank : ranked.Length - 1 - rank];
            population[rank] = kept with { Overload = kept.Overload?.Copy() };
        }
    }

    /// <summary>
    /// A snapshot being cooled, its prices of overload, and the best lawful form it had in the last round.
    /// </summary>
    private sealed record Member(Snapshot Last, OverloadPrices? Overload, Snapshot Lawful);
}
