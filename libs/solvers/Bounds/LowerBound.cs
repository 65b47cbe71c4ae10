using Hhc.Planning;
using Hhc.Planning.Engine;
using Hhc.Planning.Thesis;

namespace Hhc.Solvers.Bounds;

/// <summary>
/// A value that no plan's objective is below, among the plans that miss no more visits than a given one. Where the
/// highest utilization limits tours or visits, its range is halved again and again, lowest bound first.
/// </summary>
internal static class LowerBound
{
    /// <summary>Larger weeks get only the bound of the shortest legs.</summary>
    public const int MostJobs = 600;

    /// <summary>A bound this near the plan, as a share of its objective, proves it optimal.</summary>
    private const double Tolerance = 1e-6;

    /// <summary>A range that is worth less than this share of the objective is not halved.</summary>
    private const double Narrowest = 0.002;

    /// <summary>A range whose bound has risen by this share of the objective lets the others catch up.</summary>
    private const double Stride = 0.015;

    /// <summary>
    /// The bound knows travel and utilization only. A rule that adds a cost, or allows a plan that it does not count,
    /// would make it no bound at all; those that merely say who may come are let go or honoured.
    /// </summary>
    /// <exception cref="InvalidProblemException">The problem uses such a rule.</exception>
    public static void Require(Problem problem)
    {
        Fault[] faults =
        [
            .. CareRules.UsedBy(problem).Where(use => !use.OnlyBarsOperators && use.Rule != CareRule.Continuity)
                .Select(use => new Fault(use.Path, $"The lower bound cannot honour {use.Name}. Leave the bound out.")),
        ];
        if (faults.Length > 0)
        {
            throw new InvalidProblemException(faults);
        }
    }

    /// <summary>The plan, which must be lawful and have its summary, with the bound in its proof.</summary>
    public static Plan Attach(Problem problem, Plan plan, TimeSpan time, CancellationToken cancel)
    {
        double objective = plan.Summary!.Objective;
        Proof proof = plan.Proof ?? new Proof { Status = ProofStatus.Feasible };
        bool proven = proof is { Status: ProofStatus.Optimal, Bound: not null };
        proof = proven ? proof : proof.WithBound(Find(problem, plan, time, cancel), objective);
        bool optimal = proof.Gap <= 2 * Tolerance && plan.Unassigned.Count == 0;
        return plan with { Proof = optimal ? proof with { Status = ProofStatus.Optimal } : proof };
    }

    /// <summary>Ends as soon as the bound can rise no further, and is valid whenever it is stopped.</summary>
    public static double Find(Problem problem, Plan plan, TimeSpan time, CancellationToken cancel)
    {
        Require(problem);
        var stage =
            new Stage(
                problem, null, new PlanOptions(), new Budget(0, time, 1, TimeProvider.System.GetTimestamp()), cancel);
        PlanSummary figures = plan.Summary!;
        var demand = new Demand(problem, figures.UnassignedVisits);
        if (demand.Capacity == 0 || figures.Objective <= 0)
        {
            return 0;
        }

        (double onUtilization, double onTravel) = problem.Policy.Objective switch
        {
            Objective.Travel => (0.0, 1.0),
            Objective.Balance => (1.0, 0.0),
            _ => (1.0, problem.Gamma()),
        };
        double scale = 1 / ((onUtilization / demand.Capacity) + onTravel);
        var weights = new Weights(onUtilization * scale, onTravel * scale);
        double low = (demand.Service + demand.Travel) / demand.Capacity;
        double bound = (weights.Utilization * low) + (weights.Travel * demand.Travel);
        if (demand.Jobs.Length <= MostJobs && new TourNetwork(demand) is { Jobs.Length: > 0 } network)
        {
            // A plan that is busier than this is worse than the given one, and needs no bound.
            double high = onUtilization > 0
                ? figures.Objective - (onTravel * demand.Travel)
                : (demand.Jobs.Sum(job => job.Visits * job.Service) + figures.Travel)
                / network.Crews.Min(crew => crew.WeekOfOne);
            Column[] known = ColumnsOf(plan, demand, network);
            var root = new Part((low, Math.Max(low, high) * (1 + Tolerance)), bound, known, false);
            var generation = new ColumnGeneration(demand, network, weights, known, stage);
            bound = Refine(root, generation, network, weights, figures.Objective * scale, stage);
            bound = onUtilization == 0 && network.IsWhole ? Math.Ceiling(bound - 1e-4) : bound;
        }

        return Math.Min(figures.Objective, bound / scale);
    }

    private static double Refine(
        Part root, ColumnGeneration generation, TourNetwork network, Weights weights, double known, Stage stage)
    {
        double enough = known * (1 - Tolerance);
        var parts = new PriorityQueue<Part, (double, double)>();
        void Add(Part part) => parts.Enqueue(part, (part.Bound, -part.Range.Low));
        Add(root);
        while (!stage.IsOver && parts.Peek() is var part && part.Bound < enough)
        {
            (double low, double high) = part.Range;
            double middle = (low + high) / 2;
            bool divides = weights.Utilization * (high - low) > Narrowest * known && network.TellsApart(low, high);
            if (!part.IsSolved)
            {
                double goal = parts.Count > 1 ? Math.Min(enough, part.Bound + (Stride * known)) : enough;
                (double bound, Column[] columns) = generation.Run(part.Range, part.Bound, goal, part.Columns, !divides);
                parts.Dequeue();
                Add(new Part(part.Range, bound, columns, bound < goal));
            }
            else if (divides)
            {
                parts.Dequeue();
                Add(part with { Range = (low, middle), IsSolved = false });
                Add(part with { Range = (middle, high), IsSolved = false });
            }
            else
            {
                break;
            }
        }

        return parts.Peek().Bound;
    }

    /// <summary>The plan's own tours, for every crew that could drive them, give the first prices.</summary>
    private static Column[] ColumnsOf(Plan plan, Demand demand, TourNetwork network)
    {
        ILookup<int, int> jobs = network.Jobs.Index().ToLookup(job => job.Item.Patient, job => job.Index);
        IEnumerable<int[]> tours = plan.Tours.Select(tour =>
            tour.Stops.SelectMany(stop => jobs[demand.Week.PatientIndex[stop.Patient]].Skip(stop.Need).Take(1))
                .ToArray());
        return
        [
            .. from stops in tours
               from crew in network.Crews.Index()
               where stops.Length > 0 && stops.All(crew.Item.Jobs.Contains)
               select network.ColumnOf(crew.Index, stops),
        ];
    }

    /// <summary>The plans whose highest utilization lies in a range.</summary>
    private sealed record Part((double Low, double High) Range, double Bound, Column[] Columns, bool IsSolved);
}
