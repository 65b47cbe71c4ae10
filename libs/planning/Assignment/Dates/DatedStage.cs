using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;
using Hhc.Planning.Plans;
using Hhc.Planning.Routing;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Assignment;

/// <summary>
/// The first stage on dates: around an earlier plan where there is one, and else from the usual weeks.
/// </summary>
internal sealed class DatedStage
{
    // The share of the search that goes to the usual weeks, and the point of the cooling that the dates go on from:
    // where every week is one of those, and where they only give a start.
    private const double ExactShare = 0.9;
    private const double ExactCooled = 0.95;
    private const double RoughShare = 0.3;
    private const double RoughCooled = 0.4;

    private readonly Model model;
    private readonly PlanOptions options;
    private readonly EarlierDates earlier;
    private readonly Plan? kept;

    /// <summary>The problem must be valid. A horizon of weeks takes its dates from the options' time.</summary>
    public DatedStage(Problem problem, PlanOptions options, TravelCorrection? correction)
    {
        this.options = options;
        model = new Model(OnDates(problem, options), correction);
        kept = KeptIn(model.Problem, options.Keep);
        earlier = new EarlierDates(model, kept ?? new Plan { Tours = [] }, options.Now);
    }

    /// <summary>
    /// The problem with the dates of its horizon. One of weeks goes back to Monday only as far as the kept plan does:
    /// nobody has missed the visits of the days before there was a plan.
    /// </summary>
    /// <exception cref="ArgumentException">They depend on the time, and the options have none.</exception>
    public static Problem OnDates(Problem problem, PlanOptions options)
    {
        if (problem.Horizon?.Weeks is null)
        {
            return problem;
        }

        var today = DateOnly.FromDateTime(options.Now ?? throw new ArgumentException(
            "A horizon of weeks rolls on with today, so the options must say when Now is.", nameof(options)));
        DateOnly kept = options.Keep?.Horizon?.Starts ?? options.Keep?.Tours.Min(tour => tour.Date) ?? today;
        int first = Math.Clamp(kept.DayNumber, today.Monday().DayNumber, today.DayNumber);
        return problem with { Horizon = problem.Horizon.On(today) with { Starts = DateOnly.FromDayNumber(first) } };
    }

    /// <summary>A plan to keep, on the dates and with the needs of a problem that has dates; else as it is.</summary>
    public static Plan? KeptIn(Problem problem, Plan? keep) =>
        problem.Horizon is { } horizon && keep is not null ? VisitIds.Aligned(problem, Dated(keep, horizon)) : keep;

    /// <summary>As much of the earlier plan as is lawful, with nothing placed anew.</summary>
    public Snapshot Load() => earlier.Load();

    public (Snapshot Found, long Steps) Search(Freedom freedom, Budget budget, CancellationToken cancel)
    {
        if (earlier.Visits.Count + earlier.Facts.Length == 0)
        {
            return FromUsualWeeks(budget, cancel);
        }

        earlier.Suggest(Repeated());
        Snapshot loaded = earlier.Load();
        DatedPromises.Make(loaded, earlier, freedom);
        loaded = Restore(DatedHope.Mark(new Snapshot(model, loaded.Tours)));
        var start = new StartingPoint([], freedom);
        return AssignmentStage.Improve(loaded, start.IsKept, start.Room, options, budget, cancel);
    }

    public Plan PlanOf(Snapshot found, long steps)
    {
        Plan plan = new DatedAssembly(found, earlier).Plan();
        return OptionalCare.Explained(found, plan) with
        {
            Method = AssignmentStage.MethodOf(options, steps),
            Changes = kept is null ? null : PlanDiff.Between(kept, plan),
        };
    }

    /// <summary>A standing week that is kept stands for every week.</summary>
    private static Plan Dated(Plan plan, Horizon horizon) => plan.Tours.All(tour => tour.Date is not null)
        ? plan
        : new Plan
        {
            Horizon = horizon,
            Tours =
            [
                .. from date in horizon.Dates
                   from tour in plan.Tours
                   where tour.Day == date.Weekday()
                   select tour with { Date = date },
            ],
        };

    private (Snapshot Found, long Steps) FromUsualWeeks(Budget budget, CancellationToken cancel)
    {
        (long steps, double cooled, double done) = (0, 0, 0);
        if (UsualWeeks.Of(model) is { Model.Patients.Length: > 0 } usual)
        {
            (done, cooled) = usual.IsExact ? (ExactShare, ExactCooled) : (RoughShare, RoughCooled);
            Snapshot empty = Snapshot.Empty(usual.Model);
            (Snapshot found, steps) = AssignmentStage.Improve(
                usual.Model.IsDated ? DatedHope.Mark(empty) : empty, false, RoomPolicy.Never, Reporting(0, done, 0),
                budget.Share(done), cancel);
            earlier.Suggest(usual.Unrolled(Timetable.Of(found)));
        }

        (Snapshot best, long more) = AssignmentStage.Improve(
            DatedHope.Mark(earlier.Load()), false, RoomPolicy.Never, Reporting(done, 1, steps),
            budget with { Steps = Math.Max(0, budget.Steps - steps) }, cancel, cooled);
        return (best, steps + more);
    }

    private PlanOptions Reporting(double from, double to, long steps) =>
        options with { Progress = options.Progress is { } all ? new Stretch(all, from, to, steps) : null };

    /// <summary>
    /// Dates that the earlier plan did not reach start from its last weeks, where the rota is the same.
    /// </summary>
    private IEnumerable<Tour> Repeated()
    {
        DateOnly last = kept!.Horizon?.Ends ?? kept.Tours.Max(tour => tour.Date!.Value);
        DateOnly first = kept.Horizon?.Starts ?? kept.Tours.Min(tour => tour.Date!.Value);
        int period = 7 * UsualWeeks.PeriodOf(model.Problem);
        period = period > last.DayNumber - first.DayNumber + 1 ? 7 : period;
        foreach (Tour tour in kept.Tours.Where(tour => tour.Date > last.AddDays(-period)))
        {
            Stop[] stops = [.. tour.Stops.Where(stop => !stop.Locked)
                .Select(stop => new Stop(stop.Patient, stop.Need, stop.Start))];
            for (DateOnly date = tour.Date!.Value.AddDays(period); date <= model.Problem.Horizon!.Last;
                date = date.AddDays(period))
            {
                yield return tour with { Date = date, Stops = stops };
            }
        }
    }

    /// <summary>
    /// A told visit that has lost its place looks for another at its time, then at any time that day, and only then
    /// on any day.
    /// </summary>
    private Snapshot Restore(Snapshot snapshot)
    {
        bool IsLacking(EarlierVisit visit) =>
            Bits.Has(visit.Course.Possible & ~snapshot.Ledger.Made(visit.Need), visit.Day);
        List<EarlierVisit> owed = earlier.Visits.FindAll(visit => visit.IsDisplaced && IsLacking(visit));
        foreach (bool holdsTime in (bool[])[true, false])
        {
            owed.ForEach(visit => visit.Course.Owed |= visit.Bit);
            owed.ForEach(visit => earlier.HoldTime(visit, holdsTime));
            if (owed.Count > 0)
            {
                // Each is offered to every operator, but only the patients concerned are placed.
                var part = new Part([.. Enumerable.Range(0, model.Operators.Length)], []);
                Worker worker = new Worker(model, new Prices(model, model.Problem.Policy.Objective))
                    .Load(snapshot, part, (ulong)options.Seed);
                snapshot = new Snapshot(model, new Greedy(AssignmentStage.AdmissionCooling, RoomPolicy.Never)
                    .Fill(worker, owed.Select(visit => visit.Need.Patient).Distinct()));
            }

            owed = owed.FindAll(IsLacking);
        }

        owed.ForEach(visit => visit.Course.Owed &= ~visit.Bit);
        return snapshot;
    }

    /// <summary>Reports a search as one stretch of a longer one.</summary>
    private sealed class Stretch(
        IProgress<PlanProgress> all, double from, double to, long steps) : IProgress<PlanProgress>
    {
        public void Report(PlanProgress value) =>
            all.Report(value with { Done = double.Lerp(from, to, value.Done), Steps = steps + value.Steps });
    }
}
