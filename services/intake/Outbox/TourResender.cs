using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.History;

namespace Hhc.Services.Intake.Outbox;

/// <summary>
/// Gives the estimator the batches of tours that it lacks. However often it asks, a district has one answer under
/// way, an answer has a bound in bytes, and no batch is sent again while its last copy may still be in the queue.
/// </summary>
internal sealed class TourResender(
    DistrictReader reader, TourLog tours, Describer describer, EventBus bus, TimeProvider clock)
{
    /// <summary>An answer ends with the batch that reaches this. The estimator asks again for the rest.</summary>
    public const int AnswerBytes = 8 << 20;

    /// <summary>An answer is taken to be in the queue for a second, and one more for each megabyte.</summary>
    private const int BytesInMillisecond = 1 << 10;
    private const int LeastMilliseconds = 1000;

    private readonly ConcurrentDictionary<string, bool> answering = new();
    private readonly ConcurrentDictionary<string, Answer[]> answers = new();

    public async Task AnswerAsync(HistoryRequested request, CancellationToken cancel)
    {
        if (await reader.FindAsync(request.District, cancel) is not { District.State.History.Last: > 0 } view
            || !answering.TryAdd(view.Id, true))
        {
            return;
        }

        try
        {
            if (await SendAsync(view.Id, view.District.State.History.Epoch, request.Batches, cancel))
            {
                // An estimator that names batches has the district, and needs no more than waking.
                await (request.Batches.Count > 0
                    ? describer.DescribeAsync(view, cancel)
                    : describer.DescribeWholeAsync(view, cancel));
            }
        }
        finally
        {
            answering.TryRemove(view.Id, out _);
        }
    }

    /// <summary>False where all that is wanted has only just been sent.</summary>
    private async Task<bool> SendAsync(string id, int epoch, IReadOnlyList<long> wanted, CancellationToken cancel)
    {
        long now = clock.Milliseconds();
        Answer[] queued = [.. answers.GetValueOrDefault(id, []).Where(one => one.Epoch == epoch && one.Until > now)];
        (List<long> sent, long bytes) = ([], 0);
        foreach (long batch in wanted.Except(queued.SelectMany(one => one.Batches)).TakeWhile(_ => bytes < AnswerBytes))
        {
            if (await tours.EventAsync(id, epoch, batch, cancel) is { } completed)
            {
                await bus.PublishAsync(completed, cancel);
                bytes += JsonMarshal.GetRawUtf8Value(completed.Tours).Length;
            }

            sent.Add(batch);
        }

        long until = clock.Milliseconds() + LeastMilliseconds + (bytes / BytesInMillisecond);
        answers[id] = sent.Count > 0 ? [.. queued, new Answer(epoch, sent, until)] : queued;
        return sent.Count > 0 || wanted.Count == 0;
    }

    private sealed record Answer(int Epoch, List<long> Batches, long Until);
}
