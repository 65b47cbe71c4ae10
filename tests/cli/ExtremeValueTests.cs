using Hhc.Formats.Json;
using Hhc.Planning;

namespace Hhc.Cli.Tests;

/// <summary>Whatever validation lets through, the planner must take.</summary>
public class ExtremeValueTests
{
    [Fact]
    public void Problems_at_the_edges_of_the_limits_give_plans_that_are_lawful_as_written()
    {
        for (int seed = 0; seed < 300; seed++)
        {
            Problem problem = Extreme(new Random(seed));

            Plan plan = Planner.Solve(problem, new PlanOptions { Iterations = 100, Threads = 1 });

            Assert.Empty(PlanChecker.Check(problem, PlanJson.Read(PlanJson.ToBytes(plan))).BrokenRules);
        }
    }

    private static Problem Extreme(Random random)
    {
        T Any<T>(params T[] values) => values[random.Next(values.Length)];
        Window? Hours() => Any<Window?>(null, null, new(0, 0), new(0, 2880), new(2880, double.PositiveInfinity));

        string[] ids = [.. Enumerable.Range(0, Any(1, 4, 30)).Select(number => $"p{number}")];
        double[] legs = Any<double[]>([0], [0, 0.0004, 3.3335, 1e300], [99_999, 100_000, 100_001], [1, 49_000]);
        double[] Row() => [.. ids.Select(_ => Any(legs)), Any(legs)];
        return new Problem
        {
            Days = Any<Weekday[]>([Weekday.Sun], [Weekday.Sun, Weekday.Wed, Weekday.Mon], Enum.GetValues<Weekday>()),
            Center = new Location(),
            Operators =
            [
                .. Enumerable.Range(0, Any(1, 3)).Select(number => new Operator
                {
                    Id = $"o{number}", Capacity = Any(1, 480, 100_000), Skill = Any(1, 1_000), Shift = Hours(),
                }),
            ],
            Patients =
            [
                .. ids.Select(id => new Patient
                {
                    Id = id,
                    Location = new Location(),
                    Needs =
                    [
                        .. Enumerable.Range(0, Any(1, 1, 1, 2, 7, 50)).Select(_ => new Need
                        {
                            Visits = Any(1, 1, 1, 1, 1, 1, 3, 100),
                            Minutes = Any(0, 0.0004, 45.005, 2880),
                            Window = Hours(),
                            MinGapDays = Any<int?>(null, null, 0, 7),
                        }),
                    ],
                }),
            ],
            Travel = new MatrixTravel { Places = [.. ids, "center"], Minutes = [.. ids.Select(_ => Row()), Row()] },
            Policy = new Policy
            {
                Objective = Any(Enum.GetValues<Objective>()),
                Capacity = Any(Enum.GetValues<CapacityPolicy>()),
                Gamma = Any<double?>(null, 0, 1e6),
            },
        };
    }
}
