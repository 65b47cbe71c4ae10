using Hhc.Planning.Plans;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.History;
using Hhc.Services.Intake.Plans;

namespace Hhc.Services.Intake.Districts;

/// <summary>
/// What routes and pages read. Each call checks the store for news, so replicas give the same answer.
/// </summary>
internal sealed class DistrictReader(
    ChangeLog log,
    PlanShelf plans,
    LearningShelf learning,
    Troubles troubles,
    Signals signals,
    IHostApplicationLifetime host,
    TimeProvider clock)
{
    /// <summary>The districts that a key reaches.</summary>
    public async Task<IReadOnlyList<string>> IdsAsync(Caller caller, CancellationToken cancel) =>
        [.. (await log.IdsAsync(cancel)).Where(caller.MaySee)];

    public async Task<DistrictView?> FindAsync(string id, CancellationToken cancel)
    {
        // The plan first, so that it is never ahead of the district beside it.
        PublishedPlan? plan = await plans.LatestAsync(id, cancel);
        return await log.CurrentAsync(id, cancel) is { } district
            ? new DistrictView(id, district, plan, await learning.FindAsync(id, cancel)) { Trouble = troubles.Of(id) }
            : null;
    }

    /// <exception cref="Refusal">There is no such district.</exception>
    public async Task<DistrictView> RequireAsync(string id, CancellationToken cancel) =>
        await FindAsync(id, cancel) is not { } view ? throw Refusal.NoDistrict(id)
        : view.District.IsDeleted ? throw Refusal.Deleted(id)
        : view;

    /// <summary>The district once it is as wanted, or as it is when the time is up.</summary>
    /// <exception cref="Refusal">There is no such district.</exception>
    public async Task<DistrictView> PlannedAsync(
        string id, Func<DistrictView, bool> isWanted, TimeSpan longest, CancellationToken cancel)
    {
        using var patience = new TimeLimit(clock, longest, cancel, host.ApplicationStopping);
        DistrictView view = await RequireAsync(id, cancel);
        while (!isWanted(view) && longest > TimeSpan.Zero && !patience.IsCancellationRequested)
        {
            Task next = signals.Next(id);
            view = await RequireAsync(id, cancel);
            await (isWanted(view) ? Task.CompletedTask : signals.WaitAsync(next, patience.Token));
        }

        return view;
    }

    /// <summary>The district as it was for the view's plan.</summary>
    /// <exception cref="Refusal">The log has moved on since the view was read.</exception>
    public async Task<Roster> RosterAsync(DistrictView view, CancellationToken cancel) =>
        await view.Plan!.RosterAsync(view.Id, log, cancel) ?? throw Refusal.Later("The plan was replaced meanwhile.");

    /// <summary>The newest plans' figures and changes, newest first.</summary>
    public Task<IReadOnlyList<PlanVersion>> VersionsAsync(string id, int most, CancellationToken cancel) =>
        plans.VersionsAsync(id, most, cancel);

    /// <summary>The district at a revision; null where that is older than the log reaches.</summary>
    public async Task<Problem?> ProblemAtAsync(string id, long revision, CancellationToken cancel) =>
        (await log.AtAsync(id, revision, cancel))?.State.Problem;
}

/// <summary>A district, its current plan and what has been learned of it.</summary>
internal sealed record DistrictView(string Id, District District, PublishedPlan? Plan, ModelUpdated? Learned)
{
    public Trouble? Trouble { get; init; }

    public long Revision => District.State.Revision;

    public Problem Problem => District.State.Problem;

    public ReplanRule Replan => District.State.Replan;

    public Learning? Learning => Learned?.Learning;

    public bool IsReplanning => Plan?.Replanning == true || District.LastReplan?.Revision > (Plan?.Revision ?? 0);

    public bool IsUpToDate => Plan?.Revision == Revision && !IsReplanning;

    /// <summary>By when a change should be planned. Waiting for a batch, an interval or a search is not late.</summary>
    public DateTimeOffset DeadlineOf(DateTimeOffset accepted) => accepted
        .AddMinutes(Replan.When == ReplanRule.Arrival ? 0 : Replan.Minutes)
        .AddSeconds(IsReplanning ? District.LastReplan?.Seconds ?? 0 : 0);

    public DistrictSummary Summary => new()
    {
        Id = Id,
        Name = Problem.Name,
        Revision = Revision,
        Patients = Problem.Patients.Count,
        Operators = Problem.Operators.Count,
        PlanVersion = Plan?.Version,
        PlanRevision = Plan?.Revision,
        PublishedAt = Plan?.PublishedAt,
        UpToDate = IsUpToDate,
        Replanning = IsReplanning,
        Unassigned = Plan?.Plan.Unassigned.Count ?? 0,
        ServedInPart = Plan is null ? 0 : MissedNeed.In(Plan.Plan).DistinctBy(need => need.Patient).Count(),
        Travel = Plan?.Plan.Summary is { } figures ? Math.Round(figures.Travel, 2) : null,
        MaxUtilization = Plan?.Plan.Summary is { } same ? Math.Round(same.MaxUtilization, 6) : null,
        ToursLearned = Learning?.Tours ?? 0,
        Trouble = Trouble,
    };
}

/// <summary>A district at a glance.</summary>
internal sealed record DistrictSummary
{
    public required string Id { get; init; }

    public string? Name { get; init; }

    public long Revision { get; init; }

    public int Patients { get; init; }

    public int Operators { get; init; }

    public long? PlanVersion { get; init; }

    public long? PlanRevision { get; init; }

    public DateTimeOffset? PublishedAt { get; init; }

    /// <summary>The plan covers every change, and no replan is searching.</summary>
    public bool UpToDate { get; init; }

    public bool Replanning { get; init; }

    /// <summary>How many patients the plan leaves out.</summary>
    public int Unassigned { get; init; }

    /// <summary>How many patients get some of their visits and miss others.</summary>
    public int ServedInPart { get; init; }

    public double? Travel { get; init; }

    public double? MaxUtilization { get; init; }

    public int ToursLearned { get; init; }

    /// <summary>What keeps failing for this district; null for nothing.</summary>
    public Trouble? Trouble { get; init; }
}
