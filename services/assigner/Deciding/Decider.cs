using System.Collections.Concurrent;
using System.Diagnostics;
using Hhc.Infra.Hosting;
using Hhc.Services.Assigner.Assignments;
using Hhc.Services.Assigner.Estimation;

namespace Hhc.Services.Assigner.Deciding;

/// <summary>
/// The assigner's loop for one district: read what waits, decide, store, announce. Of two replicas that decide at once,
/// one fails to store, and reads again.
/// </summary>
internal sealed class Decider(
    AssignmentStore assignments,
    Inbox inbox,
    TravelModels models,
    Searches searches,
    Replans replans,
    Announcer announcer,
    Recovery recovery,
    TimeProvider clock,
    ILogger<Decider> logger) : DistrictWorker(clock, logger, concurrency: 256)
{
    private readonly ConcurrentDictionary<string, long> modelsHeardOf = new();
    private readonly Rests rests = new(Environment.ProcessorCount);

    public async Task TakeAsync(Edit edit, CancellationToken cancel)
    {
        await inbox.AddAsync(edit, cancel);
        Wake(edit.District);
    }

    public async Task TakeAsync(CaseloadReturned returned, CancellationToken cancel)
    {
        await inbox.AddAsync(returned, cancel);
        Wake(returned.District);
    }

    public async Task TakeAsync(DistrictRestated restated, CancellationToken cancel)
    {
        await recovery.RestateAsync(restated, cancel);
        Wake(restated.District);
    }

    public Task TakeAsync(PlanAwaited awaited)
    {
        recovery.Note(awaited);
        return HearOfModel(awaited.District, awaited.Model);
    }

    public Task TakeAsync(ModelUpdated updated) => HearOfModel(updated.District, updated.Model);

    protected override Task ReadyAsync(CancellationToken cancel) => models.ReadyAsync(cancel);

    protected override Task<IEnumerable<string>> UnfinishedAsync(CancellationToken cancel) => inbox.IdsAsync(cancel);

    protected override async Task PassAsync(string district, CancellationToken cancel)
    {
        if (rests.Left(district, Clock.Milliseconds()) is { Ticks: > 0 } rest)
        {
            WakeIn(district, rest);
            return;
        }

        // Taken before the assignment is read, so that the reminder is the older of the two.
        PlanAwaited? reminder = recovery.Take(district);
        Loaded loaded = await assignments.LoadAsync(district, cancel);
        Assignment last = loaded.Assignment;
        Backlog backlog = await inbox.BacklogAsync(district, last.District.Revision, cancel);
        if (!await recovery.MendAsync(district, last, backlog, reminder, wait => WakeIn(district, wait), cancel))
        {
            return;
        }

        (List<Received> due, TimeSpan? held) = Pace.Of(last.District, backlog.Revisions, Clock.GetUtcNow());
        Proposal? proposal = await replans.ResultAsync(district, last, () => Wake(district), cancel);
        if (held is { } wait)
        {
            WakeIn(district, wait);
        }

        if (last.Replan is not null)
        {
            WakeIn(district, Replans.Renewal);
        }

        List<CaseloadReturned> returned = await inbox.ReturnedAsync(district, cancel);
        bool lookAgain = modelsHeardOf.TryRemove(district, out long heard) && (heard > last.Model || last.Fallback);
        if (due.Count > 0 || (last.Decision > 0 && (returned.Count > 0 || proposal is not null || lookAgain)))
        {
            using Activity? span = Traces.Continue("decide", due.Select(one => one.Trace));
            long began = Clock.Milliseconds();
            var decision = new Decision(last, [.. due.Select(one => one.Edit)], returned, Clock);
            TravelModel model = await models.FreshAsync(district, Math.Max(heard, last.Model), cancel);
            Assignment next = await decision.MakeAsync(model, proposal, searches, cancel);
            if (ReferenceEquals(next, last) || await CommitAsync(district, loaded, next, decision, cancel))
            {
                await inbox.DropAsync(returned, cancel);
            }

            if (due.Count > 0 && !Searches.IsLoad(due.Select(one => one.Edit)))
            {
                long now = Clock.Milliseconds();
                rests.Decided(district, now, now - began, next.District.Revision - last.District.Revision);
            }

            if (next.Replan != last.Replan || due.Count < backlog.Revisions.Sum(parts => parts.Length))
            {
                Wake(district);
            }
        }
    }

    private Task HearOfModel(string district, long version)
    {
        modelsHeardOf.AddOrUpdate(district, version, (_, known) => Math.Max(known, version));
        Wake(district);
        return Task.CompletedTask;
    }

    private async Task<bool> CommitAsync(
        string district, Loaded loaded, Assignment next, Decision decision, CancellationToken cancel)
    {
        if (!await assignments.SaveAsync(district, loaded, next, cancel))
        {
            Wake(district);
            return false;
        }

        if (next.Decision > loaded.Assignment.Decision)
        {
            IEnumerable<string> sent = loaded.Assignment.Caseloads.Values.Select(caseload => caseload.Stamp);
            await announcer.AnnounceAsync(district, next, sent, decision.Correction, await decision.Warnings!, cancel);
            recovery.Announced(district, isFull: loaded.Assignment.Decision == 0);
        }

        await inbox.DropAsync(district, next.District.Revision, cancel);
        return true;
    }
}
