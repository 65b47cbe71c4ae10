using System.Diagnostics;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.History;

namespace Hhc.Services.Intake.Outbox;

/// <summary>
/// Publishes from the change log, which is the outbox. What is still to send is noted only in memory: if that is lost,
/// <see cref="Reminders"/> makes the assigner notice the gap and ask.
/// </summary>
internal sealed class Relay(
    ChangeLog log,
    TourLog tours,
    Unsent unsent,
    Reminders reminders,
    EventBus bus,
    TimeProvider clock,
    ILogger<Relay> logger)
    : DistrictWorker(clock, logger, concurrency: 32)
{
    private const int EditsAtOnce = 128;

    public void Send(string district, long first, long last)
    {
        unsent.Add(district, first, last);
        Wake(district);
        reminders.Watch(district);
    }

    /// <summary>One page a pass, so that a long backlog keeps no other district waiting for a turn.</summary>
    protected override async Task PassAsync(string district, CancellationToken cancel)
    {
        if (unsent.First(district) is not { } first)
        {
            return;
        }

        List<Change> page = await log.ReadAsync(district, first - 1, cancel);
        await Task.WhenAll(page.Where(change => unsent.Has(district, change.Revision)).Select(async change =>
        {
            await SendAsync(change, cancel);
            unsent.Remove(district, change.Revision);
        }));
        if (page.Count == 0)
        {
            // The log has dropped it, so it is in a published plan.
            unsent.Remove(district, first);
        }

        Wake(district);
    }

    private async Task SendAsync(Change change, CancellationToken cancel)
    {
        using Activity? span = Traces.Continue("relay", change.Trace);
        foreach (Edit[] edits in change.Edits.Chunk(EditsAtOnce))
        {
            await bus.PublishAsync(edits.Select(Nameless.Of), cancel);
        }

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
