using Hhc.Planning.Assignment;
using Hhc.Planning.Search;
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
/// solving short days exactly. Nobody changes operator, and no week gets longer, so every objective can only improve.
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
        var week = new Week(problem, correction);
        Draft start = new StartingPoint(tours, options.MoveDays ? Freedom.Days : Freedom.None).Load(week);
        foreach (PatientTerms patient in week.Patients)
        {
            patient.Pin = patient.Pin == PatientTerms.Nobody ? patient.Commitment.Operator : patient.Pin;
            patient.IsServable = patient.Commitment.Operator != PatientTerms.Nobody && patient.Patterns.Length > 0;
        }

        Draft routed = Run(new Draft(week, start.Caseloads), options, cancel);
        int visits = routed.Caseloads.Sum(caseload => caseload.Visits.Count());
        int wanted =
            week.Patients.Where(each => each.Commitment.Operator != PatientTerms.Nobody).Sum(each => each.Visits);
        return routed.Score.Loss == 0 && visits == wanted ? Timetable.Of(routed) : null;
    }

    /// <summary>The draft must be lawful. Waiting patients are tried with the operator they are committed to.</summary>
    public static Draft Run(Draft draft, RoutingOptions options, CancellationToken cancel)
    {
        Week week = draft.Week;
        var prices = new Prices(week, Objective.Travel);
        var rng = new Rng((ulong)options.Seed);
        ILookup<int, int> waiting = Part.Whole(draft).Waiting.ToLookup(each => week.Patients[each].Commitment.Operator);
        (Part Part, Rng Rng)[] jobs =
        [
            .. Enumerable.Range(0, week.Operators.Length)
                .Select(op => (new Part([op], [.. waiting[op]]), rng.Fork()))
                .Where((job, op) => job.Item1.Waiting.Length > 0 || draft.Caseloads[op].Visits.Any()),
        ];
        int longDays = draft.Caseloads.SelectMany(each => each.Tours)
            .Count(tour => tour.Length > ExactOrder.QuickStops);
        int exactStops = longDays <= MostLongExactDays ? ExactOrder.MostStops : ExactOrder.QuickStops;
        TimeSpan time = options.Time * options.Threads / Math.Max(options.Threads, jobs.Length) ?? TimeSpan.MaxValue;
        var spell = new Spell(AlreadyCooled, 2, options.StepsPerOperator, time, draft.TypicalLeg(), null);

        Draft searched = draft.With(Jobs.Run(jobs, options.Threads, job =>
        {
            Caseload caseload = draft.Caseloads[job.Part.Operators[0]];
            bool open = job.Part.Waiting.Length > 0 || caseload.Tours.Any(tour => tour.Length > exactStops)
                || (options.MoveDays && week.Problem.Days.Count > 1);
            bool search = open && spell.Steps > 0 && time > TimeSpan.Zero && !cancel.IsCancellationRequested;
            Caseload[] best = search ? Annealer.Run(draft, job.Part, prices, spell, job.Rng, cancel).Best : [caseload];
            return (job.Part.Operators, best);
        }));

        return searched.With(Jobs.Run(jobs, options.Threads, job =>
        {
            using var region = new Region(searched, job.Part);
            var schedule = new Schedule(region, searched, prices);
            Array.ForEach(schedule.Tours, tour => DayRouter.Reorder(schedule, tour, exactStops));
            return (job.Part.Operators, Snapshot.Of(schedule));
        }));
    }
}
