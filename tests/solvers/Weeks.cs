using Hhc.Planning.Thesis;
using Hhc.Solvers.Exact;

namespace Hhc.Solvers.Tests;

/// <summary>Small problems, and short budgets for each solver.</summary>
internal static class Weeks
{
    public static PlanOptions Search { get; } = new() { Iterations = 300, Threads = 1 };

    public static PlanOptions Genetic { get; } = Search with { Iterations = 60, Solver = () => new GeneticSolver() };

    public static PlanOptions Programs { get; } = Search with { Iterations = 20_000, Solver = () => new ExactSolver() };

    public static PlanOptions Options(string solver) => solver switch
    {
        "genetic" => Genetic,
        "exact" => Programs,
        _ => Search,
    };

    public static Problem By(this Problem problem, PlanningModel model, Estimator estimator = Estimator.Hybrid) =>
        problem with { Policy = problem.Policy with { Model = model, Estimator = estimator } };

    public static Problem Under(this Problem problem, Objective objective, SkillPolicy skills) =>
        problem with { Policy = problem.Policy with { Objective = objective, Skills = skills } };

    /// <summary>Patients on a street through the center, on Monday and Tuesday, planned for least travel.</summary>
    public static Problem Street(double[] capacities, params Patient[] patients) => new()
    {
        Days = [Weekday.Mon, Weekday.Tue],
        Center = Location.OnPlane(0, 0),
        Operators = [.. capacities.Select((minutes, index) => new Operator { Id = $"o{index}", Capacity = minutes })],
        Patients = patients,
        Travel = new EuclideanTravel(),
        Policy = new Policy { Objective = Objective.Travel },
    };

    public static Patient At(string id, double x, string? pin = null, int visits = 1, double minutes = 45) => new()
    {
        Id = id,
        Location = Location.OnPlane(x, 0),
        Needs = [new Need { Visits = visits, Minutes = minutes }],
        Operator = pin,
    };

    public static IEnumerable<(string Patient, string Operator, Weekday Day)> Visits(this IEnumerable<Tour> tours) =>
        tours.SelectMany(tour => tour.Stops, (tour, stop) => (stop.Patient, tour.Operator, tour.Day)).Order();
}
