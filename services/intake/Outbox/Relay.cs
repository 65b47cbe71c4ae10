using System.Collections.Concurrent;
using System.Diagnostics;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.History;

namespace Hhc.Services.Intake.Outbox;

/// <summary>
/// Publishes from the change log, which is the outbox. Only the span still to send is held in memory: if that is lost,
/// <see cref="Reminders"/> makes the assigner notice the gap and ask.
/// </summary>
internal sealed class Relay(ChangeLog log, TourLog tours, Reminders reminders, EventBus bus, ILogger<Relay> logger)
    : DistrictWorker(logger, concurrency: 32)
{
    private const int EditsAtOnce = 128;

    private readonly ConcurrentDictionary<string, (long First, long Last)> unsent = new();
    private readonly ConcurrentDictionary<string, (long First, long Last)> sending = new();

    /// <summary>How many revisions the broker has yet to confirm.</summary>
    public long Backlog => unsent.Concat(sending).GroupBy(one => one.Key, one => one.Value)
        .Sum(spans => spans.Max(span => span.Last) - spans.Min(span => span.First) + 1);

    public void Send(string district, long first, long last)
    {
        Add(district, first, last);
        Wake(district);
        reminders.Watch(district);
    }

    protected override async Task PassAsync(string district, CancellationToken cancel)
    {
        if (!unsent.TryRemove(district, out (long First, long Last) span))
        {
            return;
        }

        try
        {
            sending[district] = span;
            while (span.First <= span.Last && await log.ReadAsync(district, span.First - 1, cancel) is [_, ..] page)
            {
                long last = span.Last;
                await Task.WhenAll(
                    page.TakeWhile(change => change.Revision <= last).Select(one => SendAsync(one, cancel)));
                span.First = Math.Min(page[^1].Revision, last) + 1;
                sending[district] = span;
            }
        }
        catch
        {
            Add(district, span.First, span.Last);
            throw;
        }
        finally
        {
            sending.TryRemove(district, out _);
        }
    }

    private void Add(string district, long first, long last) => unsent.AddOrUpdate(
        district, (first, last), (_, span) => (Math.Min(span.First, first), Math.Max(span.Last, last)));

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
