namespace Hhc.Planning.Engine;

/// <summary>Runs independent jobs on a bounded number of threads.</summary>
internal static class Jobs
{
    /// <summary>The results are in the order of the jobs, whichever ends first.</summary>
    public static TResult[] Run<TJob, TResult>(TJob[] jobs, int threads, Func<TJob, TResult> run) =>
        Run(jobs.Length, threads, (job, _) => run(jobs[job]));

    /// <summary>Each job is told its own number and that of its thread.</summary>
    public static TResult[] Run<TResult>(int jobs, int threads, Func<int, int, TResult> run)
    {
        var results = new TResult[jobs];
        int taken = -1;
        int workers = Math.Min(threads, jobs);
        if (workers <= 1)
        {
            Work(0);
        }
        else
        {
            Parallel.For(0, workers, Work);
        }

        return results;

        void Work(int thread)
        {
            for (int job = Interlocked.Increment(ref taken); job < jobs; job = Interlocked.Increment(ref taken))
            {
                results[job] = run(job, thread);
            }
        }
    }
}
