using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>
/// Cools rosters in rounds, as <see cref="PopulationSearch"/> cools drafts: several for a small week, of which the
/// worse are dropped along the way, and for a large one a single roster that is cut into territories for each round.
/// </summary>
/// <param name="week">The week to plan.</param>
/// <param name="tariff">Its prices.</param>
/// <param name="patients">Those around whom steps are made.</param>
/// <param name="budget">What may be spent.</param>
/// <param name="rng">The source of every job's own random stream.</param>
internal sealed class VisitPopulation(CareWeek week, Tariff tariff, int[] patients, Budget budget, Rng rng)
{
    /// <summary>Steps for each patient beyond which another roster gains more than a longer cooling.</summary>
    private const double StepsPerPatient = 1500;

    /// <summary>The temperatures at the start and at the end, over those of the first search.</summary>
    private const double Hot = 1.2;
    private const double Cold = 0.7;

    /// <summary>Territories that are smaller lose more at their borders than the further cores gain.</summary>
    private const int LeastPartOperators = 20;
    private const int LeastPartPatients = 150;

    private const int MostPerLane = 16;
    private const double RoundStepsPerPatient = 3;
    private const int MostRounds = 40;
    private const int MostRoundsInParts = 200;
    private const int Culls = 10;
    private const double CullShare = 0.25;
    private const double PolishShare = 0.06;

    /// <summary>From this share of the cooling on, rosters differ enough to be ranked.</summary>
    private const double Formed = 0.25;

    /// <summary>The share of the cooling that is skipped after a sketch, which more heat would melt.</summary>
    private const double Sketched = 0.5;

    private readonly Territory whole = new([.. Enumerable.Range(0, week.Carers.Length)], patients);
    private Roster best = null!;

    public long Steps { get; private set; }

    public Action<double, Roster>? OnProgress { get; set; }

    /// <summary>Whether the search may rearrange the whole week, rather than fit patients into a kept one.</summary>
    public bool IsFree { get; init; }

    /// <summary>Whether the start is a <see cref="HeadStart"/>.</summary>
    public bool IsSketched { get; init; }

    /// <summary>Returns the best lawful roster seen, which is never worse than the start.</summary>
    public Roster Run(Roster start, CancellationToken cancel)
    {
        best = start;
        (int rosters, int parts, int rounds) = Shape();

        // Passing through overloaded days pays only where the start has left someone out.
        bool lenient = IsFree && start.Score.Loss > 0;
        Member[] population =
        [
            .. Enumerable.Range(0, rosters)
                .Select(_ => new Member(start.Tours, lenient ? OverloadPrices.For(week.Week) : null, start)),
        ];
        double leg = 0;

        // With steps enough for further rosters, a fresh start may do better, and the sketch stays the one to beat.
        double skipped = IsSketched && rosters <= budget.Lanes ? Sketched : 0;
        for (int round = 0; round < rounds && HasBudget(cancel); round++)
        {
            (double from, double to) = ((double)round / rounds, (round + 1.0) / rounds);
            leg = from <= Formed ? population[0].Lawful.TypicalLeg : leg;
            double share = (1 - PolishShare) / rounds / (1 - (from * (1 - PolishShare)));
            var spell = new Spell(double.Lerp(skipped, 1, from), double.Lerp(skipped, 1, to), 0, default, leg, null);
            population = Round(population, parts, spell, share, cancel);
            if ((int)(to * Culls) > (int)(from * Culls) && to > Formed)
            {
                Cull(population);
            }

            OnProgress?.Invoke(to * (1 - PolishShare), best);
        }

        if (HasBudget(cancel))
        {
            // Only a search of the whole week sees the true highest utilization.
            Member[] polishers = [.. Enumerable.Repeat(new Member(best.Tours, null, best), budget.Lanes)];
            Round(polishers, 1, new Spell(1, 2, 0, default, leg, null), 1, cancel);
        }

        OnProgress?.Invoke(1, best);
        return best;
    }

    /// <summary>Sizes the population to the budget, so that each round has jobs for every lane.</summary>
    private (int Rosters, int Parts, int Rounds) Shape()
    {
        // A step here takes about twice as long as one of the first search.
        double steps = budget.Time is null ? budget.Steps : Math.Min(budget.Steps, budget.LikelySteps / 2);
        int lanes = budget.Lanes;
        double worthwhile = steps / (StepsPerPatient * patients.Length);
        int mostParts = Math.Min(week.Carers.Length / LeastPartOperators, patients.Length / LeastPartPatients);
        int parts = IsFree && worthwhile < lanes ? Math.Clamp(mostParts, 1, lanes) : 1;
        int rosters = (int)Math.Clamp(worthwhile / lanes, 1, MostPerLane) * lanes / parts;
        double rounds = steps / (RoundStepsPerPatient * patients.Length * rosters);
        return (rosters, parts, (int)Math.Clamp(rounds, IsFree ? 8 : 1, parts > 1 ? MostRoundsInParts : MostRounds));
    }

    private double Temperature(double cooled) => tariff.Prices.Temperature(cooled)
        * Math.Pow(Hot, Math.Max(0, 1 - cooled)) * Math.Pow(Cold, Math.Min(1, cooled));

    private bool HasBudget(CancellationToken cancel) =>
        Steps < budget.Steps && budget.TimeLeft > TimeSpan.Zero && !cancel.IsCancellationRequested;

    /// <summary>Spends a share of what is left of the budget, evenly over every territory of every roster.</summary>
    private Member[] Round(Member[] population, int parts, Spell spell, double share, CancellationToken cancel)
    {
        (Member Member, Territory Territory, Rng Rng)[] jobs =
        [
            .. population.SelectMany(member =>
                (parts == 1 ? [whole] : Territory.Split(week, member.Tours, patients, parts, rng))
                .Select(territory => (member, territory, rng.Fork()))),
        ];
        int waves = (jobs.Length + budget.Threads - 1) / budget.Threads;
        spell = spell with
        {
            Steps = (long)Math.Ceiling((budget.Steps - Steps) * share / jobs.Length),
            Time = budget.Time is null
                ? TimeSpan.MaxValue
                : TimeSpan.FromTicks(Math.Max(1, (long)(budget.TimeLeft.Ticks * share / waves))),
        };
        Result[] results = Jobs.Run(jobs, budget.Threads, job =>
        {
            long began = TimeProvider.System.GetTimestamp();
            var rota = Rota.Of(week, tariff, job.Member.Tours, job.Member.Overload);
            var annealer = new VisitAnnealer(rota, job.Territory, job.Rng);
            FrozenTour[] last = annealer.Run(spell, Temperature, began, cancel);
            return new Result(job.Territory, last, annealer.Best, annealer.Steps);
        });

        Steps += results.Sum(result => result.Steps);
        (Member Old, Result[] Own)[] members = [.. population.Zip(results.Chunk(results.Length / population.Length))];
        Member[] next = Jobs.Run(members, budget.Threads, member => member.Old with
        {
            Tours = Merged(member.Own, result => result.Last),
            Lawful = Roster.Of(Lawful(Merged(member.Own, result => result.Best ?? result.Last), member.Own), spell.To),
        });
        best = next.Aggregate(best, (found, member) => member.Lawful.Score.Beats(found.Score) ? member.Lawful : found);
        return next;
    }

    /// <summary>Where some territory never came within capacity, patients are taken out and placed again.</summary>
    private Rota Lawful(FrozenTour[] tours, Result[] results)
    {
        if (results.All(result => result.Best is not null))
        {
            return Rota.Of(week, tariff, tours);
        }

        var rota = Rota.Of(week, tariff, Shedding.WithinCapacity(week, tariff, tours));
        Filling.Run(rota, [.. patients.Where(patient => rota.VisitsMade[patient] == 0)], 1, budget, new Rng(0));
        return rota;
    }

    private FrozenTour[] Merged(Result[] results, Func<Result, FrozenTour[]> toursOf)
    {
        var merged = new FrozenTour[week.Carers.Length * week.Days];
        foreach (Result result in results)
        {
            foreach (int op in result.Territory.Operators)
            {
                toursOf(result).AsSpan(op * week.Days, week.Days).CopyTo(merged.AsSpan(op * week.Days));
            }
        }

        return merged;
    }

    /// <summary>Replaces the worst rosters by copies of the best.</summary>
    private void Cull(Member[] population)
    {
        Member[] ranked = [.. population.OrderBy(member => (member.Lawful.Score.Loss, member.Lawful.Cost))];
        int dropped = (int)((ranked.Length * CullShare) + rng.Unit());
        for (int rank = 0; rank < ranked.Length; rank++)
        {
            Member kept = ranked[rank < ranked.Length - dropped ? rank : ranked.Length - 1 - rank];
            population[rank] = kept with { Overload = kept.Overload?.Copy() };
        }
    }

    /// <summary>Tours being cooled, their prices of overload, and their best lawful form in the last round.</summary>
    private sealed record Member(FrozenTour[] Tours, OverloadPrices? Overload, Roster Lawful);

    private sealed record Result(Territory Territory, FrozenTour[] Last, FrozenTour[]? Best, long Steps);
}
