using Hhc.Planning.Estimation.Geography;

namespace Hhc.Planning.Estimation.Simulation;

/// <summary>A district's true travel times, made up from a seed. Estimators see only the tours driven on it.</summary>
internal sealed class SimulatedRoads
{
    private const double DailyChance = 0.05;
    private const int PointsOnLeg = 8;
    private const int DaysOfWeather = 1024;

    private readonly Causes causes;
    private readonly Dictionary<string, (double Pace, bool Slowed, bool Greedy)> operators;
    private readonly Dictionary<Spot, (double Minutes, int Turn)> doors;
    private readonly double[] weekdays;
    private readonly (Point Middle, double Radius, double Slowdown)[] jams;
    private readonly double riverX;
    private readonly double season;
    private readonly double[] weather;

    public SimulatedRoads(Problem problem, HistoryRecipe recipe)
    {
        Atlas = new Atlas(problem);
        causes = recipe.Habits ? recipe.Causes : Causes.None;
        var random = new Random(recipe.Seed);
        double Between(double low, double high) => low + ((high - low) * random.NextDouble());
        operators = problem.Operators.ToDictionary(
            op => op.Id, _ => (Between(0.8, 1.4), random.Next(3) == 0, random.Next(5) == 0));
        doors = Atlas.Patients.ToDictionary(call => call.Spot, _ => (
            Math.Min(15, 1.5 * Math.Exp(random.NextNormal())),
            random.Next(100) switch { < 4 => -1, < 7 => 1, _ => 0 }));
        weekdays =
            [.. Enum.GetValues<Weekday>().Select(day => day > Weekday.Fri ? Between(0.8, 0.9) : Between(0.95, 1.25))];

        Point[] points = [.. Atlas.Patients.Select(call => call.Spot.Position ?? default).DefaultIfEmpty()];
        double reach = Statistics.Median(points.Select((Atlas.Center.Position ?? default).DistanceTo));
        jams =
        [
            .. Enumerable.Range(0, 3).Select(
                _ => (points[random.Next(points.Length)], reach * Between(0.25, 0.5), Between(1.4, 2))),
        ];
        riverX = Statistics.Median(points.Select(point => point.X)) + (reach / 5);
        season = Between(0, Math.Tau);
        weather = [.. Enumerable.Range(0, DaysOfWeather).Select(_ => 0.03 * random.NextNormal())];
    }

    public Atlas Atlas { get; }

    /// <summary>The order in which the operator would make the calls, left to choose.</summary>
    public Call[] Order(string operatorId, Call[] calls)
    {
        Spot home = Atlas.BaseOf(operatorId);
        if (!Has(Causes.Order))
        {
            return Atlas.Shortest(home, calls);
        }

        int Turn(Spot spot) => doors[spot].Turn;
        if (!operators[operatorId].Greedy)
        {
            return Atlas.Shortest(
                home, calls, (a, b) => Atlas.Minutes(a, b) + (a.IsBase || b.IsBase || Turn(a) <= Turn(b) ? 0 : 1e5));
        }

        List<Call> left = [.. calls], order = [];
        for (Spot here = home; left.Count > 0; here = order[^1].Spot)
        {
            order.Add(left.MinBy(call => (Turn(call.Spot), Atlas.Minutes(here, call.Spot))));
            left.Remove(order[^1]);
        }

        return [.. order];
    }

    /// <summary>The minutes of calls made in this order, before chance.</summary>
    public double Minutes(string operatorId, Weekday day, IReadOnlyList<Call> order, int daysAgo = 0)
    {
        Spot[] path = [Atlas.BaseOf(operatorId), .. order.Select(call => call.Spot), Atlas.BaseOf(operatorId)];
        (double pace, bool slowed, _) = operators[operatorId];
        double driving = path.Zip(path.Skip(1), (from, to) => Leg(from, to, path[0].Mode)).Sum()
            * (Has(Causes.Pace) ? pace : 1)
            * (Has(Causes.Weekday) ? weekdays[(int)day] : 1)
            * (Has(Causes.Seasons) ? Season(daysAgo) : 1)
            * (Has(Causes.Drift) ? 1.3 * Math.Exp(-0.002 * daysAgo) * (slowed && daysAgo < 40 ? 1.2 : 1) : 1);
        return driving + order.Sum(call =>
            (Has(Causes.Doors) ? doors[call.Spot].Minutes : 0)
                + (Has(Causes.CareLevel) ? 4 * Math.Min(3, call.Level - 1) : 0));
    }

    /// <summary>
    /// A plan's mean minutes beyond capacity in a week, and its share of days that run over, where operators keep
    /// their habits of order.
    /// </summary>
    public (double Minutes, double ShareOfDays) Overtime(Plan plan, Random random)
    {
        const int Weeks = 100;
        Dictionary<string, (Patient Patient, Call Call)> patients =
            Atlas.Problem.Patients.Zip(Atlas.Patients).ToDictionary(pair => pair.First.Id);
        List<double> over = [];
        foreach (Tour tour in plan.Tours)
        {
            Need NeedOf(Stop stop) => patients[stop.Patient].Patient.Needs[stop.Need];
            Call[] calls =
                [.. tour.Stops.Select(stop => patients[stop.Patient].Call with { Level = NeedOf(stop).Skill })];
            double travel = Minutes(tour.Operator, tour.Day, Order(tour.Operator, calls));
            Operator driver = Atlas.Problem.Operators.First(op => op.Id == tour.Operator);
            double room = Rota.ShiftOf(driver, tour.Shift)!.Value.Capacity
                - tour.Stops.Sum(stop => NeedOf(stop).Minutes);
            over.AddRange(Enumerable.Range(0, Weeks).Select(_ => Math.Max(0, (travel * Luck(random)) - room)));
        }

        return (over.Sum() / Weeks, over.Count(minutes => minutes > 0) / Math.Max(1.0, over.Count));
    }

    /// <summary>A factor for one day's luck.</summary>
    public double Luck(Random random) => (Has(Causes.Chance) ? Math.Exp(DailyChance * random.NextNormal()) : 1)
        * (Has(Causes.BadDays) && random.Next(12) == 0 ? 1 - (0.25 * Math.Log(1 - random.NextDouble())) : 1);

    /// <summary>The minutes as they get written down.</summary>
    public double Recorded(double minutes, Random random) => !Has(Causes.Outliers) ? minutes : random.Next(100) switch
    {
        0 => 900,
        1 => minutes / 3,
        2 => minutes + 120,
        _ => minutes,
    };

    private bool Has(Causes cause) => (causes & cause) != 0;

    private double Season(int daysAgo) =>
        Math.Exp((0.15 * Math.Sin(season - (Math.Tau * daysAgo / 365))) + weather[daysAgo & (DaysOfWeather - 1)]);

    private double Leg(Spot from, Spot to, TravelMode mode)
    {
        double minutes = Atlas.Minutes(from, to, mode);
        minutes = Has(Causes.FastRoads) ? 0.75 * minutes * Math.Pow((minutes + 1) / 10, -0.15) : minutes;
        if (from.Position is not { } a || to.Position is not { } b)
        {
            return minutes;
        }

        double slowdown = !Has(Causes.Jams) ? 1 : Enumerable.Range(0, PointsOnLeg).Average(i =>
        {
            double share = (i + 0.5) / PointsOnLeg;
            var here = new Point(double.Lerp(a.X, b.X, share), double.Lerp(a.Y, b.Y, share));
            return jams.Max(jam => jam.Middle.DistanceTo(here) < jam.Radius ? jam.Slowdown : 1);
        });
        return (minutes * slowdown) + (Has(Causes.River) && a.X < riverX != b.X < riverX ? 6 : 0);
    }
}
