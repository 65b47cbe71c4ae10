namespace Hhc.Planning;

/// <summary>How long and how to plan.</summary>
public sealed record PlanOptions
{
    /// <summary>How long to search. Ignored where <see cref="Iterations"/> is given.</summary>
    public TimeSpan Time { get; init; } = TimeSpan.FromSeconds(5);

    /// <summary>
    /// Search steps to make instead: the same seed then gives the same plan on any number of threads.
    /// </summary>
    public long? Iterations { get; init; }

    /// <summary>The seed of the random choices.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>How many threads to search on; by default one for each core.</summary>
    public int Threads { get; init; } = Environment.ProcessorCount;

    /// <summary>
    /// An earlier plan to plan around. Its patients keep their operator while that operator can serve them,
    /// and their days unless room must be made.
    /// </summary>
    public Plan? Keep { get; init; }

    /// <summary>
    /// For a dated problem, the district's local time. Nothing is planned before it, what began before it in <see
    /// cref="Keep"/> never changes, and that plan's next visits have been told. A horizon of weeks needs it.
    /// </summary>
    public DateTime? Now { get; init; }

    /// <summary>
    /// Completed tours to learn travel times from. The plan is then balanced, timed and held within capacity on the
    /// minutes that they lead one to expect. They take no visit from a patient of <see cref="Keep"/>: a day that is
    /// expected to run over gets a warning. Learning comes before <see cref="Time"/> starts to count.
    /// </summary>
    public IReadOnlyList<CompletedTour>? History { get; init; }

    /// <summary>
    /// With <see cref="History"/>, the chance that a day planned full stays within capacity, from 0.5 to 0.999.
    /// Null aims for 0.9, and gives that margin up where it would leave a patient unserved. Kept visits never give
    /// way to a margin.
    /// </summary>
    public double? Confidence { get; init; }

    /// <summary>How travel is estimated while operators and days are chosen.</summary>
    public Estimator Estimator { get; init; } = Estimator.Hybrid;

    /// <summary>Whether <see cref="Estimator.Kernel"/> sorts stops by position before it compares tours.</summary>
    public bool Uniformize { get; init; } = true;

    /// <summary>Told the best plan's figures as the search goes on, from any thread.</summary>
    public IProgress<PlanProgress>? Progress { get; init; }

    /// <summary>Makes the solver for one plan; null for the search.</summary>
    internal Func<Thesis.StageSolver>? Solver { get; init; }
}

/// <summary>How far a search has come, and the figures of its best plan.</summary>
public sealed record PlanProgress
{
    /// <summary>The share of the time or iterations used, 0 to 1.</summary>
    public double Done { get; init; }

    /// <summary>Search steps made.</summary>
    public long Steps { get; init; }

    /// <summary>Minutes on the road.</summary>
    public double Travel { get; init; }

    /// <summary>The highest utilization.</summary>
    public double MaxUtilization { get; init; }

    /// <summary>The weekly visits of the patients left out.</summary>
    public int UnassignedVisits { get; init; }
}
