using Hhc.Exchange.Exports;
using Hhc.Planning.Absences;
using Hhc.Planning.Plans;
using Hhc.Planning.Travel;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Plans;

namespace Hhc.Services.Intake.Absences;

/// <summary>
/// Gives the plans of single dates. For a standing week the assigner makes one again only when the district or the week
/// has moved on, and then around the stored one, so every replica gives the same answer and a cover that was told
/// stays.
/// </summary>
internal sealed class DatePlans(
    DateShelf shelf, DistrictReader reader, Acquaintances acquaintances, EventBus bus, TimeProvider clock)
{
    /// <summary>So many days from today are planned without being asked for.</summary>
    public const int DaysWatched = 8;

    /// <summary>Says which date is today.</summary>
    public TimeProvider Clock => clock;

    private const int DaysAhead = 366;

    /// <summary>A patient knows the substitutes of so many days before and after.</summary>
    private const int DaysRemembered = 7;

    private const string NoZone = "The district has no known time zone, so the server's clock says what is finished.";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(15);

    private readonly DistrictCache<SemaphoreSlim> turns = new();

    /// <exception cref="Refusal">The date has no plan, and cannot be given one.</exception>
    public async Task<DatePlan> RequireAsync(DistrictView view, DateOnly date, CancellationToken cancel) =>
        await FindAsync(view, date, cancel) ?? throw new Refusal(
            view.Plan is null ? ErrorType.NoPlanYet : ErrorType.NotFound, "date", view.Plan is null
            ? "The first plan is not ready. GET plan?wait=30 waits for it."
            : view.Plan.Plan.Horizon is { } dates ? $"The plan has the dates from {dates.First:O} to {dates.Last:O}."
            : $"Dates are planned from today to {DaysAhead} days ahead, and those that were planned are kept for "
                + $"{AbsenceEdits.DaysKept} days.");

    /// <summary>Up to date with the view. A past date stays as it last was, and is null if it had none.</summary>
    public async Task<DatePlan?> FindAsync(DistrictView view, DateOnly date, CancellationToken cancel)
    {
        if (view.Plan?.Plan.Horizon is not null)
        {
            return await CutAsync(view, date, cancel);
        }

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

    /// <summary>
    /// Of so many days from the first, those that have an absence, hold a told visit or had a plan before. A dated plan
    /// has no such exceptions.
    /// </summary>
    public async Task<IEnumerable<DateOnly>> UnusualAsync(
        DistrictView view, DateOnly first, int days, CancellationToken cancel) =>
        view.Problem.Horizon is not null || view.Plan?.Plan.Horizon is not null
            ? []
            : (await shelf.DatesAsync(view.Id, first, days, cancel))
                .Union(ToldVisit.DatesOf(view.Plan).Where(date => date >= first && date < first.AddDays(days)))
                .Union(Dates.WithAbsences(view.Problem, view.Plan?.Plan ?? new Plan { Tours = [] }, first, days))
                .Order();

    /// <summary>The plans of those dates. While the assigner is away, they are as they were last told.</summary>
    public async Task<List<DatePlan>> SpanAsync(DistrictView view, DateOnly first, int days, CancellationToken cancel)
    {
        (List<DatePlan?> plans, bool isAway) = ([], false);
        foreach (DateOnly date in await UnusualAsync(view, first, days, cancel))
        {
            try
            {
                plans.Add(isAway ? await StoredAsync(date) : await FindAsync(view, date, cancel));
            }
            catch (BusException)
            {
                isAway = true;
                plans.Add(await StoredAsync(date));
            }
        }

        return [.. plans.OfType<DatePlan>()];

        async Task<DatePlan?> StoredAsync(DateOnly date) => (await shelf.ReadAsync(view.Id, date, cancel))?.Value;
    }

    public Task<List<DatePlan>> WatchedAsync(DistrictView view, CancellationToken cancel) =>
        SpanAsync(view, clock.TodayIn(view.Problem.TimeZone), DaysWatched, cancel);

    /// <summary>
    /// The visits of the next dates that another standing week would leave with nobody. It stores nothing.
    /// </summary>
    public async Task<List<UncoveredVisit>> UncoveredByAsync(DistrictView view, Plan week, CancellationToken cancel)
    {
        List<UncoveredVisit> found = [];
        if (view.Plan is not { Plan.Horizon: null } current)
        {
            return found;
        }

        DateTime now = clock.NowIn(view.Problem.TimeZone);
        DateOnly today = DateOnly.FromDateTime(now);
        DistrictView then =
            view with { Plan = current.With(week, ToldVisit.After(current, week, view.Problem, now, (_, _) => false)) };
        Dictionary<DateOnly, DatePlan> watched = (await WatchedAsync(view, cancel)).ToDictionary(plan => plan.Date);
        foreach (DateOnly date in watched.Keys.Union(ToldVisit.DatesOf(then.Plan)).Order())
        {
            DatePlan? told = watched.GetValueOrDefault(date);
            (Plan plan, _) = await PlanAsync(then, date, now, told, cancel);
            found.AddRange(plan.Cover!.Uncovered
                .ExceptBy((told?.Plan.Cover!.Uncovered ?? []).Select(one => (one.Patient, one.Need)),
                    one => (one.Patient, one.Need))
                .Select(one => new UncoveredVisit(one.Patient, one.Need, date, one.Reason!, one.Detail!)));
        }

        return found;
    }

    /// <summary>One date of a dated plan, in the form of a standing week's.</summary>
    private async Task<DatePlan?> CutAsync(DistrictView view, DateOnly date, CancellationToken cancel)
    {
        PublishedPlan whole = view.Plan!;
        if (date < whole.Plan.Horizon!.First || date > whole.Plan.Horizon.Last)
        {
            return null;
        }

        MissedVisit[] missed = [.. whole.Plan.Missed.Where(visit => visit.Date == date)];
        Problem problem = (await reader.RosterAsync(view, cancel)).Problem;
        Plan day = PlanAssembly.Assemble(
            problem with { Horizon = new Horizon { Starts = date, Ends = date } },
            whole.Plan.Tours.Where(tour => tour.Date == date),
            [],
            TravelCorrection.InTheTours,
            missed);
        var cover = new Cover
        {
            Date = date,
            Uncovered =
            [
                .. missed.Select(one =>
                    new DatedVisit(one.Patient, one.Need) { Reason = one.Reason, Detail = one.Detail }),
            ],
        };
        return new DatePlan(
            date, whole.Version, whole.Revision, whole.Version, whole.Version, day with { Cover = cover });
    }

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
            if (view is not { Plan: { Plan.Horizon: null } week, Problem.Horizon: null } || ahead is < 0 or > DaysAhead
                || (told?.Revision == view.Revision && told.PlanVersion == week.Version))
            {
                return told;
            }

            (Plan plan, Undo undo) = await PlanAsync(view, date, now, told, cancel);
            if (told is null && ahead > 0 && !Dates.WithAbsences(view.Problem, week.Plan, date, 1).Any()
                && !ToldVisit.DatesOf(week).Contains(date))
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

    private Task<(Plan Plan, Undo Undo)> PlanAsync(
        DistrictView view, DateOnly date, DateTime now, DatePlan? told, CancellationToken cancel)
    {
        double? time = date > DateOnly.FromDateTime(now) ? null : Math.Floor(now.TimeOfDay.TotalMinutes);
        return Undo.PlanAsync(
            view.Problem, view.Plan!, date, time ?? 0, told, kept => AskAsync(view, date, time, kept, cancel));
    }

    private async Task<Plan> AskAsync(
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

        var question = new CoverAsked(
            view.Revision,
            Payload.Of(ToldVisit.WeekOn(view.Plan!, date) with { Changes = null }),
            Payload.Of(view.Problem.Absences ?? []),
            Payload.Of(options));
        CoverGiven? given = await bus.IsReadAsync(Queues.Questions, cancel)
            ? await bus.AskAsync<CoverAsked, CoverGiven>(question with { District = view.Id }, Patience, cancel)
            : null;
        Plan plan = given?.Plan?.As<Plan>() ?? throw new BusException(
            "The assigner, which plans dates, is not running or has not caught up.", new TimeoutException());
        bool isGuess = now is not null && (view.Problem.TimeZone is not { } zone || TimeZones.Fault(zone) is not null);
        return isGuess ? plan with { Warnings = [.. plan.Warnings, NoZone] } : plan;
    }
}
