using Hhc.Exchange.Exports;
using Hhc.Planning.Absences;
using Hhc.Planning.Live;
using Hhc.Planning.Thesis;
using Hhc.Planning.Validation;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Files;
using Hhc.Services.Intake.Monitoring;
using Hhc.Services.Intake.Outbox;
using Hhc.Services.Intake.Plans;
using Hhc.Services.Intake.Visits;

namespace Hhc.Services.Intake.Districts;

/// <summary>
/// The one way to change a district. Any number of edits make one revision, applied whole or not at all.
/// </summary>
internal sealed class DistrictWriter(
    ChangeLog log,
    PlanShelf plans,
    VisitLog visits,
    Relay relay,
    Signals signals,
    LiveRoads roads,
    DistrictSize size,
    Milestones milestones,
    TimeProvider clock)
{
    /// <summary>Gives the district's revision once the edits are durable.</summary>
    /// <param name="id">The district.</param>
    /// <param name="caller">Who changes it.</param>
    /// <param name="decide">Gives the edits for the district as it is: none where it is already as asked.</param>
    /// <param name="cancel">Stops the wait for a turn.</param>
    /// <param name="subject">
    /// Gives the path, in the changed problem, of the one person that the request's body is.
    /// </param>
    /// <param name="condition">Is held against the very revision that the edits follow.</param>
    /// <exception cref="Refusal">There is no such district, or it would no longer be a valid problem.</exception>
    public async Task<long> WriteAsync(
        string id,
        Caller caller,
        Func<District, IEnumerable<Edit>> decide,
        CancellationToken cancel,
        Func<Problem, string>? subject = null,
        Precondition? condition = null)
    {
        District known = await log.CurrentAsync(id, cancel) ?? throw Refusal.NoDistrict(id);
        ProgressNoted? progress = await ProgressAsync(id, known, cancel);
        return await roads.AppendAsync(
            id,
            district => FirstStored.Complete(
                decide(district), district.State.Problem, clock.TodayIn(district.State.Problem.TimeZone)),
            subject,
            complete => AppendAsync(id, caller, complete, subject, condition, progress, cancel),
            cancel);
    }

    /// <summary>The same for the request of a <see cref="Conditional"/> route, under its If-Match.</summary>
    public Task<long> WriteAsync(
        string id,
        HttpContext request,
        Func<District, IEnumerable<Edit>> decide,
        Func<Problem, string>? subject = null) =>
        WriteAsync(id, request.Caller(), decide, request.RequestAborted, subject, Precondition.Of(request));

    /// <summary>Creates a district, or replaces it whole.</summary>
    public async Task<Replacement> DefineAsync(
        string id,
        Caller caller,
        Problem problem,
        ReplanRule replan,
        CancellationToken cancel,
        Precondition? condition = null)
    {
        District? known = await log.CurrentAsync(id, cancel);
        size.Require(known?.State.Problem, problem);
        problem = await roads.FoundAsync(id, problem, cancel);
        (Problem before, Problem next) = (problem, problem);
        long revision =
            await AppendAsync(id, caller, Decide, null, condition, await ProgressAsync(id, known, cancel), cancel);
        return Replacement.Of(revision, before, next);

        // A platform that knows nothing of absences must not wipe those that a coordinator has recorded.
        IEnumerable<Edit> Decide(District district)
        {
            before = district.State.Problem;
            next = FirstStored.Complete(
                problem.WithAbsences(problem.Absences ?? before.Absences), before, clock.TodayIn(problem.TimeZone));
            return district.State.Revision > 0 && district.State.Replan == replan && Payload.AreSame(before, next)
                ? []
                : [new DistrictDefined(Payload.Of(next), replan)];
        }
    }

    /// <summary>Refuses a problem that is not valid, by the rules of the command line.</summary>
    public static void Require(Problem problem, string? subject)
    {
        IReadOnlyList<Fault> faults = ProblemValidator.Validate(problem);
        if (faults.Count > 0 || (faults = [.. ModelRules.AgainstLiveDistricts(problem)]).Count > 0)
        {
            throw new Refusal(400, [.. faults.Select(fault => new FieldError(Within(fault.Path), fault.Message))]);
        }

        string Within(string path) => subject is not null && path.StartsWith(subject, StringComparison.Ordinal)
            ? path[subject.Length..].TrimStart('.')
            : path;
    }

    /// <summary>
    /// Whether a change of a few patients is valid. No rule ties one patient to another, so the rest need no look.
    /// </summary>
    private static bool IsValidChangeOfPatients(Problem before, Problem after) =>
        after with { Patients = before.Patients } == before
        && after with { Patients = after.Patients.Beyond(before.Patients), Absences = null } is var changed
        && ProblemValidator.Validate(changed).Count == 0 && !ModelRules.AgainstLiveDistricts(changed).Any();

    private async Task<ProgressNoted?> ProgressAsync(string id, District? district, CancellationToken cancel) =>
        district?.State.Problem.Horizon is null
            ? null
            : await visits.NotedAsync(
                new DistrictView(id, district, await plans.LatestAsync(id, cancel), null), cancel);

    private async Task<long> AppendAsync(
        string id,
        Caller caller,
        Func<District, IEnumerable<Edit>> decide,
        Func<Problem, string>? subject,
        Precondition? condition,
        ProgressNoted? progress,
        CancellationToken cancel)
    {
        (long revision, Change? change) = await log.AppendAsync(id, caller.Name, Unrepeated, Judge, cancel);
        if (change is not null)
        {
            relay.Send(id, revision, revision);
            signals.Raise(id);
            milestones.Accepted(id, change);
        }

        return revision;

        IReadOnlyList<Edit> Unrepeated(District district)
        {
            List<Edit> edits = [.. decide(district)];
            if (district.IsDeleted && edits is not ([] or [ErasuresSealed, ..]))
            {
                throw Refusal.Deleted(id);
            }

            condition?.Require(district, edits);
            bool isRepeat = edits.TrueForAll(edit => edit is ReplanRequested or PatientMoved)
                && District.RequestDigest(edits) == district.LastRequest;
            bool movesVisits = edits.Exists(edit => edit is not (HistoryChanged or ErasuresSealed or ReplanRequested));
            return isRepeat ? [] : progress is not null && movesVisits ? [.. edits, progress] : edits;
        }

        void Judge(District before, District after)
        {
            if (!ReferenceEquals(before.State.Problem, after.State.Problem))
            {
                if (after.Erasures.Open.FirstOrDefault(one => after.FindPatient(one.Patient) is not null) is { } open)
                {
                    throw new Refusal(ErrorType.Erased, "id", $"Patient {Wording.Quote(open.Patient)} is being erased. "
                        + $"The id can be used again once the erasure of revision {open.Revision} is complete.");
                }

                size.Require(before.State.Problem, after.State.Problem);
                if (!IsValidChangeOfPatients(before.State.Problem, after.State.Problem))
                {
                    Require(after.State.Problem, subject?.Invoke(after.State.Problem));
                }
            }
        }
    }
}
