using System.CommandLine;
using System.Diagnostics;
using Hhc.Planning;
using Hhc.Planning.Generation;
using static System.FormattableString;

namespace Hhc.Benchmarks.Planning;

/// <summary>Covers a Monday of synthetic districts, for one absent operator at a time and for many at once.</summary>
internal static class CoversBenchmark
{
    private const int Cases = 10;

    private static readonly DateOnly Monday = new(2026, 3, 2);

    public static Command Command()
    {
        var command = new Command("covers", "Time and outcome of planning a date around absences.");
        command.SetAction(_ => Run());
        return command;
    }

    private static void Run()
    {
        Console.WriteLine("rules  away  of  median ms  worst ms  displaced  uncovered  for room  retimed  all visits");
        foreach (bool rules in new[] { false, true })
        {
            Problem problem = WeekGenerator.Generate(new WeekRecipe { Patients = 1000, Rules = rules });
            Plan week = Planner.Solve(problem, new PlanOptions { Time = TimeSpan.FromSeconds(5) });
            Tour[] usual = [.. week.Tours.Where(tour => tour.Day == Weekday.Mon)];
            CoverPlanner.Solve(problem, week, new CoverOptions { Date = Monday });
            foreach (int away in new[] { 1, usual.Length / 10, usual.Length / 4 })
            {
                Tour[][] cases = [.. Enumerable.Range(1, Cases).Select(seed => Some(usual, away, seed))];
                (Cover Cover, double Time)[] runs = [.. cases.Select(lost => Time(problem, week, lost))];
                double[] times = [.. runs.Select(run => run.Time).Order()];
                double Mean(Func<Cover, int> count) => runs.Average(run => count(run.Cover));
                Console.WriteLine(
                    Invariant($"{rules,-5}{away,6}{usual.Length,4}{times[Cases / 2],11:0}{times[^1],10:0}")
                    + Invariant($"{cases.Average(lost => lost.Sum(tour => tour.Stops.Count)),11:0.0}")
                    + Invariant($"{Mean(cover => cover.Uncovered.Count),11:0.0}")
                    + Invariant($"{Mean(cover => cover.Covered.Count(one => one.Reason == CoverReasons.Room)),10:0.0}")
                    + Invariant($"{Mean(cover => cover.Retimed.Count),9:0.0}{usual.Sum(tour => tour.Stops.Count),12}"));
            }
        }
    }

    private static Tour[] Some(Tour[] tours, int count, int seed)
    {
        var random = new Random(seed);
        return [.. tours.OrderBy(_ => random.Next()).Take(count)];
    }

    private static (Cover, double) Time(Problem problem, Plan week, Tour[] lost)
    {
        Absence[] absences = [.. lost.Select(tour => new Absence { Operator = tour.Operator, From = Monday })];
        long start = Stopwatch.GetTimestamp();
        Plan plan = CoverPlanner.Solve(problem with { Absences = absences }, week, new CoverOptions { Date = Monday });
        return (plan.Cover!, Stopwatch.GetElapsedTime(start).TotalMilliseconds);
    }
}
