using System.Collections.Concurrent;
using System.Diagnostics;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.History;

namespace Hhc.Services.Intake.Outbox;

/// <summary>
/// Publishes from the change log, which is the outbox. What is still to send is noted only in memory: if that is lost,
/// <see cref="Reminders"/> makes the assigner notice the gap and ask.
/// </summary>
internal sealed partial class Relay(
    ChangeLog log,
    TourLog tours,
    Unsent unsent,
    Reminders reminders,
    Resends resends,
    EventBus bus,
    TimeProvider clock,
    ILogger<Relay> logger)
    : DistrictWorker(clock, logger, concurrency: 32)
{
    private const int EditsAtOnce = 128;

    /// <summary>The revisions that the broker turned down. They wait apart, so that the later ones still go.</summary>
    private readonly Unsent refused = new();

    private readonly ConcurrentDictionary<string, Backoff> retries = new();

    public void Send(string district, long first, long last)
    {
        unsent.Add(district, first, last);
        Wake(district);
        reminders.Watch(district);
    }

    /// <summary>Leaves out the large revisions that may still be on their way.</summary>
    public void SendAgain(string district, long first, long last)
    {
        for (long revision = first; revision <= last; revision++)
        {
            if (!resends.IsUnderWay(district, revision) && !refused.Has(district, revision))
            {
                unsent.Add(district, revision, revision);
            }
        }

        Wake(district);
        reminders.Watch(district);
    }

    /// <summary>One page a pass, so that a long backlog keeps no other district waiting for a turn.</summary>
    protected override async Task PassAsync(string district, CancellationToken cancel)
    {
        if (unsent.First(district) is not null)
        {
            await SendPageAsync(district, unsent, cancel);
            Wake(district);
        }

        if (refused.First(district) is not { } first)
        {
            retries.TryRemove(district, out _);
            Troubles.Clear(district, nameof(refused));
            return;
        }

        Backoff retry =
            retries.GetOrAdd(district, _ => new Backoff(Clock, TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(30)));
        if (retry.IsDue(first))
        {
            await SendPageAsync(district, refused, cancel);
            Wake(district);
        }

        WakeIn(district, retry.Wait);
    }

    [LoggerMessage(LogLevel.Warning, "Revision {Revision} of district {District} will be sent again: {Cause}")]
    private static partial void LogRefusal(ILogger logger, long revision, string district, string cause);

    private async Task SendPageAsync(string district, Unsent waiting, CancellationToken cancel)
    {
        long first = waiting.First(district)!.Value;
        List<Change> page = await log.ReadAsync(district, first - 1, cancel);
        await Task.WhenAll(page.Where(change => waiting.Has(district, change.Revision)).Select(async change =>
        {
            try
            {
                await SendAsync(change, cancel);
                refused.Remove(district, change.Revision);
            }
            catch (BusException error) when (error.IsRefusal)
            {
                refused.Add(district, change.Revision, change.Revision);
                Troubles.Note(district, nameof(refused), error.Message, Clock.GetUtcNow());
                LogRefusal(logger, change.Revision, district, error.Message);
            }

            unsent.Remove(district, change.Revision);
        }));
        if (page.Count == 0)
        {
            // The log has dropped it, so it is in a published plan.
            waiting.Remove(district, first);
        }
    }

    private async Task SendAsync(Change change, CancellationToken cancel)
    {
        using Activity? span = Traces.Continue("relay", change.Trace);
        long bytes = 0;
        foreach (Edit[] edits in change.Edits.Chunk(EditsAtOnce))
        {
            bytes += await bus.PublishAsync(edits.Select(Nameless.Of), cancel);
        }

        resends.Note(change.Edits[0].District, change.Revision, bytes);
        foreach (Edit edit in change.Edits.Where(edit => edit is HistoryChanged or DistrictDefined or PlacesChanged))
        {
            if (edit is HistoryChanged { History: var history }
                && await tours.EventAsync(edit.District, history.Epoch, history.Last, cancel) is { } completed)
            {
                await bus.PublishAsync(completed, cancel);
            }

            reminders.Wake(edit.District);
        }
    }
}
