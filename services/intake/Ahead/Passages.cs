using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Files;

namespace Hhc.Services.Intake.Ahead;

/// <summary>Where someone has gone.</summary>
/// <param name="Revision">That of the district which had them.</param>
/// <param name="To">The other district.</param>
/// <param name="ToRevision">Its revision.</param>
/// <param name="Id">Their id there.</param>
/// <param name="Pending">Whether something failed for now, so that it will be completed later.</param>
internal sealed record Passed(long Revision, string To, long ToRevision, string Id, bool Pending);

/// <summary>
/// Stores a passage, makes its two writes, and deletes it. Whatever is stored is completed in the end, by the request
/// or, after a crash, by the sweep of any replica.
/// </summary>
internal sealed class Passages(
    IntakeStore store, ChangeLog log, DistrictWriter writer, LiveRoads roads, TimeProvider clock) : BackgroundService
{
    private const string Kind = "passage";

    /// <summary>How long a passage is left to the request that began it.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(30);

    /// <summary>The steps in order. A crash may come between any two.</summary>
    public Func<CancellationToken, Task>[] StepsOf(Passage passage) =>
    [
        cancel => StoreAsync(passage, cancel),
        cancel => BeginAsync(passage, cancel),
        cancel => FinishAsync(passage, cancel),
        cancel => DropAsync(passage, cancel),
    ];

    public async Task<IReadOnlyList<Passage>> OpenAsync(CancellationToken cancel) =>
        [.. (await store.Documents.ListAsync(KeyRange.Under(Kind), int.MaxValue, cancel)).Select(Read)];

    /// <summary>Repeating one that is complete changes nothing.</summary>
    /// <param name="passage">What is asked.</param>
    /// <param name="vet">A last check, once both districts are known to stay valid.</param>
    /// <param name="cancel">Counts only until the passage is stored.</param>
    /// <exception cref="Refusal">Neither district has changed, or the change has been taken back.</exception>
    public async Task<Passed> MakeAsync(Passage passage, Func<Task> vet, CancellationToken cancel)
    {
        (District from, District to) = (await ReadAsync(passage.From, cancel), await ReadAsync(passage.To, cancel));
        bool pending = false;
        if (!passage.IsComplete(from, to))
        {
            Passage? open = (await OpenAsync(cancel)).FirstOrDefault(one => one.GetType() == passage.GetType()
                && ((one.From, one.Id) == (passage.From, passage.Id)
                    || (one.To, one.NewId) == (passage.From, passage.Id)));
            if (open is null)
            {
                passage.Require(from, to);
                await RehearseAsync(passage, cancel);
                await vet();
                await StoreAsync(passage, cancel);
            }

            pending = open is not null && !Payload.AreSame(open with { At = passage.At, By = passage.By }, passage)
                ? throw Busy()
                : !await CompleteAsync(passage, CancellationToken.None);
            (from, to) =
                pending ? (from, to) : (await ReadAsync(passage.From, cancel), await ReadAsync(passage.To, cancel));
        }

        return new Passed(from.State.Revision, passage.To, to.State.Revision, passage.NewId, pending);
    }

    /// <summary>Keeps the absence that stands for a loan, while the borrower counts on the operator.</summary>
    /// <param name="lender">The district.</param>
    /// <param name="named">The absence.</param>
    /// <param name="next">What it is to become; null for nothing.</param>
    /// <param name="cancel">Gives up.</param>
    public async Task RequireNotLentAsync(string lender, Absence named, Absence? next, CancellationToken cancel)
    {
        if (named.Operator is not { } op
            || (await ReadAsync(lender, cancel)).State.Problem.Absences?.Any(away => away.Key == named.Key) != true)
        {
            return;
        }

        string id = Loan.IdFor(lender, op, named.From);
        foreach (string district in await log.IdsAsync(cancel))
        {
            if ((await log.CurrentAsync(district, cancel))?.FindOperator(id) is { } lent
                && !(next is { Leaves: null, Returns: null } && next.Last >= lent.Ends))
            {
                throw new Refusal(ErrorType.InUse, "from", "The operator is lent on those dates. The district that "
                    + $"borrows them must first remove operator \"{id}\", or give them an earlier \"ends\".");
            }
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        DateTimeOffset started = clock.GetUtcNow();
        using var timer = new PeriodicTimer(TimeSpan.FromSeconds(10), clock);
        do
        {
            try
            {
                foreach (Passage passage in await OpenAsync(stoppingToken))
                {
                    if (passage.At <= started || passage.At + Grace <= clock.GetUtcNow())
                    {
                        await ResumeAsync(passage, stoppingToken);
                    }
                }
            }
            catch (Exception error) when (error is StoreException or NewerFormatException)
            {
                // The districts' own work logs this, and the next round tries again.
            }
        }
        while (await timer.WaitForNextTickAsync(stoppingToken));
    }

    private static Passage Read(Document document) => document.Parse<Passage>();

    private static string KeyOf(Passage passage) =>
        StoreKey.Of(Kind, passage.From, passage is Loan ? "operator" : "patient", passage.Id);

    private static Refusal Busy() => new(409, "id", "Another transfer or loan of this person is under way.");

    private static bool IsFinal(Refusal refusal) => refusal.Status < 500 && refusal.Status != 429;

    private async Task ResumeAsync(Passage passage, CancellationToken cancel)
    {
        try
        {
            await CompleteAsync(passage, cancel);
        }
        catch (Refusal)
        {
            // It has been taken back, which both audit trails show.
        }
    }

    /// <summary>False where it has to be tried again.</summary>
    private async Task<bool> CompleteAsync(Passage passage, CancellationToken cancel)
    {
        try
        {
            try
            {
                foreach (Func<CancellationToken, Task> step in StepsOf(passage).Skip(1))
                {
                    await step(cancel);
                }

                return true;
            }
            catch (Refusal refusal) when (IsFinal(refusal))
            {
                await DropAsync(passage, cancel);
                throw;
            }
        }
        catch (Exception error) when (error is StoreException || (error is Refusal refusal && !IsFinal(refusal)))
        {
            return false;
        }
    }

    /// <summary>Refuses what either district would refuse, so that nothing has to be taken back.</summary>
    private async Task RehearseAsync(Passage passage, CancellationToken cancel)
    {
        (string one, string other) = passage.Order();
        (District first, District second) = (await ReadAsync(one, cancel), await ReadAsync(other, cancel));
        District begun = await AfterAsync(first, passage.Begin(first, second));
        await AfterAsync(second, passage.Finish(begun, second));

        async Task<District> AfterAsync(District district, IEnumerable<Edit> edits)
        {
            DistrictState after = district.State.Apply(edits);
            await roads.ExtendAsync(district.State.Problem, after.Problem, null, cancel);
            return district with { State = after };
        }
    }

    private async Task StoreAsync(Passage passage, CancellationToken cancel) =>
        _ = await store.Documents.InsertAsync(KeyOf(passage), passage, cancel) ?? throw Busy();

    private async Task BeginAsync(Passage passage, CancellationToken cancel)
    {
        District second = await ReadAsync(passage.Order().Second, cancel);
        await WriteAsync(passage, passage.Order().First, first => passage.Begin(first, second), cancel);
    }

    private async Task FinishAsync(Passage passage, CancellationToken cancel)
    {
        District first = await ReadAsync(passage.Order().First, cancel);
        try
        {
            await WriteAsync(passage, passage.Order().Second, second => passage.Finish(first, second), cancel);
        }
        catch (Refusal refusal) when (IsFinal(refusal))
        {
            await WriteAsync(passage, passage.Order().First, passage.Undo, cancel);
            throw;
        }
    }

    private Task DropAsync(Passage passage, CancellationToken cancel) =>
        store.Documents.DeleteAsync(KeyRange.Only(KeyOf(passage)), cancel);

    private Task<long> WriteAsync(
        Passage passage, string district, Func<District, IEnumerable<Edit>> decide, CancellationToken cancel) =>
        writer.WriteAsync(district, new Caller(passage.By, CanWrite: true, ""), decide, cancel);

    private async Task<District> ReadAsync(string id, CancellationToken cancel) =>
        await log.CurrentAsync(id, cancel) ?? throw Refusal.NoDistrict(id);
}
