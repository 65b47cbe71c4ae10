namespace Hhc.Planning.Engine;

/// <summary>What a search may spend: steps, time, or whichever runs out first.</summary>
/// <param name="Steps">The most steps.</param>
/// <param name="Time">The longest time from <paramref name="Began"/>; null makes the search repeatable.</param>
/// <param name="Threads">How many threads share the work.</param>
/// <param name="Began">A timestamp of <see cref="TimeProvider.System"/>.</param>
internal sealed record Budget(long Steps, TimeSpan? Time, int Threads, long Began)
{
    /// <summary>Only sizes the population, so it need not be close.</summary>
    private const double StepsPerThreadSecond = 80_000;

    /// <summary>How many jobs to make for each round. Without a clock it must not depend on the threads.</summary>
    public int Lanes => Time is null ? 2 : Threads;

    public double LikelySteps =>
        Math.Min(Steps, Time is null ? Steps : TimeLeft.TotalSeconds * Threads * StepsPerThreadSecond);

    public TimeSpan TimeLeft => Time - TimeProvider.System.GetElapsedTime(Began) ?? TimeSpan.MaxValue;

    /// <summary>A share of the options' time, or all of their iterations, counted from now.</summary>
    public static Budget Of(PlanOptions options, double timeShare = 1) => new(
        options.Iterations ?? long.MaxValue,
        options.Iterations is null ? options.Time * timeShare : null,
        options.Threads,
        TimeProvider.System.GetTimestamp());

    /// <summary>The first part of it.</summary>
    public Budget Share(double share) =>
        this with { Steps = Time is null ? (long)(Steps * share) : Steps, Time = Time * share };

    /// <summary>Caps a timed search that would have nothing left to find. Iterations are made as asked.</summary>
    public Budget Enough(double steps) => Time is null ? this : this with { Steps = (long)Math.Min(steps, 1e18) };
}
