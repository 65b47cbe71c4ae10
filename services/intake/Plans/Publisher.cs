using System.Diagnostics;
using Hhc.Exchange.Exports;
using Hhc.Planning.Assignment;
using Hhc.Planning.Live;
using Hhc.Planning.Plans;
using Hhc.Planning.Travel;
using Hhc.Planning.Validation;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Monitoring;
using Hhc.Services.Intake.Visits;

namespace Hhc.Services.Intake.Plans;

/// <summary>
/// Gathers decisions and routed caseloads, which come in any order and to any replica, and publishes the newest
/// decision whose caseloads are all there, once it has passed the check.
/// </summary>
internal sealed partial class Publisher(
    IntakeStore store,
    ChangeLog log,
    PlanShelf plans,
    VisitRecord record,
    VisitLog visits,
    Signals signals,
    EventBus bus,
    Milestones milestones,
    Trimmer trimmer,
    TimeProvider clock,
    ILogger<Publisher> logger) : DistrictWorker(clock, logger, concurrency: 16)
{
    private const int DecisionsKept = 200;

    private readonly IDocumentStore pending = store.Pending;

    public async Task KeepAsync(AssignmentDecided decided, CancellationToken cancel)
    {
        // An assigner that lost its store may use a number again; what it says last holds.
        string key = Decisions(decided.District).From + StoreKey.Number(decided.Decision);
        var waiting = new Waiting(decided, Traces.Current);
        await pending.WriteAsync(key, await pending.VersionAsync(key, cancel), waiting, cancel);
        Wake(decided.District);
    }

    public async Task KeepAsync(CaseloadRouted routed, CancellationToken cancel)
    {
        await pending.InsertAsync(RoutedKey(routed.District, routed.Stamp), routed, cancel);
        Wake(routed.District);
    }

    protected override async Task<IEnumerable<string>> UnfinishedAsync(CancellationToken cancel) =>
        (await pending.KeysAsync(KeyRange.Under("decided"), int.MaxValue, cancel))
            .Select(key => StoreKey.Segment(key, 1));

    protected override async Task PassAsync(string district, CancellationToken cancel)
    {
        IReadOnlyList<string> keys = await pending.KeysAsync(Decisions(district), int.MaxValue, cancel);
        if (keys.Count == 0)
        {
            return;
        }

        PublishedPlan? current = await plans.LatestAsync(district, cancel);
        HashSet<string> routed = [.. await pending.KeysAsync(Caseloads(district), int.MaxValue, cancel)];
        foreach (string key in keys.Reverse().TakeWhile(key => StoreKey.NumberAt(key, ^1) > (current?.Decision ?? 0)))
        {
            if ((await pending.ReadAsync<Waiting>(key, cancel))?.Value is { } waiting
                && waiting.Decided.Caseloads.All(caseload =>
                    Carries(current, caseload) || routed.Contains(RoutedKey(district, caseload.Value))))
            {
                using Activity? span = Traces.Continue("publish plan", waiting.Trace);
                if (await AssembleAsync(waiting.Decided, current, cancel) is { } next)
                {
                    await PublishAsync(district, current?.Revision ?? 0, next, cancel);
                    return;
                }
            }
        }

        if (StoreKey.NumberAt(keys[0], ^1) <= current?.Decision)
        {
            await AnnounceAsync(district, current, cancel);
        }
        else if (keys.Count > DecisionsKept)
        {
            await pending.DeleteAsync(Decisions(district) with { Before = keys[^DecisionsKept] }, cancel);
        }
    }

    private static KeyRange Decisions(string district) => KeyRange.Under("decided", district);

    private static KeyRange Caseloads(string district) => KeyRange.Under("routed", district);

    /// <summary>A stamp begins with the number of the decision that made it.</summary>
    private static string RoutedKey(string district, string stamp) => StoreKey.Of("routed", district, stamp);

    private static bool Carries(PublishedPlan? plan, KeyValuePair<string, string> caseload) =>
        plan?.Caseloads.GetValueOrDefault(caseload.Key) == caseload.Value;

    /// <summary>
    /// A standing week stands for every week of the dates that follow it. A past visit that leaves the plan is no
    /// change: it goes into the record.
    /// </summary>
    private static IReadOnlyList<PlanChange> ChangesOf(Problem problem, Plan before, Plan after) =>
    [
        .. PlanDiff.Between(
            before is { Horizon: null, Tours: [_, ..] } ? DatedStage.KeptIn(problem, before)! : before, after)
            .Where(change => !(change is { Kind: ChangeKinds.Removed, FromDate: { } date }
                && date.ToDateTime(TimeOnly.MinValue).AddMinutes(change.FromStart ?? Limits.DayMinutes) < after.Now)),
    ];

    [LoggerMessage(
        LogLevel.Error, "Decision {Decision} of district {District} breaks the rules {Rules}: not published.")]
    private static partial void LogUnlawful(ILogger logger, long decision, string district, string rules);

    private async Task PublishAsync(string district, long plannedBefore, PublishedPlan plan, CancellationToken cancel)
    {
        bool added = await plans.AddAsync(district, plan, cancel);
        signals.Raise(district);
        if (!added)
        {
            Wake(district);
            return;
        }

        await milestones.PublishedAsync(district, plannedBefore, plan, cancel);
        trimmer.Wake(district);
        await AnnounceAsync(district, plan, cancel);
    }

    /// <summary>
    /// The parts go only after the event is out, so a crash in between leaves a reason to send it again.
    /// </summary>
    private async Task AnnounceAsync(string district, PublishedPlan plan, CancellationToken cancel)
    {
        var published = new PlanPublished(plan.Version, plan.Revision, Payload.Of(plan.Plan.Changes ?? []));
        await bus.PublishAsync(published with { District = district }, cancel);
        await pending.DeleteAsync(Caseloads(district).Through(plan.Decision), cancel);
        await pending.DeleteAsync(Decisions(district).Through(plan.Decision), cancel);
    }

    private async Task<PublishedPlan?> AssembleAsync(
        AssignmentDecided decided, PublishedPlan? current, CancellationToken cancel)
    {
        if (decided.Revision < current?.Revision
            || await log.AtAsync(decided.District, decided.Revision, cancel) is not { } district)
        {
            return null;
        }

        Problem problem = district.State.Problem;
        Plan before = current?.Plan ?? new Plan { Tours = [] };
        ILookup<string, Tour> carried = before.Tours.ToLookup(tour => tour.Operator);
        List<Tour> tours = [];
        foreach (KeyValuePair<string, string> caseload in decided.Caseloads)
        {
            if (Carries(current, caseload))
            {
                tours.AddRange(carried[caseload.Key]);
            }
            else if (await pending.ReadAsync<CaseloadRouted>(RoutedKey(decided.District, caseload.Value), cancel)
                is { } routed)
            {
                tours.AddRange(routed.Value.Tours.As<Plan>().Tours);
            }
            else
            {
                return null;
            }
        }

        Plan outline = decided.Outline.As<Plan>();
        Problem planned = problem.Horizon is null ? problem : problem with { Horizon = outline.Horizon };
        Plan assembled = PlanAssembly.Assemble(
            planned, tours, outline.Unassigned, decided.Model > 0 ? TravelCorrection.InTheTours : null, outline.Missed);
        Plan plan = outline with { Tours = assembled.Tours, Missed = assembled.Missed, Summary = assembled.Summary };
        Roster? earlier = current is null ? null : await current.RosterAsync(decided.District, log, cancel);
        Slice? slice = earlier is null ? null : Succession.Between(earlier.Problem, before, problem, plan);
        if (slice?.IsLawful(plan) != true && PlanChecker.Check(planned, plan, null).BrokenRules is [_, ..] broken)
        {
            string rules = string.Join(", ", broken.Select(rule => rule.Rule).Distinct());
            Meters.Defects.Add(1);
            LogUnlawful(logger, decided.Decision, decided.District, rules);
            return null;
        }

        var view = new DistrictView(decided.District, district, current, null);
        (Plan then, Plan since) = (slice?.Cut(before) ?? before, slice?.Cut(plan) ?? plan);
        if (earlier is not null && before.Horizon is not null)
        {
            await RecordAsync(view, earlier, then, since, cancel);
        }

        return new PublishedPlan
        {
            Version = (current?.Version ?? 0) + 1,
            Revision = decided.Revision,
            PublishedAt = Clock.GetUtcNow(),
            Decision = decided.Decision,
            Model = decided.Model,
            Replanning = decided.Replanning,
            Fallback = decided.Fallback,

            // In the order of the tours, which is how a step is put together again.
            Caseloads = problem.Operators.Select(op => op.Id).Where(decided.Caseloads.ContainsKey)
                .Union(decided.Caseloads.Keys).ToDictionary(op => op, op => decided.Caseloads[op]),
            Plan = plan with { Changes = ChangesOf(planned, then, since) },
            Told = earlier is null || before.Horizon is not null || plan.Horizon is not null
                ? null
                : await ToldAsync(view, earlier, slice, then, since, cancel),
            Roster = new Roster(problem),
        };
    }

    /// <summary>
    /// Keeps the past visits that leave the plan: at the end of a week, or with their patient or operator.
    /// </summary>
    private async Task RecordAsync(DistrictView view, Roster earlier, Plan before, Plan plan, CancellationToken cancel)
    {
        Appointment[] gone =
        [
            .. Appointments.Differences(before, plan).Where(one => one.After is null)
                .Select(one => one.Before!)
                .Where(one => view.District.Erasures.OpenFor(one.Patient) is null),
        ];
        if (gone.Length > 0)
        {
            DateTime now = plan.Now ?? Clock.NowIn(view.Problem.TimeZone);
            Progress progress = await visits.ProgressAsync(view, cancel);
            await record.KeepAsync(
                view.Id,
                gone.Where(one => one.Date < DateOnly.FromDateTime(now) || one.StartsBefore(now)
                        || progress.Of(one.Visit, one.Date)?.CheckIns.Count > 0)
                    .Select(one => Visit.Of(one, earlier.Patients[one.Patient])),
                cancel);
        }
    }

    /// <summary>The two plans are cut to the slice, if there is one. What was told outside it stays.</summary>
    private async Task<List<ToldVisit>?> ToldAsync(
        DistrictView view, Roster earlier, Slice? slice, Plan before, Plan plan, CancellationToken cancel)
    {
        HashSet<string> moved = [];
        await foreach (Change change in log.ChangesAsync(view.Id, view.Plan!.Revision, view.Revision, cancel))
        {
            moved.UnionWith(change.Edits.OfType<PatientMoved>().Select(edit => edit.Patient));
        }

        DateTime now = Clock.NowIn(view.Problem.TimeZone);
        ILookup<bool, ToldVisit> byHeld = (view.Plan.Told ?? []).Where(one => one.Date >= DateOnly.FromDateTime(now))
            .ToLookup(one => slice?.Holds(one.Patient) != false);
        List<ToldVisit> told =
        [
            .. byHeld[false],
            .. ToldVisit.After(view.Plan.With(before, [.. byHeld[true]]), plan, view.Problem, now, IsChosen) ?? [],
        ];
        return told.Count > 0 ? told : null;

        bool IsChosen(string patient, string? op) => moved.Contains(patient)
            || Differ(earlier.Patients.GetValueOrDefault(patient), view.District.FindPatient(patient))
            || (op is not null && Differ(
                earlier.Problem.Operators.FirstOrDefault(one => one.Id == op), view.District.FindOperator(op)));

        static bool Differ<T>(T? then, T? now) => !ReferenceEquals(then, now) && !Payload.AreSame(then, now);
    }

    private sealed record Waiting(AssignmentDecided Decided, string? Trace);
}
