using Hhc.Planning.Assignment;
using Hhc.Planning.Engine;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Routing;

/// <summary>How much the second stage may change, and how hard it tries.</summary>
internal sealed record RoutingOptions
{
    /// <summary>Whether visits may move to other days of their patients' patterns.</summary>
    public bool MoveDays { get; init; } = true;

    public long StepsPerOperator { get; init; } = 2000;

    /// <summary>A limit on the search of all operators together; null makes the stage repeatable.</summary>
    public TimeSpan? Time { get; init; }

    public int Seed { get; init; } = 1;

    public int Threads { get; init; } = 1;
}

/// <summary>
/// The second stage: shortens each operator's week apart from the others', by moving visits between days and by
/// solving short days exactly. Nobody changes operator, and the result is kept only where the objective is no worse.
/// </summary>
internal static class RoutingStage
{
    /// <summary>How many days beyond the quick length may be solved exactly too.</summary>
    private const int MostLongExactDays = 12;

    /// <summary>The share of a full cooling to start from: the first stage has done the coarse work.</summary>
    private const double AlreadyCooled = 0.7;

    /// <summary>Returns timed tours for the same patients, or null where they cannot be made to fit.</summary>
    public static IReadOnlyList<Tour>? Run(
        Problem problem,
        IReadOnlyList<Tour> tours,
        RoutingOptions options,
        TravelCorrection? correction,
        CancellationToken cancel)
    {
        var model = new Model(problem, correction);
        Snapshot start = new StartingPoint(tours, options.MoveDays ? Freedom.Days : Freedom.None).Load(model);
        HashSet<string> visited = [.. tours.SelectMany(tour => tour.Stops).Select(stop => stop.Patient)];
        foreach (PatientTerms patient in model.Patients)
        {
            bool isOwn = patient.Usual != Model.Nobody;
            patient.GiveUp(_ => !isOwn, ServePolicy.Patient);
        }

        Snapshot routed = Run(new Snapshot(model, start.Tours), options, cancel);
        int wanted = problem.Patients.Where(patient => visited.Contains(patient.Id)).Sum(patient => patient.Visits);
        return routed.Score.Loss == 0 && routed.VisitsOf.Sum() == wanted ? Timetable.Of(routed) : null;
    }

    /// <summary>The snapshot must be lawful. Waiting patients are tried with the operator whom they had.</summary>
    public static Snapshot Run(Snapshot snapshot, RoutingOptions options, CancellationToken cancel)
    {
        Model model = snapshot.Model;
        ILookup<int, int> waiting = snapshot.Waiting.Where(patient => snapshot.VisitsOf[patient] == 0)
            .ToLookup(patient => model.Patients[patient].Usual);
        Part[] parts =
        [
            .. Enumerable.Range(0, model.Operators.Length).Select(op => new Part([op], [.. waiting[op]]))
                .Where((part, op) =>
                    part.Waiting.Length > 0 || snapshot.CaseloadOf(op).Any(tour => tour.Needs.Length > 0)),
        ];
        int longDays = snapshot.Tours.Count(tour => tour.Needs.Length > ExactOrder.QuickStops);
        int exactStops = longDays <= MostLongExactDays ? ExactOrder.MostStops : ExactOrder.QuickStops;
        TimeSpan time = options.Time * options.Threads / Math.Max(options.Threads, parts.Length) ?? TimeSpan.MaxValue;
        var spell = new Spell(AlreadyCooled, 2, options.StepsPerOperator, time, snapshot.TypicalLeg(), null);
        var workers = new Workers(model, new Prices(model, Objective.Travel), options.Threads);
        var rng = new Rng((ulong)options.Seed);

        // A search only weighs priorities, and so could undo the last word on them.
        bool isClosed = spell.Steps == 0 || time <= TimeSpan.Zero || (model.HasPriorities && snapshot.Sums.Missed > 0);
        Part[] open = isClosed ? [] : Array.FindAll(parts, part =>
            part.Waiting.Length > 0 || (options.MoveDays && model.Problem.Days.Count > 1)
            || snapshot.CaseloadOf(part.Operators[0]).Any(tour => tour.Needs.Length > exactStops));
        Snapshot searched = workers.Change(snapshot, open, rng, worker => cancel.IsCancellationRequested
            ? [.. worker.Solution.Freeze()]
            : new Annealer(worker, spell).Run(TimeProvider.System.GetTimestamp(), cancel).Best!);
        searched = snapshot.Score.Beats(searched.Score) ? snapshot : searched;
        Snapshot ordered = workers.Change(searched, parts, rng, worker =>
        {
            foreach (WorkingTour tour in worker.Solution.Tours)
            {
                DayRouter.Reorder(worker.Solution, tour, exactStops);
            }

            return [.. worker.Solution.Freeze()];
        });
        return searched.Score.Beats(ordered.Score) ? searched : ordered;
    }
}
