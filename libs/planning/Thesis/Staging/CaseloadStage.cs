using Hhc.Planning.Engine;

namespace Hhc.Planning.Thesis;

/// <summary>The second stage of models I to IV: each operator's caseload is routed apart from the others'.</summary>
internal static class CaseloadStage
{
    /// <summary>A caseload that does not fit comes back as it was given.</summary>
    public static IReadOnlyList<Tour> Run(Stage stage, StageSolver solver, IReadOnlyList<Tour> tours)
    {
        bool moveDays = stage.Policy.MovesDaysInSecondStage && stage.Problem.Days.Count > 1;
        Tour[][] given = [.. tours.GroupBy(tour => tour.Operator).Select(own => own.ToArray())];

        // Model II has no days yet, so there is nothing that the less busy operators could keep.
        bool busiestOnly = moveDays && stage.Policy is { SecondStage: SecondStage.Balance, Model: PlanningModel.IV };
        IReadOnlyList<Tour>?[] routed = busiestOnly
            ? Balance(stage, solver, given)
            : RouteAll(stage, solver, given, moveDays);
        return [.. routed.SelectMany((own, index) => own ?? given[index])];
    }

    /// <summary>Only a shorter week of the busiest operator lowers the highest utilization.</summary>
    private static IReadOnlyList<Tour>?[] Balance(Stage stage, StageSolver solver, Tour[][] given)
    {
        IReadOnlyList<Tour>?[] routed = RouteAll(stage.Share(0.3), solver, given, moveDays: false);
        Dictionary<string, double> capacities =
            stage.Problem.Operators.ToDictionary(op => op.Id, stage.Problem.WeeklyCapacity);
        double Utilization(int index) => routed[index] is { } own
            ? own.Sum(tour => tour.Workload - tour.Travel + tour.ExpectedTravel ?? 0) / capacities[own[0].Operator]
            : double.PositiveInfinity;

        double highest = 0;
        foreach (int index in Enumerable.Range(0, given.Length).OrderByDescending(Utilization).ToList())
        {
            if (Utilization(index) > highest)
            {
                Tour[] start = [.. routed[index] ?? given[index]];
                routed[index] = RouteAll(stage.Share(0.4), solver, [start], moveDays: true)[0] ?? routed[index];
                highest = routed[index] is null ? highest : Math.Max(highest, Utilization(index));
            }
        }

        return routed;
    }

    private static IReadOnlyList<Tour>?[] RouteAll(Stage stage, StageSolver solver, Tour[][] given, bool moveDays)
    {
        Dictionary<string, Operator> operators = stage.Problem.Operators.ToDictionary(op => op.Id);
        Dictionary<string, Patient> patients = stage.Problem.Patients.ToDictionary(patient => patient.Id);
        int threads = stage.Budget.Threads;
        int waiting = given.Length;
        return Jobs.Run(given, threads, own =>
        {
            IEnumerable<string> visited = own.SelectMany(tour => tour.Stops).Select(stop => stop.Patient).Distinct();
            Problem alone = stage.Problem with
            {
                Operators = [operators[own[0].Operator]],
                Patients = [.. visited.Select(id => patients[id])],
                Policy = stage.Policy with { Objective = Objective.Travel },
            };
            Stage part = stage.Share(Math.Min(1, threads / (Interlocked.Decrement(ref waiting) + 1.0)));
            return solver.Route(
                part with { Problem = alone, Budget = part.Budget with { Threads = 1 } }, own, moveDays);
        });
    }
}
