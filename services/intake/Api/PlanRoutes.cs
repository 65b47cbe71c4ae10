using System.Globalization;
using System.Net.ServerSentEvents;
using System.Runtime.CompilerServices;
using System.Text;
using Hhc.Infra.Hosting;
using Hhc.Services.Intake.Absences;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Plans;
using Hhc.Services.Intake.Visits;

namespace Hhc.Services.Intake.Api;

internal sealed record PlanList(IReadOnlyList<PlanVersion> Plans, string? Next = null);

/// <summary>Published plans: the current one, earlier ones, and new ones as they come.</summary>
internal static class PlanRoutes
{
    private const double UsualWaitSeconds = 10;
    private const double LongestWaitSeconds = 600;
    private const long HeartbeatMilliseconds = 10_000;

    public static void MapPlans(this RouteGroupBuilder routes)
    {
        routes.MapGet("{d}/plan", CurrentAsync).WithName("getPlan")
            .Gives<PlanBody>("Gives the current plan, or waits for one that covers a revision");
        routes.MapGet("{d}/plans", ListAsync).WithName("listPlans")
            .Gives<PlanList>("Lists the last versions and what changed in each, newest first");
        routes.MapGet("{d}/plans/{version}", EarlierAsync).WithName("getPlanVersion")
            .Gives<PlanBody>("Gives one version of the plan");
        routes.MapGet("{d}/events", StreamAsync).WithName("streamEvents")
            .Gives<string>("Streams the events plan, status, date, visits and heartbeat", "text/event-stream");
    }

    /// <summary>The district once its plan covers a revision, or after a wait for its first plan.</summary>
    /// <exception cref="Refusal">No plan covers that revision in time.</exception>
    public static async Task<DistrictView> CoveringAsync(
        string d, string? revision, string? wait, DistrictReader reader, CancellationToken cancel)
    {
        long? wanted = Requests.Whole(nameof(revision), revision);
        double seconds =
            Requests.Number(nameof(wait), wait, 0, LongestWaitSeconds) ?? (wanted is null ? 0 : UsualWaitSeconds);
        DistrictView view =
            await reader.PlannedAsync(d, one => Answers(one, wanted), TimeSpan.FromSeconds(seconds), cancel);
        return wanted is null || view.Plan?.Revision >= wanted
            ? view
            : throw new Refusal(408, nameof(revision), $"No plan covers revision {wanted} yet: the district is at "
                + $"{view.Revision}, and its plan at {view.Plan?.Revision ?? 0}.");
    }

    private static async Task<IResult> CurrentAsync(
        string d, string? revision, string? wait, DistrictReader reader, CancellationToken cancel) =>
        (await CoveringAsync(d, revision, wait, reader, cancel)).Plan
        ?? throw new Refusal(ErrorType.NoPlanYet, "wait", "The first plan is not ready. Add ?wait=30 to wait for it.");

    /// <summary>Who waits for a replan's own revision wants its result, not an admission that overtook it.</summary>
    private static bool Answers(DistrictView view, long? revision) =>
        view.Plan is { } plan && plan.Revision >= (revision ?? 0)
        && !(plan.Replanning && revision == view.District.LastReplan?.Revision);

    private static async Task<IResult> ListAsync(
        string d, string? limit, string? after, DistrictReader reader, PlanShelf plans, CancellationToken cancel)
    {
        var paging = Paging.Of(limit, after, usual: 30, most: PlanShelf.VersionsKept);
        long newest = (await reader.RequireAsync(d, cancel)).Plan?.Version ?? 0;
        long version = Math.Min(newest, paging.AfterNumber - 1 ?? newest);
        List<PlanVersion> found = [];
        while (version > 0 && found.Count <= paging.Limit && await plans.VersionAsync(d, version--, cancel) is { } one)
        {
            found.Add(one);
        }

        (IReadOnlyList<PlanVersion> page, string? next) = paging.Cut(found, one => $"{one.Version}");
        return Requests.Json(new PlanList(page, next));
    }

    private static async Task<IResult> EarlierAsync(
        string d, string version, DistrictReader reader, PlanShelf plans, CancellationToken cancel)
    {
        await reader.RequireAsync(d, cancel);
        return await plans.FindAsync(d, Requests.Whole(nameof(version), version)!.Value, cancel)
            ?? throw new Refusal(
                404, nameof(version), $"There is no such version. The last {PlanShelf.VersionsKept} are kept.");
    }

    private static async Task<IResult> StreamAsync(
        string d,
        HttpContext context,
        DistrictReader reader,
        PlanShelf plans,
        DatePlans dates,
        VisitLog visits,
        Signals signals,
        IHostApplicationLifetime host,
        TimeProvider clock)
    {
        const string resume = "Last-Event-ID";
        long newest = (await reader.RequireAsync(d, context.RequestAborted)).Plan?.Version ?? 0;
        long seen = Requests.Whole(resume, context.Request.Headers[resume]) ?? newest - 1;
        seen = Math.Max(0, Math.Clamp(seen, newest - PlanShelf.VersionsKept, newest));
        long heard = await visits.LastAsync(d, context.RequestAborted);
        context.Response.Headers["X-Accel-Buffering"] = "no";
        return TypedResults.ServerSentEvents(Events(context.RequestAborted));

        async IAsyncEnumerable<SseItem<string>> Events([EnumeratorCancellation] CancellationToken cancel)
        {
            DistrictSummary? told = null;
            HashSet<DatePlanned> dated = [];
            long beat = clock.Milliseconds();
            while (!cancel.IsCancellationRequested && !host.ApplicationStopping.IsCancellationRequested)
            {
                Task next = signals.Next(d);
                if (await reader.FindAsync(d, cancel) is not { District.IsDeleted: false } view)
                {
                    yield break;
                }

                while (seen < view.Plan?.Version)
                {
                    if (await plans.VersionAsync(d, ++seen, cancel) is { } version)
                    {
                        string id = seen.ToString(CultureInfo.InvariantCulture);
                        yield return Event("plan", version) with { EventId = id };
                    }
                }

                while (view.Problem.Horizon is not null
                    && await visits.AfterAsync(d, heard, Paging.Usual, cancel) is [_, ..] news)
                {
                    foreach (VisitsChanged changed in news)
                    {
                        heard = changed.Number;
                        yield return Event("visits", changed);
                    }
                }

                if (view.Summary != told)
                {
                    yield return Event("status", told = view.Summary);
                    DatePlanned[] now = [.. (await dates.WatchedAsync(view, cancel)).Select(one => one.ToEvent(d))];
                    foreach (DatePlanned planned in now.Except(dated))
                    {
                        yield return Event("date", planned);
                    }

                    dated = [.. now];
                }

                if (clock.Milliseconds() - beat >= HeartbeatMilliseconds)
                {
                    beat = clock.Milliseconds();
                    yield return new SseItem<string>("{}", "heartbeat");
                }

                await signals.WaitAsync(next, cancel);
            }
        }
    }

    private static SseItem<string> Event<T>(string name, T data) =>
        new(Encoding.UTF8.GetString(Payload.BytesOf(data)), name);
}
