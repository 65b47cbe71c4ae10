using Hhc.Planning.Thesis;

namespace Hhc.Solvers.Bounds;

/// <summary>
/// Bounds the plans whose highest utilization lies in a range. The bound is never the linear program's own value: it
/// is the Lagrangian of its duals with a proven floor under each crew's cheapest tour, and so holds whenever the work
/// is stopped and however roughly the program was solved.
/// </summary>
internal sealed class ColumnGeneration
{
    private const double Converged = 1e-4;

    /// <summary>Pricing is exact at least this often, so that a run cut short has a bound to show.</summary>
    private const int RoundsBetweenProofs = 20;
    private const int RoundsBetweenMoves = 5;

    /// <summary>A program that the simplex method loses its way in is built afresh, this many times in a row.</summary>
    private const int MostFailures = 2;

    /// <summary>A day of more visits than this is too long to label.</summary>
    private const int MostStops = 300;

    private readonly Demand demand;
    private readonly TourNetwork network;
    private readonly Weights weights;
    private readonly Stage stage;
    private readonly Neighbourhoods neighbourhoods;
    private readonly TourPricer pricer;
    private readonly PriceBox box;
    private int rounds;

    public ColumnGeneration(Demand demand, TourNetwork network, Weights weights, Column[] known, Stage stage)
    {
        (this.demand, this.network, this.weights, this.stage) = (demand, network, weights, stage);
        neighbourhoods = new Neighbourhoods(network.Legs);
        pricer = new TourPricer(network, neighbourhoods, () => stage.IsOver);
        box = new PriceBox(network, known, weights.Utilization / demand.Capacity);
    }

    private enum Ending
    {
        Solved,
        Full,
        Failed,
    }

    /// <summary>Beyond this the program is built again from its better half.</summary>
    private int MostColumns => 2000 + (10 * network.Jobs.Length);

    /// <summary>
    /// Raises a known bound, and stops at the value that is enough. Also returns columns to go on from.
    /// </summary>
    public (double Bound, Column[] Columns) Run(
        (double Low, double High) range, double bound, double enough, IEnumerable<Column> start, bool tighten)
    {
        double longest = network.Crews.Max(crew => crew.DayAt(range.High));
        Column[] columns = [.. start];
        bool open = longest <= MostStops * network.Jobs.Min(job => job.Service);
        for (int failures = 0; open && failures < MostFailures && bound < enough && !stage.IsOver;)
        {
            using var master = new Master(network, weights, range, demand.Spared, enough);
            master.FewestTours = FewestTours(longest, bound);
            foreach (Column column in columns.Where(each => neighbourhoods.Allow(each.Stops)
                && each.Travel + each.Service <= network.Crews[each.Crew].DayAt(range.High) + 1e-6))
            {
                master.Add(column);
            }

            int before = rounds;
            Ending ending = Generate(master, range, ref bound, enough);
            failures = rounds == before ? failures + 1 : 0;
            columns = ending == Ending.Failed ? master.All() : master.Promising(MostColumns / 2);
            open = ending != Ending.Solved || (tighten && Tighten(master.Used()))
                || FewestTours(longest, bound) > master.FewestTours;
        }

        return (bound, columns);
    }

    private Ending Generate(Master master, (double Low, double High) range, ref double bound, double enough)
    {
        while (!stage.IsOver && master.Solve(box, stage.Budget.TimeLeft) is { } duals)
        {
            (Column[] found, double proven) = Price(duals, range, master, exact: ++rounds % RoundsBetweenProofs == 0);
            if (found.Length == 0)
            {
                (found, proven) = Price(duals, range, master, exact: true);
            }

            bound = Math.Max(bound, proven);
            bool areBest = found.Length == 0 || proven >= duals.Value - (Converged * Math.Abs(duals.Value));
            if (bound >= enough || (areBest && !duals.Pressed.Contains(true)))
            {
                return Ending.Solved;
            }

            if (master.Count > MostColumns)
            {
                return Ending.Full;
            }

            if (areBest || rounds % RoundsBetweenMoves == 0)
            {
                box.Follow(duals, areBest);
            }

            Array.ForEach(found, master.Add);
        }

        return Ending.Failed;
    }

    /// <summary>Forbids the cycles in a solution's routes. False where none was left to forbid.</summary>
    private bool Tighten(Column[] used) =>
        used.Aggregate(false, (grown, column) => neighbourhoods.Forbid(column.Stops) || grown);

    /// <summary>Tours are whole, and none holds more than the longest day of work.</summary>
    private int FewestTours(double longest, double bound)
    {
        // Where short visits are mere places, a tour of only those is no column, so nothing can be said.
        if (network.Jobs.Length < demand.Jobs.Length || longest <= 0)
        {
            return 0;
        }

        double travel = weights.Utilization == 0 ? Math.Max(demand.Travel, bound / weights.Travel) : demand.Travel;
        double mostStops = Math.Max(1, Math.Floor((longest / network.Jobs.Min(job => job.Service)) + 1e-6));
        double fewest = Math.Max((demand.Service + travel) / longest, demand.LeastSum(_ => 1) / mostStops);
        return (int)Math.Min(1e6, Math.Ceiling(fewest - 1e-6));
    }

    private (Column[] Found, double Bound) Price(
        Duals duals, (double Low, double High) range, Master master, bool exact)
    {
        List<Column> found = [];
        double bound = (duals.Tour * master.FewestTours) + network.Jobs
            .SelectMany((job, index) => Enumerable.Repeat(duals.Visit[index], job.Visits))
            .OrderDescending().Skip(demand.Spared).Sum();
        double utilization = weights.Utilization;
        foreach ((int index, Crew crew) in network.Crews.Index())
        {
            if (stage.IsOver)
            {
                return ([], double.NegativeInfinity);
            }

            (double minute, double stop) = (duals.Minute[index], duals.Stop[index]);
            double[] perVisit = [.. network.Jobs.Select((job, at) => (minute * job.Service) + stop - duals.Visit[at])];
            var tariff = new Tariff(
                crew, crew.DayAt(range.High), weights.Travel + minute, perVisit, duals.Day[index] - duals.Tour);
            (int[][] routes, double least) = pricer.Price(tariff, exact);
            found.AddRange(routes.Select(stops => network.ColumnOf(index, stops)).Where(master.Lacks));
            bound += crew.Tours * Math.Min(0, least - duals.Day[index]);
            bound -= stop * network.MostVisits(crew, range.High);
            utilization -= minute * crew.Members * crew.WeekOfOne;
        }

        return ([.. found], bound + (utilization * (utilization < 0 ? range.High : range.Low)));
    }
}
