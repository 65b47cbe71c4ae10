using Google.OrTools.LinearSolver;

namespace Hhc.Solvers.Bounds;

/// <summary>
/// The objective as weights on the highest utilization and on travel, scaled so that a minute costs about 1.
/// </summary>
internal readonly record struct Weights(double Utilization, double Travel);

/// <summary>Prices of the master's rows, with the signs that make any of them give a bound.</summary>
/// <param name="Value">The linear program's objective, which is no bound until no column is left to add.</param>
/// <param name="Visit">What a visit to each job is worth.</param>
/// <param name="Minute">What a minute of each crew's work costs through the highest utilization.</param>
/// <param name="Day">What a working day of each crew costs.</param>
/// <param name="Stop">What a stop costs each crew, through the most visits that its weeks hold.</param>
/// <param name="Tour">What a tour is worth towards the fewest that are needed.</param>
/// <param name="Pressed">Whether each job's worth presses on its box, so that the best may lie outside.</param>
internal sealed record Duals(
    double Value, double[] Visit, double[] Minute, double[] Day, double[] Stop, double Tour, bool[] Pressed);

/// <summary>
/// The linear program that mixes tours: every job gets its visits, no crew makes more tours than it has days or works
/// more than the highest utilization allows, and there are at least as many tours as the work needs.
/// Tours and each operator's visits are whole, which rounds two of those limits.
/// </summary>
internal sealed class Master : IDisposable
{
    private readonly Solver solver = Solver.CreateSolver("GLOP");
    private readonly Weights weights;
    private readonly Constraint[] visits;
    private readonly Constraint[] workloads;
    private readonly Constraint[] days;
    private readonly Constraint[] stops;
    private readonly Constraint tours;

    /// <summary>Visits bought and sold at the walls of the box, which is what keeps the duals inside it.</summary>
    private readonly (Variable Bought, Variable Sold)[] trades;
    private readonly List<(Column Column, Variable Share)> columns = [];
    private readonly HashSet<string> known = [];

    /// <param name="network">The jobs and crews.</param>
    /// <param name="weights">The objective.</param>
    /// <param name="range">Limits on the highest utilization.</param>
    /// <param name="spared">The visits that may be left out.</param>
    /// <param name="penalty">The cost of each tour too few.</param>
    public Master(TourNetwork network, Weights weights, (double Low, double High) range, int spared, double penalty)
    {
        this.weights = weights;

        // Without presolve each solve starts from the basis of the one before, which scaling anew would upset.
        solver.SetSolverSpecificParametersAsString(
            "use_preprocessing:false use_scaling:false change_status_to_imprecise:false");
        visits = [.. network.Jobs.Select(job => solver.MakeConstraint(job.Visits, double.PositiveInfinity))];
        workloads = [.. network.Crews.Select(_ => solver.MakeConstraint(double.NegativeInfinity, 0))];
        days = [.. network.Crews.Select(crew => solver.MakeConstraint(double.NegativeInfinity, crew.Tours))];
        stops = Array.ConvertAll(network.Crews,
            crew => solver.MakeConstraint(double.NegativeInfinity, network.MostVisits(crew, range.High)));
        tours = solver.MakeConstraint(0, double.PositiveInfinity);
        tours.SetCoefficient(Add(0, double.PositiveInfinity, penalty), 1);

        // In minutes of the whole team's week, so that no coefficient is far from 1.
        double team = network.Crews.Sum(crew => crew.Members * crew.WeekOfOne);
        double most = weights.Utilization > 0 ? range.High * team : double.PositiveInfinity;
        Variable highest = Add(range.Low * team, most, weights.Utilization / team);
        foreach ((Crew crew, Constraint workload) in network.Crews.Zip(workloads))
        {
            workload.SetCoefficient(highest, -crew.Members * crew.WeekOfOne / team);
        }

        Constraint leftOut = solver.MakeConstraint(double.NegativeInfinity, spared);
        trades = Array.ConvertAll(visits, row =>
        {
            Variable missed = Add(0, Math.Min(spared, row.Lb()), 0);
            (Variable bought, Variable sold) = (Add(0, double.PositiveInfinity, 0), Add(0, double.PositiveInfinity, 0));
            leftOut.SetCoefficient(missed, 1);
            row.SetCoefficient(missed, 1);
            row.SetCoefficient(bought, 1);
            row.SetCoefficient(sold, -1);
            return (bought, sold);
        });
    }

    public int FewestTours
    {
        get => (int)tours.Lb();
        set => tours.SetLb(value);
    }

    /// <summary>The columns of the last solution; to be read before anything is changed.</summary>
    public Column[] Used() => [.. columns.Where(each => each.Share.SolutionValue() > 1e-6).Select(each => each.Column)];

    public Column[] All() => [.. columns.Select(each => each.Column)];

    public bool Lacks(Column column) => !known.Contains(KeyOf(column));

    /// <summary>A column that is there already is not added again.</summary>
    public void Add(Column column)
    {
        if (!known.Add(KeyOf(column)))
        {
            return;
        }

        Variable share = Add(0, double.PositiveInfinity, weights.Travel * column.Travel);
        foreach ((int job, int count) in column.Stops.CountBy(stop => stop))
        {
            visits[job].SetCoefficient(share, count);
        }

        workloads[column.Crew].SetCoefficient(share, column.Travel + column.Service);
        days[column.Crew].SetCoefficient(share, 1);
        stops[column.Crew].SetCoefficient(share, column.Stops.Length);
        tours.SetCoefficient(share, 1);
        columns.Add((column, share));
    }

    /// <summary>The columns of the last solution and those nearest to entering it.</summary>
    public Column[] Promising(int most) =>
        [.. columns.OrderBy(each => each.Share.ReducedCost() - each.Share.SolutionValue()).Take(most)
            .Select(each => each.Column)];

    public int Count => columns.Count;

    /// <summary>Null where it was not solved in the time.</summary>
    public Duals? Solve(PriceBox box, TimeSpan time)
    {
        for (int job = 0; job < trades.Length; job++)
        {
            solver.Objective().SetCoefficient(trades[job].Bought, box.Most(job));
            solver.Objective().SetCoefficient(trades[job].Sold, -box.Least(job));
        }

        solver.SetTimeLimit((long)Math.Clamp(time.TotalMilliseconds, 1, int.MaxValue));
        return solver.Solve() != Solver.ResultStatus.OPTIMAL ? null : new Duals(
            solver.Objective().Value(),
            [.. visits.Select(row => Math.Max(0, row.DualValue()))],
            [.. workloads.Select(row => Math.Max(0, -row.DualValue()))],
            [.. days.Select(row => Math.Max(0, -row.DualValue()))],
            [.. stops.Select(row => Math.Max(0, -row.DualValue()))],
            Math.Max(0, tours.DualValue()),
            [
                .. trades.Select((trade, job) =>
                    trade.Bought.SolutionValue() > 1e-6 || (trade.Sold.SolutionValue() > 1e-6 && box.Least(job) > 0)),
            ]);
    }

    public void Dispose() => solver.Dispose();

    private static string KeyOf(Column column) => $"{column.Crew}:{string.Join(' ', column.Stops)}";

    private Variable Add(double least, double most, double cost)
    {
        Variable variable = solver.MakeNumVar(least, most, "");
        solver.Objective().SetCoefficient(variable, cost);
        return variable;
    }
}
