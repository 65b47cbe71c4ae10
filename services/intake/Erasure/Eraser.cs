using System.Collections.Concurrent;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Erasure;

/// <summary>
/// Sees erasures through. Once a plan covers one, intake's past is rewritten and a seal is logged, which begins a new
/// epoch of the history. Once the plan and the model are newer than the seal, every service destroys what is older.
/// Each pass works out the next step from the store, so any replica carries on after a crash.
/// </summary>
internal sealed class Eraser(
    DistrictReader reader,
    DistrictWriter writer,
    ErasureProgress progress,
    Redaction redaction,
    Signals signals,
    EventBus bus,
    TimeProvider clock,
    ILogger<Eraser> logger) : DistrictWorker(clock, logger, concurrency: 1)
{
    /// <summary>No key can have this name.</summary>
    private static readonly Caller Itself = new("(erasure)", CanWrite: true, Fingerprint: "");

    private static readonly TimeSpan LookAgain = TimeSpan.FromMilliseconds(200);

    private readonly ConcurrentDictionary<string, Backoff> requests = new();
    private readonly ConcurrentDictionary<string, long> settled = new();

    /// <summary>The revision at which no erasure was unfinished; null where one is, or nobody has looked.</summary>
    public long? SettledAt(string district) => settled.TryGetValue(district, out long revision) ? revision : null;

    public async Task TakeAsync(PurgeCompleted completed, CancellationToken cancel)
    {
        await progress.NoteAsync(completed.District, completed.Service, completed.Through, cancel);
        signals.Raise(completed.District);
    }

    protected override async Task PassAsync(string district, CancellationToken cancel)
    {
        if (await reader.FindAsync(district, cancel) is not { } view)
        {
            return;
        }

        Erasures erasures = view.District.Erasures;
        string[] waitingFor = await progress.WaitingForAsync(district, erasures.Seal?.Through ?? 0, cancel);
        if (waitingFor.Length == 0 && erasures.Open.Count == 0)
        {
            requests.TryRemove(district, out _);
            settled[district] = view.Revision;
            return;
        }

        settled.TryRemove(district, out _);
        WakeIn(district, LookAgain);
        if (erasures.Open.Count > 0)
        {
            await SealAsync(view, cancel);
        }
        else if (IsPast(view, erasures.Seal!))
        {
            await PurgeAsync(view, erasures.Seal!, waitingFor, cancel);
        }
    }

    private static bool IsPast(DistrictView view, ErasuresSealed seal) =>
        view.Plan is { } plan && plan.Revision >= seal.Revision
        && (view.District.State.History.Last == 0
            || (plan.Model >= seal.Revision && view.Learned?.Revision >= seal.Revision));

    private async Task SealAsync(DistrictView view, CancellationToken cancel)
    {
        OpenErasure[] planned = [.. view.District.Erasures.Open.Where(one => one.Revision <= view.Plan?.Revision)];
        if (planned is [.., var last] && await redaction.RewriteAsync(view.Id, planned, view.Plan!, cancel))
        {
            await writer.WriteAsync(view.Id, Itself, district => Seal(district, last.Revision), cancel);
        }

        static IEnumerable<Edit> Seal(District district, long through) =>
            district.Erasures.Seal?.Through >= through ? []
            : district.State.History is { Last: > 0 } history
                ? [new ErasuresSealed(through), new HistoryChanged(history with { Epoch = history.Epoch + 1 })]
            : [new ErasuresSealed(through)];
    }

    private async Task PurgeAsync(DistrictView view, ErasuresSealed seal, string[] waitingFor, CancellationToken cancel)
    {
        // Intake goes first: once its log is cut, it cannot be asked to send the old edits again.
        if (waitingFor.Contains(ErasureProgress.Intake))
        {
            if (!await redaction.PurgeAsync(view.Id, view.Plan!, cancel))
            {
                return;
            }

            await progress.NoteAsync(view.Id, ErasureProgress.Intake, seal.Through, cancel);
        }

        bool isFirst = !requests.ContainsKey(view.Id);
        Backoff backoff =
            requests.GetOrAdd(view.Id, _ => new Backoff(Clock, TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(10)));
        if (backoff.IsDue(seal.Revision) || isFirst)
        {
            int epoch = view.District.State.History.Epoch;
            await bus.PublishAsync(
                waitingFor.Except([ErasureProgress.Intake]).Select(service =>
                    new PurgeRequested(service, seal.Through, seal.Revision, epoch) { District = view.Id }),
                cancel);
        }
    }
}
