using Hhc.Planning.Generation;
using Hhc.Planning.Patterns;
using static Hhc.Solvers.Tests.Weeks;

namespace Hhc.Solvers.Tests;

public sealed class PatternAndGroupTests
{
    [Fact]
    public void The_flow_opens_no_more_paths_than_the_days_room_needs()
    {
        // Six days take an even share each, so six twice-weekly patients need three pairs of days, of the seven
        // allowed.
        Problem problem = Street([400], [.. Enumerable.Range(1, 6).Select(x => At($"p{x}", x, visits: 2))])
            with
        { Days = Enum.GetValues<Weekday>()[..6] };

        IReadOnlyList<int[]> rows = FlowPatterns.Find(problem);

        Assert.Equal(3, rows.Count);
        Assert.All(Enumerable.Range(0, 6), day => Assert.Equal(1, rows.Sum(row => row[day])));
    }

    [Fact]
    public void A_plan_under_the_flow_policy_uses_only_its_rows_and_is_lawful_without_it()
    {
        Problem spread = ThesisGroups.Make("C.1.1", 1) with { Patterns = null };
        HashSet<string> rows = [.. FlowPatterns.Find(spread).Select(row => string.Concat(row))];

        Plan plan =
            Planner.Solve(spread with { Policy = spread.Policy with { Patterns = PatternPolicy.Flow } }, Search);

        Assert.Empty(plan.Unassigned);
        Assert.Empty(PlanChecker.Check(spread, plan).BrokenRules);
        Assert.All(spread.Patients, patient => Assert.Contains(
            string.Concat(spread.Days.Select(day =>
                plan.Tours.Visits().Any(visit => (visit.Patient, visit.Day) == (patient.Id, day))
                    ? patient.Needs[0].Skill
                    : 0)),
            rows));
    }

    [Theory]
    [InlineData("A.1.2", 1, 7, 56, 56, 0)]
    [InlineData("A.2.4", 1, 15, 150, 150, 0)]
    [InlineData("B.1.9", 6, 4, 56, 80, 0)]
    [InlineData("C.1.5", 6, 4, 60, 69, 46)]
    [InlineData("C.2.1", 6, 7, 100, 115, 46)]
    [InlineData("C.3.5", 6, 10, 200, 226, 132)]
    public void Groups_have_the_sizes_of_the_thesis(
        string name, int days, int operators, int patients, int plain, int intensive)
    {
        Problem problem = ThesisGroups.Make(name, 3);
        int Visits(int skill) => problem.Patients.Where(each => each.HighestSkill == skill).Sum(each => each.Visits);

        Assert.Equal(
            (days, operators, patients, plain, intensive),
            (problem.Days.Count, problem.Operators.Count, problem.Patients.Count, Visits(1), Visits(2)));
        Assert.All(problem.Patients, patient => Assert.NotEmpty(new PatternCatalog(problem).For(patient)));
    }
}
