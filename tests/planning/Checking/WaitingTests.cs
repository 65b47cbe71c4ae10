using Hhc.Planning.Plans;
using Hhc.Planning.Travel;
using static Hhc.Planning.Tests.Checking.Doorstep;
using static Hhc.Planning.Weekday;

namespace Hhc.Planning.Tests.Checking;

/// <summary>The first visit ends at 530, and the second starts at 700, 5 minutes further down the street.</summary>
public class WaitingTests
{
    private static readonly Problem Street =
        Week(Person("p", Once), Person("q", Once) with { Location = Location.OnPlane(15, 0) }) with
        {
            Policy = new() { Objective = Objective.Travel, Costs = new() { Waiting = 2 } },
        };

    private static readonly Tour Slow =
        Round("a", Mon, new("p", 0, 500), new("q", 0, 700)) with { Travel = 30, ExpectedTravel = 30, Workload = 90 };

    [Fact]
    public void Waiting_is_what_travel_leaves_of_the_time_between_visits_and_has_its_cost()
    {
        PlanSummary figures = PlanChecker.Check(Street, Of(Slow)).Figures;

        Assert.Equal((165, 2, 330, 360), (figures.Waiting, figures.Visits, figures.Cost, figures.Objective));
        Assert.Equal(figures, Assembled(Slow).Summary);
    }

    [Theory]
    [InlineData(600.0, 135)]
    [InlineData(null, 135)]
    [InlineData(730.0, 165)]
    public void A_break_between_visits_is_not_waiting(double? start, double waiting)
    {
        Operator op = Street.Operators[0] with { Break = new() { Minutes = 30, Window = new(600, 735) } };
        Problem problem = Street with { Operators = [op] };

        CheckResult result = PlanChecker.Check(problem, Of(Slow with { Break = start }));

        Assert.Empty(result.BrokenRules);
        Assert.Equal(waiting, result.Figures.Waiting);
        if (start is not null)
        {
            Plan plan = PlanAssembly.Assemble(problem, [Slow with { Break = start }], [], null);
            Assert.Equal(waiting, plan.Summary!.Waiting);
        }
    }

    [Theory]
    [InlineData(30, 160, false)]
    [InlineData(40, 160, true)]
    [InlineData(40, 170, false)]
    [InlineData(40, 100, false)]
    public void Only_history_explains_less_waiting_than_the_map_leaves(double expected, double waiting, bool lawful) =>
        Assert.Equal(
            lawful, Street.Broken(Assembled(Slow with { ExpectedTravel = expected, Waiting = waiting })).Length == 0);

    [Fact]
    public void A_leg_that_history_expects_to_take_longer_leaves_less_waiting()
    {
        var slower = TravelCorrection.InTheTours with
        {
            Patients = new Dictionary<string, PatientCorrection> { ["q"] = new(2, [3], 0) },
        };

        Plan plan = PlanAssembly.Assemble(Street, [Slow with { ExpectedTravel = 38 }], [], slower);

        Assert.Equal((157, 157), (plan.Tours[0].Waiting, plan.Summary!.Waiting));
        Assert.Empty(PlanChecker.Check(Street, plan, slower).BrokenRules);
        Assert.Empty(Street.Broken(plan));
    }

    private static Plan Assembled(Tour tour) => PlanAssembly.Assemble(Street, [tour], [], null);
}
