using static Hhc.Planning.Tests.Checking.Doorstep;
using static Hhc.Planning.Tests.Checking.March;
using static Hhc.Planning.Weekday;

namespace Hhc.Planning.Tests.Absences;

/// <summary>b is away on Monday, and a may take b's evening visit, which with its travel is 50 minutes.</summary>
public class RotaCoverTests
{
    private static readonly Problem Split = Week(
            Person("p", Once with { Window = new(1200, 1200) }), Person("q", Once), Person("r", Once))
        .WithOperator(op => op with { Shifts = [Hours(480, 600), Hours(1140, 1260)] })
        .Away(new Absence { Operator = "b", From = The(1) });

    private static readonly Plan Standing = Of(
        Timed(Call("b", Mon, start: 1200)),
        Timed(Round("a", Mon, new Stop("q", 0, 500))),
        Timed(Round("a", Tue, new Stop("r", 0, 500))));

    [Fact]
    public void A_visit_is_covered_in_the_shift_that_has_its_time()
    {
        Plan plan = CoverPlanner.Solve(Split, Standing, new CoverOptions { Date = The(1) });

        Assert.Equal(
            [("a", 0, "q"), ("a", 1, "p")],
            plan.Tours.Select(tour => (tour.Operator, tour.Shift, tour.Stops[0].Patient)));
        Assert.True(Assert.Single(plan.Cover!.Covered) is { UsualOperator: "b", Operator: "a" });
    }

    /// <summary>a has 100 minutes of work already. Back at 20:40 and off again at 08:10 is a rest of 690.</summary>
    [Theory]
    [InlineData(151, 689, 0)]
    [InlineData(149, 0, 1)]
    [InlineData(1000, 691, 1)]
    public void A_cover_keeps_to_the_weekly_capacity_and_the_rest(double weekly, double rest, int uncovered)
    {
        Problem problem = Split.WithOperator(op => op with { WeeklyCapacity = weekly, MinRest = rest });

        Plan plan = CoverPlanner.Solve(problem, Standing, new CoverOptions { Date = The(1) });

        Assert.Equal(uncovered, plan.Cover!.Uncovered.Count);
    }

    private static Tour Timed(Tour tour) =>
        tour with { Departure = tour.Stops[0].Start - 10, Return = tour.Stops[0].Start + 40, Workload = 50 };
}
