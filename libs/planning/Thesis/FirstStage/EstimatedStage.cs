using Hhc.Planning.Assignment;
using Hhc.Planning.Engine;
using Hhc.Planning.Estimation;

namespace Hhc.Planning.Thesis;

/// <summary>
/// The first stage as the thesis has it: operators and days are chosen on estimates, with no routes. The days are
/// then routed, and patients change operator only as far as it takes to make every week fit.
/// </summary>
internal static class EstimatedStage
{
    /// <summary>How much of the progress shown is this stage's.</summary>
    private const double EstimatingShare = 0.6;

    /// <summary>A step here changes one or two patients, and a step of the main search about this many.</summary>
    private const int StepsPerIteration = 10;

    /// <summary>
    /// A timed search ends after this many steps times the square of the patients it is free to move.
    /// </summary>
    private const double AmpleSteps = 3000;

    private static readonly double[] SharesPlacedAnew = [0, 0.15, 0.35, 0.6];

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
        static int Served(Snapshot snapshot) => snapshot.VisitsOf.Sum();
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
            Snapshot snapshot =
                AssignmentStage.Search(own, options, part, new StartingPoint(held, Freedom.Days), cancel).Found;
            best = best is null || Served(snapshot) > Served(best) ? snapshot : best;
            if (Served(best) == own.Patients.Where(patient => patient.IsServable).Sum(patient => patient.Visits))
            {
                break;
            }
        }

        return best!;
    }
}
