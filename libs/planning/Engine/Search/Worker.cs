namespace Hhc.Planning.Engine;

/// <summary>
/// A solution with all that one thread needs to change it. Nothing of one job carries over to the next.
/// </summary>
internal sealed class Worker
{
    public Worker(Model model, Prices prices)
    {
        Solution = new Solution(model);
        Meter = new Meter(Solution, prices, Rng);
        Placer = new Placer(Solution, Meter, Rng);
        Mover = new Mover(Solution, Meter, Placer, Rng);
    }

    public Rng Rng { get; } = new(0);

    public Solution Solution { get; }

    public Meter Meter { get; }

    public Placer Placer { get; }

    public Mover Mover { get; }

    /// <summary>Takes up a part of a snapshot, ready to place patients thoroughly.</summary>
    public Worker Load(Snapshot snapshot, Part part, ulong seed)
    {
        Rng.Reseed(seed);
        Solution.Load(snapshot, part);
        Meter.Reset(hasty: false);
        Placer.Reset(Effort.Thorough);
        return this;
    }
}

/// <summary>Runs jobs on the parts of snapshots, with one worker for each thread.</summary>
internal sealed class Workers(Model model, Prices prices, int threads)
{
    private readonly Worker?[] workers = new Worker[threads];

    public Prices Prices => prices;

    /// <inheritdoc cref="Part.LocksTies"/>
    public bool LocksTies { get; set; }

    /// <summary>
    /// The results are in the order of the jobs. Each has its own random stream, whichever thread runs it.
    /// </summary>
    public TResult[] Run<TResult>((Snapshot Snapshot, Part Part)[] jobs, Rng rng, Func<Worker, int, TResult> run)
    {
        ulong[] seeds = Array.ConvertAll(jobs, _ => rng.Next());
        return Jobs.Run(jobs.Length, threads, (job, thread) =>
        {
            Worker worker = workers[thread] ??= new Worker(model, prices);
            return run(worker.Load(jobs[job].Snapshot, jobs[job].Part with { LocksTies = LocksTies }, seeds[job]), job);
        });
    }

    /// <summary>A snapshot with each of some parts as a job leaves it.</summary>
    public Snapshot Change(Snapshot snapshot, Part[] parts, Rng rng, Func<Worker, FrozenTour[]> run) => snapshot.With(
        Run([.. parts.Select(part => (snapshot, part))], rng, (worker, job) => (parts[job].Operators, run(worker))));
}
