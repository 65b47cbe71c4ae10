namespace Hhc.Services.Tests.Faults.Run;

internal enum Fate
{
    Dropped,
    Reordered,
    Repeated,
}

/// <summary>Draws what happens to a message that a meddler has taken.</summary>
/// <param name="seed">The seed of the draws.</param>
/// <param name="told">Hears of each fate.</param>
internal sealed class Mischief(int seed, Action<Fate> told)
{
    private readonly Random random = new(seed);

    public bool Strikes(double chance)
    {
        lock (random)
        {
            return random.NextDouble() < chance;
        }
    }

    /// <summary>Delivers the message never, late, or now and again later. A delivery that fails is lost.</summary>
    public void Mistreat(Func<Task> deliver)
    {
        Fate fate;
        TimeSpan delay;
        lock (random)
        {
            fate = (Fate)random.Next(3);

            // Most are overtaken by a few others; some arrive when the district has long moved on.
            delay = TimeSpan.FromSeconds(20 * Math.Pow(random.NextDouble(), 4));
        }

        told(fate);
        TimeSpan[] delays = fate == Fate.Dropped ? [] : fate == Fate.Reordered ? [delay] : [TimeSpan.Zero, delay];
        Array.ForEach(delays, wait => Task.Run(async () =>
        {
            await Task.Delay(wait);
            await deliver();
        }));
    }
}
