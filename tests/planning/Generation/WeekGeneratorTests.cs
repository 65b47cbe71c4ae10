using Hhc.Planning.Generation;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Tests.Generation;

public class WeekGeneratorTests
{
    [Fact]
    public void Every_recipe_gives_a_valid_problem_of_the_size_asked()
    {
        var random = new Random(1);
        for (int seed = 0; seed < 200; seed++)
        {
            var recipe = new WeekRecipe
            {
                Seed = seed,
                Patients = seed % 50,
                Operators = seed % 3 == 0 ? random.Next(20) : null,
                Rules = seed % 4 < 2,
                Days = random.Next(1, 8),
                Center = Location.At(random.Next(-85, 86), seed % 2 == 0 ? 180 : 9),
            };

            Problem problem = WeekGenerator.Generate(recipe);

            Assert.Empty(ProblemValidator.Validate(problem));
            Assert.Equal((recipe.Patients, recipe.Days), (problem.Patients.Count, problem.Days.Count));
            Assert.True(recipe.Operators is null || recipe.Operators == problem.Operators.Count);
        }
    }

    [Fact]
    public void A_district_has_the_variety_of_a_real_one()
    {
        Problem problem = WeekGenerator.Generate(new WeekRecipe { Patients = 300, Days = 6 });

        Assert.Empty(ProblemWarnings.Find(problem));
        Assert.Equal([1, 2, 3], problem.Operators.Select(op => op.Skill).Distinct().Order());
        Assert.Contains(problem.Operators, op => op.Home is not null);
        Assert.Contains(problem.Operators, op => problem.WeeklyCapacity(op) < 1500);
        Assert.All(problem.Operators, op => Assert.InRange(problem.WorkingDays(op).Count(), 3, 5));
        Assert.Contains(problem.Patients, patient => patient.Needs.Count > 1);
        Assert.Contains(problem.Patients, patient => patient.Needs[0].Window?.To < 12 * 60);
    }

    [Theory]
    [InlineData(20, 5)]
    [InlineData(300, 7)]
    public void A_week_with_rules_uses_them_all(int patients, int days)
    {
        Problem problem = WeekGenerator.Generate(new WeekRecipe { Patients = patients, Days = days, Rules = true });

        Assert.Empty(ProblemWarnings.Find(problem));
        Assert.Equal(
            Enum.GetValues<CareRule>().TakeWhile(rule => rule != CareRule.PartialService),
            CareRules.UsedBy(problem).Select(use => use.Rule).Order());
    }

    [Theory]
    [InlineData(40, 5)]
    [InlineData(150, 1)]
    [InlineData(150, 7)]
    public void The_default_team_can_serve_everyone(int patients, int days)
    {
        Problem problem = WeekGenerator.Generate(new WeekRecipe { Patients = patients, Days = days });

        Assert.Empty(Planner.Solve(problem, new PlanOptions { Iterations = 3_000, Threads = 1 }).Unassigned);
    }
}
