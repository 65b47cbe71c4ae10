using Hhc.Infra.Districts;
using Hhc.Infra.Hosting;
using Hhc.Infra.Storage;

namespace Hhc.Infra.Messaging;

/// <summary>
/// Tries a message four times. A message that waits for its next try holds one of the queue's places, so a district
/// whose last message failed for good gets a single try, and however many it sends, it holds up no other.
/// </summary>
internal sealed class Retries
{
    private const long DistrustMilliseconds = 60_000;

    private static readonly int[] PausesInMilliseconds = [20, 200, 1000];

    private readonly DistrictCache<Failure> failures = new();

    public async Task RunAsync(string district, Func<Task> handle, TimeProvider clock, CancellationToken cancel)
    {
        for (int tries = 0; ; tries++)
        {
            try
            {
                await handle();
                return;
            }
            catch (Exception error) when (error is not NewerFormatException && !cancel.IsCancellationRequested)
            {
                long now = clock.Milliseconds();
                if (tries == PausesInMilliseconds.Length || now - failures.Find(district)?.At < DistrustMilliseconds)
                {
                    failures.Set(district, new Failure(now));
                    throw;
                }
            }

            await Task.Delay(TimeSpan.FromMilliseconds(PausesInMilliseconds[tries]), clock, cancel);
        }
    }

    private sealed record Failure(long At);
}
