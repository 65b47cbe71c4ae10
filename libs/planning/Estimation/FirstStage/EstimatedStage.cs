using Hhc.Planning.Assignment;
using Hhc.Planning.Engine;
using Hhc.Planning.Routing;

namespace Hhc.Planning.Estimation.FirstStage;

/// <summary>
/// The first stage as the thesis has it: operators and days are chosen on estimates, with no routes. The days are
/// then routed, and patients change operator only as far as it takes to make every week fit.
/// </summary>
internal static class EstimatedStage
{
    private const double EstimatingShare = 0.6;

    /// <summary>A step here changes one or two patients, and a step of the main search about this many.</summary>
    private const int StepsPerIteration = 10;

    /// <summary>
    /// A timed search ends after this many steps times the square of the patients it is free to move.
    /// </summary>
    private const double AmpleSteps = 3000;

    private static readonly double[] SharesPlacedAnew = [0, 0.15, 0.35, 0.6];

    /// <summary>Plans around the options' earlier plan: the estimator places only the newcomers.</summary>
    public static (Snapshot Found, long Steps) Search(
        Model week, ITravelEstimator estimator, PlanOptions options, Budget budget, CancellationToken cancel)
    {
        var plan = new EstimatedWeek(estimator);
        List<Tour> kept = Keep(week, options, budget, plan, cancel);
        long steps = Place(week, plan, options, budget with { Time = budget.Time * EstimatingShare }, cancel);
        return (Admit(week, options with { Progress = null }, budget, kept, plan.Tours(), cancel), steps);
    }

    /// <summary>Chooses for every patient who has no operator yet and may have one. Returns the steps made.</summary>
    public static long Place(
        Model week, EstimatedWeek plan, PlanOptions options, Budget budget, CancellationToken cancel)
    {
        var choices = new Choices(week);
        int[] free =
        [
            .. Enumerable.Range(0, week.Patients.Length)
                .Where(patient => !plan[patient].IsMade && choices.Operators(patient).Length > 0),
        ];

        Budget estimating =
            budget with { Steps = Math.Min(budget.Steps, long.MaxValue / StepsPerIteration) * StepsPerIteration };
        void Report(double done, EstimatedLoad[] loads) => options.Progress?.Report(new PlanProgress
        {
            Done = done * EstimatingShare,
            Travel = loads.Sum(load => load.Travel),
            MaxUtilization = loads.Max(load => load.Utilization),
        });
        return new EstimatedSearch(week, plan, choices, new Rng((ulong)options.Seed))
            .Run(free, estimating.Enough(AmpleSteps * free.Length * free.Length), Report, cancel) / StepsPerIteration;
    }

    /// <summary>
    /// Poor estimates can waste so much of the week on the road that the patients who did not fit find no room
    /// anywhere. Then a growing share of the others is placed anew as well, for as long as that serves more.
    /// </summary>
    public static Snapshot Repair(
        Model week, PlanOptions options, Budget budget, List<Tour> tours, CancellationToken cancel)
    {
        var rng = new Rng((ulong)options.Seed);
        Dictionary<string, double> luck = week.Problem.Patients.ToDictionary(patient => patient.Id, _ => rng.Unit());
        static int Served(Snapshot draft) => draft.VisitsOf.Sum();
        Snapshot? best = null;
        foreach (double share in SharesPlacedAnew)
        {
            Tour[] held = [.. tours.Select(t => t with { Stops = [.. t.Stops.Where(s => luck[s.Patient] >= share)] })];
            Budget part = budget with
            {
                Time = budget.Time / SharesPlacedAnew.Length,
                Began = TimeProvider.System.GetTimestamp(),
            };
            var own = new Model(week.Problem, week.Correction);
            Snapshot draft =
                AssignmentStage.Search(own, options, part, new StartingPoint(held, Freedom.Days), cancel).Found;
            best = best is null || Served(draft) > Served(best) ? draft : best;
            if (Served(best) == own.Patients.Where(patient => patient.IsServable).Sum(patient => patient.Visits))
            {
                break;
            }
        }

        return best!;
    }

    /// <summary>Fixes the earlier plan's patients where a replan without estimates would leave them.</summary>
    private static List<Tour> Keep(
        Model week, PlanOptions options, Budget budget, EstimatedWeek plan, CancellationToken cancel)
    {
        var own = new Model(week.Problem, week.Correction);
        Budget early = budget with { Time = budget.Time * (EstimatingShare / 2) };
        Snapshot replanned = AssignmentStage.Search(own, options with { Progress = null }, early, null, cancel).Found;
        List<Tour> tours = [.. Timetable.Of(replanned)];
        HashSet<string> earlier = [.. options.Keep!.Tours.SelectMany(tour => tour.Stops).Select(stop => stop.Patient)];
        foreach (Tour tour in tours)
        {
            foreach (Stop stop in tour.Stops.Where(stop => earlier.Contains(stop.Patient)))
            {
                int patient = week.PatientIndex[stop.Patient];
                plan.Choose(patient, new Choice(
                    week.OperatorIndex[tour.Operator], plan[patient].Pattern.With(stop.Need, (int)tour.Day)));
            }
        }

        plan.Commit();
        return tours;
    }

    /// <summary>
    /// The estimator's places for newcomers stand unless they would disturb or turn away more patients.
    /// </summary>
    private static Snapshot Admit(
        Model week, PlanOptions options, Budget budget, List<Tour> plain, List<Tour> guessed, CancellationToken cancel)
    {
        Snapshot Settle(Model own, List<Tour> tours, Budget allowed) =>
            AssignmentStage.Search(own, options, allowed, new StartingPoint(tours, Freedom.None), cancel).Found;
        (int, int) Upset(IReadOnlyList<Tour> tours) => (
            -tours.Sum(tour => tour.Stops.Count),
            Visits(options.Keep!.Tours).Except(Visits(tours)).Count());

        Snapshot tried = Settle(new Model(week.Problem, week.Correction), guessed, budget);
        return Upset(Timetable.Of(tried)).CompareTo(Upset(plain)) <= 0
            ? tried
            : Settle(week, plain, budget with { Steps = 0 });
    }

    private static IEnumerable<(string, string, Weekday)> Visits(IEnumerable<Tour> tours) =>
        tours.SelectMany(tour => tour.Stops, (tour, stop) => (stop.Patient, tour.Operator, tour.Day));
}
