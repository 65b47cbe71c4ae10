using Hhc.Planning.Ahead;
using Hhc.Planning.Tests.Months;
using Hhc.Planning.Validation;
using static Hhc.Planning.Tests.Calendar.Street;

namespace Hhc.Planning.Tests.Ahead;

/// <summary>
/// Homes are at the center unless said, so a day of 240 minutes holds exactly four visits of an hour.
/// </summary>
public sealed class StaffTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Ten_daily_hours_take_three_carers_and_only_one_of_them_a_nurse(bool dated)
    {
        Need wound = Daily(60) with { Skill = 2, Qualifications = ["wounds"] };
        Patient[] patients = [.. Hours(9), Home("hurt", 0, wound)];

        StaffAdvice advice = Advise(dated ? Month([Carer("ada")], patients) : Week([Carer("ada")], patients));

        Assert.Equal(0, advice.Team.Missed);
        Assert.Equal(["hire-1", "hire-2"], advice.Team.Hires.Select(hire => hire.Id));
        Assert.Equal([1, 2], advice.Team.Hires.Select(hire => hire.Skill).Order());
        Assert.Equal("wounds", Assert.Single(advice.Team.Hires.SelectMany(hire => hire.Qualifications ?? [])));
        Assert.All(advice.Team.Hires, hire => Assert.Equal((240, new Window(480, 960)), (hire.Capacity, hire.Shift)));
    }

    [Fact]
    public void An_evening_visit_gets_hours_that_nobody_works_yet()
    {
        Patient late = Home("late", 10, Daily() with { Window = new Window(1260, 1290) });

        StaffAdvice advice = Advise(Week([Carer("ada")], [.. Hours(1), late]));

        Assert.Equal(0, advice.Team.Missed);
        Assert.True(Assert.Single(advice.Team.Hires).Shift!.Value.To >= 1300);
    }

    [Fact]
    public void A_patient_out_of_reach_of_the_center_gets_someone_nearby()
    {
        StaffAdvice advice = Advise(Week([Carer("ada")], Home("far", 500, Daily())));

        Assert.Equal(0, advice.Team.Missed);
        Assert.Equal(500, Assert.Single(advice.Team.Hires).Home!.X);
    }

    [Fact]
    public void A_visit_for_two_in_a_district_without_staff_takes_two()
    {
        Assert.Equal(2, Advise(Week([], Home("hoist", 5, Daily(), Daily() with { With = 0 }))).Team.Hires.Length);
    }

    [Fact]
    public void Nobody_is_hired_for_a_patient_who_is_pinned_to_someone_without_the_level()
    {
        Patient pinned = Home("pinned", 0, Daily() with { Skill = 2 }) with { Operator = "ada" };

        StaffAdvice advice = Advise(Week([Carer("ada")], [.. Hours(5), pinned]));

        Assert.Equal(1, Assert.Single(advice.Team.Hires).Skill);
        Assert.Equal(("pinned", 5), (Assert.Single(advice.Team.Lacks).Patient.Id, advice.Team.Missed));
    }

    [Fact]
    public void Of_four_carers_with_six_daily_hours_two_are_spare_but_not_the_pinned_one()
    {
        Patient[] patients = [.. Hours(5), Home("own", 0, Daily(60)) with { Operator = "a" }];

        StaffAdvice advice = Advise(Week([Carer("a"), Carer("b"), Carer("c"), Carer("d")], patients));

        Assert.Empty(advice.Team.Hires);
        Assert.Equal(2, advice.Spare.Count);
        Assert.DoesNotContain(advice.Spare, op => op.Id == "a");
    }

    [Fact]
    public void More_confidence_hires_for_a_larger_caseload_and_no_more_than_it_takes()
    {
        Problem problem = Week([Carer("a"), Carer("b")], Hours(8));

        StaffAdvice even = Advise(problem, new Prospect(0.5, 0.5, 10));
        StaffAdvice sure = Advise(problem, new Prospect(0.5, 0.99, 10));

        Assert.InRange(even.Sampled!.Served, 5, 9);
        Assert.Equal((0, 10), (sure.Sampled!.ForToday, sure.Sampled.Served));
        Assert.Equal((sure.Sampled.Largest!.Patients.Count + 3) / 4, 2 + sure.Team.Hires.Length);
        Assert.True(sure.Team.Hires.Length > even.Team.Hires.Length);
        Assert.Equal(8, sure.Team.Problem.Patients.Count);
    }

    [Fact]
    public void Advice_on_random_problems_is_a_valid_problem_with_a_lawful_plan()
    {
        foreach (int seed in Enumerable.Range(1, 6))
        {
            Problem problem = seed % 2 == 0 ? RandomMonths.Dated(seed, 8, 2) : RandomMonths.Week(seed, 8, 2);

            StaffAdvice advice = Advise(problem, seed % 3 == 0 ? new Prospect(0.3, 0.5, 2) : null, steps: 100);

            Assert.Empty(ProblemValidator.Validate(advice.Team.Problem));
            Assert.Empty(ProblemValidator.Validate(advice.Sampled?.Largest ?? problem));
            Assert.Empty(PlanChecker.Check(advice.Team.Problem, advice.Team.Plan).BrokenRules);
        }
    }

    private static Patient[] Hours(int count) =>
        [.. Enumerable.Range(1, count).Select(number => Home($"p{number}", 0, Daily(60)))];

    private static StaffAdvice Advise(Problem problem, Prospect? prospect = null, int steps = 500) => StaffAdvice.For(
        problem, prospect, new PlanOptions { Iterations = steps, Threads = 1 }, TestContext.Current.CancellationToken);
}
