namespace Hhc.Planning.Search;

/// <summary>Runs independent jobs on a bounded number of threads.</summary>
internal static class Jobs
{
    /// <summary>The results are in the order of the jobs, whichever ends first.</summary>
    public static TResult[] Run<TJob, TResult>(TJob[] jobs, int threads, Func<TJob, TResult> run)
    {
        var results = new TResult[jobs.Length];
        int taken = -1;
        int workers = Math.Min(threads, jobs.Length);
        if (workers <= 1)
        {
            Work(0);
        }
        else
        {
            Parallel.For(0, workers, Work);
        }

        return results;

        void Work(int worker)
        {
            for (int job = Interlocked.Increment(ref taken); job < jobs.Length; job = Interlocked.Increment(ref taken))
            {
                results[job] = run(jobs[job]);
            }
        }
    }
}
