using Hhc.Planning.Tests.Checking;
using static Hhc.Planning.Tests.Checking.Doorstep;
using static Hhc.Planning.Weekday;

namespace Hhc.Planning.Tests.Visits;

/// <summary>A sitting starts at 22:00 and ends at 07:00, and each way to a patient takes 10 minutes.</summary>
public sealed class NightPlanningTests
{
    private static readonly PlanOptions Quick = new() { Iterations = 500, Threads = 1 };

    [Theory]
    [InlineData(Wed, Thu, 439, 1)]
    [InlineData(Wed, Thu, 440, 0)]
    [InlineData(Sun, Mon, 439, 1)]
    [InlineData(Sun, Mon, 440, 0)]
    [InlineData(Wed, Fri, 400, 0)]
    public void An_operator_makes_no_morning_visit_before_being_back_from_the_night(
        Weekday night, Weekday day, double closes, int missed)
    {
        Problem problem = Staffed(1, Person("p", Sitting(night)), Person("q", Morning(day, closes)));

        Plan plan = Planner.Solve(problem, Quick);

        Assert.Empty(problem.Broken(plan));
        Assert.Equal(missed, plan.Summary!.UnassignedVisits);
        Assert.True(missed > 0 || plan.Tours.Single(tour => tour.Day == day).Stops[0].Start <= closes);
    }

    [Theory]
    [InlineData(Wed, Thu)]
    [InlineData(Sun, Mon)]
    public void A_colleague_makes_the_morning_visit_that_the_sitter_cannot(Weekday night, Weekday day)
    {
        Plan plan = Planner.Solve(Staffed(2, Person("p", Sitting(night)), Person("q", Morning(day, 400))), Quick);

        Assert.Equal(2, plan.Tours.DistinctBy(tour => tour.Operator).Count());
    }

    [Theory]
    [InlineData(Wed, Thu, 419, 0)]
    [InlineData(Wed, Thu, 420, 2)]
    [InlineData(Sun, Mon, 419, 0)]
    [InlineData(Sun, Mon, 420, 2)]
    public void A_patients_morning_visit_waits_until_their_sitting_is_over(
        Weekday night, Weekday day, double closes, int visits)
    {
        Problem problem = Staffed(2, Person("p", Sitting(night), Morning(day, closes)));

        Plan plan = Planner.Solve(problem, Quick);

        Assert.Empty(problem.Broken(plan));
        Assert.Equal(visits, plan.Summary!.Visits);
        Assert.All(plan.Tours, tour => Assert.Equal(tour.Day == day ? 420 : 1320, tour.Stops[0].Start));
    }

    [Fact]
    public void A_night_shift_makes_a_visit_at_26_00_and_one_at_02_00_is_told_to_be_written_so()
    {
        static Plan Planned(Window hours) => Planner.Solve(
            Week(Person("p", Once with { Window = hours })) with
            {
                Operators = [new() { Id = "a", Capacity = 480, Shift = new(1320, 1800) }],
            },
            Quick);

        Assert.Equal(1560, Assert.Single(Planned(new(1560, 1620)).Tours).Stops[0].Start);
        Assert.Contains(Planned(new(120, 180)).Warnings, warning => warning.Contains("\"26:00\""));
    }

    private static Need Sitting(Weekday night) => Once with { Minutes = 540, Days = [night], Window = new(1320, 1320) };

    private static Need Morning(Weekday day, double closes) => Once with { Days = [day], Window = new(380, closes) };

    private static Problem Staffed(int operators, params Patient[] patients) => Week(patients) with
    {
        Operators =
        [
            .. Enumerable.Range(1, operators)
                .Select(number => new Operator { Id = $"o{number}", Capacity = 720, Shift = new(360, 2000) }),
        ],
    };
}
