using Hhc.Planning.Tests.Visits;
using static Hhc.Planning.Tests.Calendar.Street;
using static Hhc.Planning.Weekday;

namespace Hhc.Planning.Tests.Calendar;

public class ShiftCostTests
{
    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(19, 0, 0)]
    [InlineData(20, 1, 40)]
    public void A_tour_ends_as_late_as_is_allowed_and_pays_for_each_minute(double allowed, int visits, double cost)
    {
        Plan plan = Solve(Week(
            [Carer("ada") with { LateReturn = allowed }],
            Home("p", 10, On(Mon) with { Window = new Window(940, 950) })));

        Assert.Equal((visits, cost), (plan.Summary!.Visits, plan.Summary.Cost));
    }

    [Theory]
    [InlineData(null, 0)]
    [InlineData(45.0, 1)]
    public void A_break_is_missed_only_where_that_has_a_price(double? price, int visits)
    {
        Problem problem = Week(
            [Carer("ada") with { Break = new Break { Minutes = 30, Window = new Window(720, 750) } }],
            Home("p", 10, On(Mon) with { Minutes = 120, Window = new Window(700, 700) }));

        Plan plan = Solve(problem with { Policy = problem.Policy with { Costs = new Costs { MissedBreak = price } } });

        Assert.Equal((visits, price ?? 0), (plan.Tours.Count(tour => tour.MissesBreak), plan.Summary!.Cost));
        Assert.Equal(price is null, PlanChecker.Check(problem, plan with { Summary = null }).IsLawful);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(1, 2)]
    public void A_price_on_idle_time_gives_work_to_the_emptiest_shift(double price, int tours)
    {
        Problem problem =
            Week([Carer("ada"), Carer("ben")], Home("a", 10, On(Mon)), Home("b", 11, On(Mon))) with { Days = [Mon] };

        Plan plan = Solve(problem with { Policy = problem.Policy with { Costs = new Costs { MaxIdle = price } } });

        Assert.Equal((tours, price * 430), (plan.Tours.Count, plan.Summary!.Cost));
    }

    [Theory]
    [InlineData(false, 19, 0)]
    [InlineData(false, 21, 1)]
    [InlineData(true, 79, 0)]
    [InlineData(true, 81, 4)]
    public void Optional_care_is_given_where_it_costs_less_than_skipping_it(bool isDated, double skipCost, int visits)
    {
        Patient patient = Home("p", 10, On(Mon)) with { SkipCost = skipCost };

        Plan plan = Solve(isDated ? Month([Carer("ada")], patient) : Week([Carer("ada")], patient));

        Assert.Equal((visits, visits == 0 ? skipCost : 0), (plan.Summary!.Visits, plan.Summary.Cost));
        Assert.All(plan.Unassigned, left => Assert.Equal(UnassignedReasons.Optional, left.Reason));
    }

    [Fact]
    public void Optional_care_that_is_being_given_is_not_taken_away_for_its_cost()
    {
        Problem problem = Week([Carer("ada")], Home("p", 10, On(Mon)));
        Patient[] later = [problem.Patients[0] with { SkipCost = 1 }, Home("q", -5, On(Mon)), Home("r", -6, On(Tue))];

        Plan plan = Solve(problem with { Patients = later }, Solve(problem));

        Assert.Empty(plan.Unassigned);
    }

    [Fact]
    public void Random_problems_with_these_costs_are_planned_lawfully_and_kept_whole() => Assert.All(
        Enumerable.Range(0, 40),
        seed =>
        {
            var random = new Random(seed);
            Problem drawn = RandomCare.Make(seed, 12, 4).WithPolicies(seed);
            Problem problem = drawn with
            {
                Horizon = seed % 2 == 0 ? null : new Horizon { Starts = March(3), Ends = March(18) },
                Patterns = null,
                Operators = [.. drawn.Operators.Select(op => op with { LateReturn = 40 * random.Next(3) })],
                Patients = [.. drawn.Patients
                    .Select(one => one with { SkipCost = random.Next(3) == 0 ? random.Next(200) : null })],
                Policy = drawn.Policy with
                {
                    Costs = drawn.Policy.Costs with
                    {
                        MaxIdle = random.Next(3),
                        MissedBreak = random.Next(2) == 0 ? 10 : null
                    },
                },
            };
            var options = new PlanOptions { Iterations = 200, Threads = 1 };

            Plan plan = Planner.Solve(problem, options);
            Plan kept = Planner.Solve(problem, options with { Keep = plan });

            Assert.Empty(PlanChecker.Check(problem, kept).BrokenRules);
            Assert.InRange(kept.Summary!.Visits, plan.Summary!.Visits, int.MaxValue);
        });
}
