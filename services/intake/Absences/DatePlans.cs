using Hhc.Exchange.Exports;
using Hhc.Planning.Absences;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Absences;

/// <summary>
/// Gives the plans of dates. One is made again only when its district or the standing week has moved on, and then
/// around the stored one, so every replica gives the same answer and a cover that was told stays.
/// </summary>
internal sealed class DatePlans(DateShelf shelf, DistrictReader reader, Acquaintances acquaintances, TimeProvider clock)
{
    /// <summary>So many days from today are planned without being asked for.</summary>
    public const int DaysWatched = 8;

    /// <summary>Says which date is today.</summary>
    public TimeProvider Clock => clock;

    private const int DaysAhead = 366;

    /// <summary>A patient knows the substitutes of so many days before and after.</summary>
    private const int DaysRemembered = 7;

    private const string NoZone = "The district has no known time zone, so the server's clock says what is finished.";

    private readonly DistrictCache<SemaphoreSlim> turns = new();

    /// <exception cref="Refusal">The date has no plan, and cannot be given one.</exception>
    public async Task<DatePlan> RequireAsync(DistrictView view, DateOnly date, CancellationToken cancel) =>
        await FindAsync(view, date, cancel) ?? throw new Refusal(
            view.Plan is null ? ErrorType.NoPlanYet : ErrorType.NotFound, "date", view.Plan is null
            ? "The first plan is not ready. GET plan?wait=30 waits for it."
            : $"Dates are planned from today to {DaysAhead} days ahead, and those that were planned are kept for "
                + $"{AbsenceEdits.DaysKept} days.");

    /// <summary>Up to date with the view. A past date stays as it last was, and is null if it had none.</summary>
    public async Task<DatePlan?> FindAsync(DistrictView view, DateOnly date, CancellationToken cancel)
    {
        // Every open page asks after a change, and one of them is enough to do the work.
        SemaphoreSlim turn = turns.GetOrAdd(view.Id, () => new SemaphoreSlim(1));
        await turn.WaitAsync(cancel);
        try
        {
            return await RefreshAsync(view, date, cancel);
        }
        finally
        {
            turn.Release();
        }
    }

    /// <summary>Of so many days from the first, the plans of those that have an absence or had a plan before.</summary>
    public async Task<List<DatePlan>> SpanAsync(DistrictView view, DateOnly first, int days, CancellationToken cancel)
    {
        IEnumerable<DateOnly> stored = await shelf.DatesAsync(view.Id, first, days, cancel);
        List<DatePlan> plans = [];
        Plan standing = view.Plan?.Plan ?? new Plan { Tours = [] };
        foreach (DateOnly date in stored.Union(Dates.WithAbsences(view.Problem, standing, first, days)).Order())
        {
            if (await FindAsync(view, date, cancel) is { } plan)
            {
                plans.Add(plan);
            }
        }

        return plans;
    }

    public Task<List<DatePlan>> WatchedAsync(DistrictView view, CancellationToken cancel) =>
        SpanAsync(view, clock.TodayIn(view.Problem.TimeZone), DaysWatched, cancel);

    private async Task<DatePlan?> RefreshAsync(DistrictView view, DateOnly date, CancellationToken cancel)
    {
        while (true)
        {
            Stored<DatePlan>? stored = await shelf.ReadAsync(view.Id, date, cancel);
            DatePlan? told = stored?.Value;
            if (told?.Revision > view.Revision || told?.PlanVersion > view.Plan?.Version)
            {
                // Whoever wrote it knew more of the district.
                view = await reader.RequireAsync(view.Id, cancel);
            }

            DateTime now = clock.NowIn(view.Problem.TimeZone);
            int ahead = date.DayNumber - DateOnly.FromDateTime(now).DayNumber;
            if (view.Plan is not { } week || ahead is < 0 or > DaysAhead
                || (told?.Revision == view.Revision && told.PlanVersion == week.Version))
            {
                return told;
            }

            double? time = ahead > 0 ? null : Math.Floor(now.TimeOfDay.TotalMinutes);
            (Plan plan, Undo undo) = await Undo.PlanAsync(
                view.Problem, week.Plan, date, time ?? 0, told, kept => SolveAsync(view, date, time, kept, cancel));
            if (told is null && ahead > 0 && !Dates.WithAbsences(view.Problem, week.Plan, date, 1).Any())
            {
                return new DatePlan(date, 0, view.Revision, week.Version, 0, plan);
            }

            // An erasure rewrites the stored plans once a newer week covers it, and would miss one stored after that.
            DistrictView latest = await reader.RequireAsync(view.Id, cancel);
            if (latest.Plan?.Version > week.Version
                && latest.District.Erasures.Revisions.Any(erasure => erasure > week.Revision))
            {
                view = latest;
                continue;
            }

            long version = (told?.Version ?? 0) + (told?.SaysTheSameAs(plan) == true ? 0 : 1);
            var next = new DatePlan(date, version, view.Revision, week.Version, told?.Announced ?? 0, plan)
            {
                Undo = undo,
            };
            if (await shelf.WriteAsync(view.Id, stored, next, cancel))
            {
                return next;
            }
        }
    }

    private async Task<Plan> SolveAsync(
        DistrictView view, DateOnly date, double? now, Plan kept, CancellationToken cancel)
    {
        bool needsCover = (view.Problem.Absences ?? []).Any(one => one.Operator is not null && one.On(date).HasValue);
        List<DatePlan> near = needsCover
            ? await shelf.ListAsync(view.Id, date.AddDays(-DaysRemembered), (2 * DaysRemembered) + 1, cancel)
            : [];
        var options = new CoverOptions
        {
            Date = date,
            Now = now,
            Keep = [.. near.Where(one => one.Date != date).Select(one => one.Plan), kept],
            History = needsCover || now is not null ? await acquaintances.ToursAsync(view, cancel) : [],
        };

        using var solving = new Solving("cover");
        Plan plan = CoverPlanner.Solve(view.Problem, view.Plan!.Plan, options, cancel);
        bool isGuess = now is not null && (view.Problem.TimeZone is not { } zone || TimeZones.Fault(zone) is not null);
        return isGuess ? plan with { Warnings = [.. plan.Warnings, NoZone] } : plan;
    }
}
