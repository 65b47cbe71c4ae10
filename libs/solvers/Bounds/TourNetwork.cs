using Hhc.Planning;
using Hhc.Planning.Engine;

namespace Hhc.Solvers.Bounds;

/// <summary>Operators whom no tour could tell apart.</summary>
/// <param name="Jobs">The jobs that they may do.</param>
/// <param name="Out">Minutes from their base to each job.</param>
/// <param name="Back">Minutes from each job to their base.</param>
/// <param name="LongestDay">The most minutes that capacity and shift allow; infinite for no limit.</param>
/// <param name="Tours">Their working days, all together.</param>
/// <param name="Members">How many they are.</param>
/// <param name="WeekOfOne">The weekly capacity of each.</param>
internal sealed record Crew(
    int[] Jobs, double[] Out, double[] Back, double LongestDay, int Tours, int Members, double WeekOfOne)
{
    /// <summary>No day is longer than a whole week at the highest utilization.</summary>
    public double DayAt(double utilization) => Math.Min(LongestDay, utilization * WeekOfOne);
}

/// <summary>
/// A week relaxed to a bag of tours: each job is visited its number of times, by tours that fit a day and call on it
/// once. Which day a tour falls on, windows and continuity are let go, so every lawful plan is a solution here.
/// </summary>
internal sealed class TourNetwork
{
    /// <summary>
    /// Tours could circle through shorter visits almost for free, so those become mere places to pass.
    /// </summary>
    public const double ShortestService = 2;

    public TourNetwork(Demand demand)
    {
        Model week = demand.Week;
        Jobs = [.. demand.Jobs.Where(job => job.Service >= ShortestService)];
        var alike = week.Operators.Where(op => op.TotalCapacity > 0)
            .GroupBy(
                op => (op.Site, Day: LongestDay(week.Problem, op), op.TotalCapacity, Days: int.PopCount(op.DayBits),
                Jobs: string.Join(' ', JobsOf(demand, op))))
            .ToArray();
        Planning.Travel.Site[] sites =
        [
            .. Jobs.Select(job => job.Site), .. alike.Select(crew => crew.Key.Site),
            .. demand.Jobs.Where(job => job.Service < ShortestService).Select(job => job.Site),
        ];
        double[][] minutes = [.. sites.Select(from => sites.Select(to => week.Map.Minutes(from, to)).ToArray())];
        for (int via = Jobs.Length + alike.Length; via < sites.Length; via++)
        {
            foreach (double[] row in minutes)
            {
                for (int to = 0; to < row.Length; to++)
                {
                    row[to] = Math.Min(row[to], row[via] + minutes[via][to]);
                }
            }
        }

        IsWhole = minutes.All(row => row.All(leg => double.IsInteger(leg) || double.IsInfinity(leg)));
        Legs =
        [
            .. Jobs.Select((from, i) =>
                Jobs.Select((to, j) => from.Patient == to.Patient ? double.PositiveInfinity : minutes[i][j]).ToArray()),
        ];
        Crews =
        [
            .. alike.Select((crew, index) => new Crew(
                JobsOf(demand, crew.First()),
                minutes[Jobs.Length + index][..Jobs.Length],
                [.. Jobs.Select((_, job) => minutes[job][Jobs.Length + index])],
                crew.Key.Day,
                crew.Key.Days * crew.Count(),
                crew.Count(),
                Ticks.ToMinutes(crew.Key.TotalCapacity))),
        ];
    }

    public Job[] Jobs { get; }

    /// <summary>Minutes between jobs; infinite between those of one patient, who gets one visit a day.</summary>
    public double[][] Legs { get; }

    public Crew[] Crews { get; }

    /// <summary>Whether every leg is whole minutes, so that all travel is too.</summary>
    public bool IsWhole { get; }

    /// <summary>The visits that a crew's weeks hold at a utilization: each member's are a whole number.</summary>
    public double MostVisits(Crew crew, double utilization) =>
        crew.Members * Math.Floor((utilization * crew.WeekOfOne / Jobs.Min(job => job.Service)) + 1e-9);

    /// <summary>Whether the lower of two utilizations allows less: shorter tours, or too few visits to spare.</summary>
    public bool TellsApart(double low, double high)
    {
        double Visits(double utilization) => Crews.Sum(crew => MostVisits(crew, utilization));
        return Array.Exists(Crews, crew => crew.DayAt(low) < crew.DayAt(high))
            || (Visits(low) < Visits(high)
                && Visits(low) < Jobs.Sum(job => job.Visits) + Crews.Sum(crew => crew.Members));
    }

    public Column ColumnOf(int crew, int[] stops) => new(
        crew,
        stops,
        Crews[crew].Out[stops[0]] + stops.Zip(stops.Skip(1), (from, to) => Legs[from][to])
            .Sum() + Crews[crew].Back[stops[^1]],
        stops.Sum(stop => Jobs[stop].Service));

    private static double LongestDay(Problem problem, OperatorTerms terms)
    {
        Operator op = problem.Operators[terms.Index];
        double shift = op.Hours.To - op.Hours.From;
        return problem.Policy.Capacity == CapacityPolicy.Hard ? Math.Min(op.Capacity, shift) : shift;
    }

    private int[] JobsOf(Demand demand, OperatorTerms op) =>
    [
        .. Enumerable.Range(0, Jobs.Length).Where(job => demand.Week.Patients[Jobs[job].Patient] is var patient
            && (!demand.HasOneOperatorEach || (op.MayServe(patient) && op.HasDaysFor(patient)))),
    ];
}

/// <summary>A tour of one crew, as jobs in order, with its minutes.</summary>
internal sealed record Column(int Crew, int[] Stops, double Travel, double Service);
