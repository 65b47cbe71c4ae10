using Hhc.Planning.Generation;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Tests.Planning;

public sealed class TravelModeTests
{
    private static readonly PlanOptions Quick = new() { Iterations = 300, Threads = 1 };

    [Fact]
    public void A_walker_takes_the_patient_over_the_footbridge_and_a_driver_the_one_far_away()
    {
        Plan plan = Planner.Solve(Riverside(), Quick);

        Assert.Equal(
            [("driver", "far", 20.0), ("walker", "near", 12.0)],
            plan.Tours.Select(tour => (tour.Operator, tour.Stops.Single().Patient, tour.Travel!.Value)).Order());
    }

    [Fact]
    public void The_checker_times_a_tour_by_its_operators_mode()
    {
        var swapped = new Plan
        {
            Tours =
            [
                new Tour { Operator = "walker", Day = Weekday.Mon, Stops = [new Stop("far", 0, 495)] },
                new Tour { Operator = "driver", Day = Weekday.Mon, Stops = [new Stop("near", 0, 495)] },
            ],
        };

        Assert.Superset(
            new HashSet<string> { Rules.Capacity, Rules.NoWay },
            PlanChecker.Check(Riverside(), swapped).BrokenRules.Select(broken => broken.Rule).ToHashSet());
    }

    [Fact]
    public void A_walker_who_keeps_the_maps_time_is_not_learned_to_be_slow()
    {
        Problem problem = Riverside();
        CompletedTour Tour(int day, string op, string patient, double minutes) => new()
        {
            Id = $"{op} {day}",
            Operator = op,
            Date = new DateOnly(2026, 1, 5).AddDays(day),
            Stops = [new VisitedStop { Patient = patient }],
            TravelMinutes = minutes,
        };
        CompletedTour[] history =
            [.. Enumerable.Range(0, 60)
                .SelectMany(day => new[] { Tour(day, "walker", "far", 180), Tour(day, "driver", "far", 20) })];

        Plan plan = Planner.Solve(problem, Quick with { History = history });

        Assert.All(plan.Tours, tour => Assert.Equal(1, tour.ExpectedTravel!.Value / tour.Travel!.Value, 0.1));
    }

    [Theory]
    [InlineData(1, false)]
    [InlineData(2, false)]
    [InlineData(3, true)]
    [InlineData(4, true)]
    public void Plans_with_every_rule_and_three_modes_are_lawful(int seed, bool dated)
    {
        Problem problem = WeekGenerator.Generate(new WeekRecipe { Patients = 30, Seed = seed, Rules = true });
        Location[] all =
        [
            problem.Center.OwnedBy(Problem.CenterPlace),
            .. problem.Operators.Where(op => op.Home is not null).Select(problem.BaseOf),
            .. problem.Patients.Select(one => one.Location.OwnedBy(one.Id)),
        ];
        (var map, var random) = (new TravelMap(problem.Travel), new Random(seed));
        double[][] Minutes(double factor) => Array.ConvertAll(all, from => Array.ConvertAll(
            all, to => map.Minutes(map.SiteOf(from), map.SiteOf(to)) * factor * (0.5 + random.NextDouble())));
        problem = problem with
        {
            Horizon = dated ? new Horizon { Starts = new(2027, 3, 1), Ends = new(2027, 3, 14) } : null,
            Operators = [.. problem.Operators.Select((op, at) => op with { Mode = (TravelMode)((at + seed) % 3) })],
            Travel = new MatrixTravel
            {
                Places = [.. all.Select(location => location.Place!)],
                Minutes = Minutes(1),
                Modes = new Dictionary<TravelMode, ModeMatrix>
                {
                    [TravelMode.Bike] = new() { Minutes = Minutes(0.6) },
                    [TravelMode.Foot] = new() { Minutes = Minutes(2.5) },
                },
            },
        };

        Plan plan = Planner.Solve(problem, Quick);

        Assert.Empty(PlanChecker.Check(problem, plan).BrokenRules);
        Assert.Equal(3, problem.Operators.Where(op => plan.Tours.Any(tour => tour.Operator == op.Id))
            .DistinctBy(op => op.Mode).Count());
    }

    /// <summary>No car can reach "near", and nobody can walk to "far" and back within a day.</summary>
    private static Problem Riverside()
    {
        const double None = double.PositiveInfinity;
        static Patient At(string id) =>
            new() { Id = id, Location = new(), Needs = [new Need { Visits = 1, Minutes = 30 }] };
        return new Problem
        {
            Days = [Weekday.Mon],
            Center = new(),
            Operators =
            [
                new() { Id = "walker", Capacity = 120, Mode = TravelMode.Foot },
                new() { Id = "driver", Capacity = 120 },
            ],
            Patients = [At("near"), At("far")],
            Travel = new MatrixTravel
            {
                Places = ["center", "near", "far"],
                Minutes = [[0, None, 10], [None, 0, None], [10, None, 0]],
                Modes = new Dictionary<TravelMode, ModeMatrix>
                {
                    [TravelMode.Foot] = new() { Minutes = [[0, 6, 90], [6, 0, 95], [90, 95, 0]] },
                },
            },
        };
    }
}
