using System.Runtime.CompilerServices;

namespace Hhc.Solvers.Bounds;

/// <summary>What a crew's tours cost at one set of duals.</summary>
/// <param name="Crew">The crew.</param>
/// <param name="Day">The most minutes in a tour.</param>
/// <param name="PerMinute">The cost of a minute's travel.</param>
/// <param name="PerVisit">The cost of visiting each job, mostly a gain.</param>
/// <param name="PerTour">The cost of setting out at all.</param>
internal sealed record Tariff(Crew Crew, double Day, double PerMinute, double[] PerVisit, double PerTour);

/// <summary>
/// A lower bound on the cost of finishing a tour from each job with so many minutes left: the cheapest walk that never
/// goes straight back to the job before, with minutes rounded down to steps.
/// </summary>
internal sealed class Completions
{
    private const int UsualSteps = 300;

    private readonly double perMinute;
    private readonly int jobs;
    private readonly Ways[] table;

    /// <summary>A step is no longer than the shortest visit, so that every leg uses one up.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Completions(TourNetwork network, Tariff tariff)
    {
        (jobs, int[] own) = (network.Jobs.Length, tariff.Crew.Jobs);
        perMinute = 1 / Math.Min(network.Jobs.Min(job => job.Service), Math.Max(1e-3, tariff.Day / UsualSteps));
        int most = StepsLeft(tariff.Day);
        table = new Ways[(most + 1) * jobs];
        (int To, int Steps, double Cost)[][] legs = [.. own.Select(from => own
            .Where(to => network.Legs[from][to] + network.Jobs[to].Service <= tariff.Day)
            .Select(to => (
                To: to,
                Steps: Math.Max(1, (int)((network.Legs[from][to] + network.Jobs[to].Service) * perMinute)),
                Cost: (tariff.PerMinute * network.Legs[from][to]) + tariff.PerVisit[to]))
            .OrderBy(leg => leg.Steps).ToArray())];
        for (int left = 0; left <= most; left++)
        {
            for (int index = 0; index < own.Length; index++)
            {
                int from = own[index];
                double back = tariff.Crew.Back[from];
                double best = Math.Floor(back * perMinute) <= left ? tariff.PerMinute * back : double.PositiveInfinity;
                (double second, int next) = (double.PositiveInfinity, -1);
                foreach ((int to, int steps, double leg) in legs[index])
                {
                    if (steps > left)
                    {
                        break;
                    }

                    double cost = leg + table[((left - steps) * jobs) + to].Avoiding(from);
                    if (cost < second)
                    {
                        (best, second, next) = cost < best ? (cost, best, to) : (best, cost, next);
                    }
                }

                table[(left * jobs) + from] = new Ways(best, second, next);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double From(int job, int before, double minutesLeft) =>
        table[(StepsLeft(minutesLeft) * jobs) + job].Avoiding(before);

    private int StepsLeft(double minutes) => (int)((minutes * perMinute) + 1e-6);

    /// <summary>The cheapest way on, the job it goes to next, and the cheapest that goes elsewhere.</summary>
    private readonly record struct Ways(double Best, double Second, int Next)
    {
        public double Avoiding(int job) => Next == job ? Second : Best;
    }
}
