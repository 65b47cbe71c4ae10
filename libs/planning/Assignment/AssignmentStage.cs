using Hhc.Planning.Engine;
using Hhc.Planning.Estimation;
using Hhc.Planning.Plans;
using Hhc.Planning.Routing;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Assignment;

/// <summary>
/// The first stage: chooses every visit's operator and day, keeping a real tour for each shift as it goes.
/// </summary>
internal static class AssignmentStage
{
    /// <summary>
    /// The share of the cooling whose balance an admission is priced by. Its soft maximum is still wide, which leaves
    /// the busier operators room for the admissions that follow.
    /// </summary>
    public const double AdmissionCooling = 0.3;

    /// <summary>
    /// A timed search ends after this many steps times the square of the needs that it is free to move.
    /// </summary>
    private const double AmpleSteps = 3000;

    /// <summary>The problem must be valid. The plan is whole and lawful, with clock times and reasons.</summary>
    public static Plan Run(
        Problem problem,
        PlanOptions options,
        TravelCorrection? correction,
        CancellationToken cancel,
        StartingPoint? start = null)
    {
        Budget budget = Budget.Of(options);
        if (problem.Horizon is not null)
        {
            Plan? keep = options.Keep ?? (start is null ? null : new Plan { Tours = start.Tours });
            var dated = new DatedStage(problem, options with { Keep = keep }, correction);
            (Snapshot dates, long made) = dated.Search(start?.Freedom ?? Freedom.None, budget, cancel);
            return dated.PlanOf(dates, made);
        }

        (Snapshot found, long steps) = Search(new Model(problem, correction), options, budget, start, cancel);
        return PlanOf(found, options, steps, start is { IsKept: true } ? start.Tours : null);
    }

    public static (Snapshot Found, long Steps) Search(
        Model model, PlanOptions options, Budget budget, StartingPoint? start, CancellationToken cancel)
    {
        start ??= options.Keep is { } keep ? new StartingPoint(keep.Tours, Freedom.None) : null;
        Snapshot loaded = Hope.Mark(start?.Load(model) ?? Snapshot.Empty(model));
        return Improve(loaded, start is { IsKept: true }, start?.Room ?? RoomPolicy.Never, options, budget, cancel);
    }

    /// <summary>Places whoever is waiting in a lawful snapshot, and searches on from there.</summary>
    /// <param name="loaded">The start.</param>
    /// <param name="keeping">Whether its tours are to change no more than the waiting patients make them.</param>
    /// <param name="room">When a waiting patient may push others to other days.</param>
    /// <param name="options">For the seed and the progress.</param>
    /// <param name="budget">What may be spent.</param>
    /// <param name="cancel">Ends the search early.</param>
    /// <param name="cooled">The point of the cooling that the start has reached already.</param>
    public static (Snapshot Found, long Steps) Improve(
        Snapshot loaded, bool keeping, RoomPolicy room, PlanOptions options, Budget budget, CancellationToken cancel,
        double cooled = 0)
    {
        Model model = loaded.Model;
        int[] waiting = loaded.Waiting;
        if (model.Operators.Length == 0 || (keeping && waiting.Length == 0))
        {
            return (loaded, 0);
        }

        Foresight.Lean(loaded, room == RoomPolicy.WhenWorthIt ? waiting : []);
        var rng = new Rng((ulong)options.Seed);
        var workers = new Workers(model, new Prices(model, model.Problem.Policy.Objective), budget.Threads);
        var greedy = new Greedy(keeping ? AdmissionCooling : cooled, room);

        // Delaying a tied visit would move another operator's too, so that is done only where nothing else helps.
        workers.LocksTies = keeping && !model.Tariff.HoldsTimes && Array.Exists(model.Needs, need => need.IsTied);
        Snapshot filled = greedy.Fill(loaded, workers, budget.Lanes, rng);
        if (workers.LocksTies && filled.Sums.Missed > 0)
        {
            workers.LocksTies = false;
            filled = greedy.Fill(filled, workers, budget.Lanes, rng);
        }

        if (room == RoomPolicy.WhenWorthIt && filled.Sums.Changed > 0)
        {
            filled = EarlierCare.WithDaysAsPromised(filled);
        }

        // With every promise kept, a lone newcomer's greedy place is the best; and a live district looks further
        // ahead than the objective does, so a search would undo its choices.
        IEnumerable<PatientTerms> moving =
            keeping ? waiting.Select(patient => model.Patients[patient]) : model.Patients;
        double free = moving.Sum(patient => patient.IsPlain ? Math.Min(1, patient.Visits) : patient.Visits);
        free = keeping && model.IsDated ? waiting.Length : free;
        if (free == 0 || (keeping && filled.Score.Loss == 0 && (waiting.Length == 1 || room == RoomPolicy.WhenWorthIt)))
        {
            return (filled, 0);
        }

        double ample = AmpleSteps * Math.Pow(keeping && filled.Score.Loss > 0 ? free + 8 : free, 2);
        var search = new PopulationSearch(filled, workers, budget.Enough(ample), rng, cancel)
        {
            Seeds = keeping ? waiting : null,
            Cooled = cooled,
        };
        search.OnProgress = (done, best) => options.Progress?.Report(ProgressOf(best, done, search.Steps));
        Snapshot found = search.Run();

        // The search of a large model never sees all its operators at once.
        found = model.HasCourses && !keeping && found.Sums.Missed > 0
            ? new Greedy(1, RoomPolicy.Never).Fill(found, workers, budget.Lanes, rng)
            : found;
        found = Precedence.Enforce(found, workers.Prices, options.Seed);
        return (keeping ? WithOldOrders(found, loaded) : found, search.Steps);
    }

    /// <summary>
    /// Tours that have not changed since the options' earlier plan, or since those told, keep their times.
    /// </summary>
    public static Plan PlanOf(Snapshot snapshot, PlanOptions options, long steps, IReadOnlyList<Tour>? told = null)
    {
        Model model = snapshot.Model;
        (IReadOnlyList<UnassignedPatient> unassigned, IReadOnlyList<MissedVisit> missed) = Reasons.Explain(snapshot);
        Plan plan = PlanAssembly.Assemble(
            model.Problem, Timetable.Of(snapshot, told ?? options.Keep?.Tours), unassigned, model.Correction, missed);
        return OptionalCare.Explained(snapshot, plan) with
        {
            Method = MethodOf(options, steps),
            Changes = options.Keep is { } keep ? PlanDiff.Between(keep, plan) : null,
        };
    }

    public static PlanMethod MethodOf(PlanOptions options, long steps) =>
        new() { Estimator = options.Estimator.Name(), Seed = options.Seed, Steps = steps };

    /// <summary>
    /// A tour with the same visits keeps the old order too, unless linked visits then fall out of step.
    /// </summary>
    private static Snapshot WithOldOrders(Snapshot found, Snapshot old)
    {
        static FrozenTour InOrder(FrozenTour now, FrozenTour before) => before with
        {
            Hours = now.Hours is { } hours ? [.. before.Needs.Select(need => hours[now.Needs.IndexOf(need)])] : null,
        };

        FrozenTour[] tours =
        [
            .. found.Tours.Zip(old.Tours, (now, before) =>
                (now.Needs.ToHashSet().SetEquals(before.Needs) ? InOrder(now, before) : now) with { Totals = null }),
        ];
        var mixed = new Snapshot(found.Model, tours);
        var solution = new Solution(found.Model);
        return solution.Load(mixed, Part.Whole(mixed)) && solution.Sums.IsLawful ? solution.ToSnapshot() : found;
    }

    private static PlanProgress ProgressOf(Snapshot best, double done, long steps) => new()
    {
        Done = done,
        Steps = steps,
        Travel = Ticks.ToMinutes(best.Sums.Travel),
        MaxUtilization = best.Score.MaxUtilization,
        UnassignedVisits = best.Model.IsDated
            ? best.Waiting.Sum(patient => Math.Max(1, best.Model.Patients[patient].Visits - best.VisitsOf[patient]))
            : best.Model.Needs.Sum(need => need.Visits) - best.VisitsOf.Sum(),
    };
}
