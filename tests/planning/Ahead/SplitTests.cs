using Hhc.Planning.Ahead;
using Hhc.Planning.Tests.Months;
using Hhc.Planning.Validation;
using static Hhc.Planning.Tests.Calendar.Street;

namespace Hhc.Planning.Tests.Ahead;

/// <summary>Two villages, 20 minutes west and east of the center. In each, one patient needs a nurse.</summary>
public sealed class SplitTests
{
    private static readonly Operator[] Staff =
        [Carer("a"), Carer("b"), Carer("n1") with { Skill = 2 }, Carer("n2") with { Skill = 2 }];

    private static readonly Patient[] Villagers =
    [
        .. from side in "we"
           from number in Enumerable.Range(0, 8)
           select Home(
               $"{side}{number}", (side == 'w' ? -1 : 1) * (20 + number), Daily() with { Skill = number == 0 ? 2 : 1 }),
    ];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Each_village_becomes_a_district_with_a_nurse_and_a_carer(bool dated)
    {
        Split split = Halves(dated ? Month(Staff, Villagers) : Week(Staff, Villagers));

        Assert.Equal(0, split.Missed);
        Assert.All(split.Regions, region =>
        {
            Assert.Single(region.Problem.Patients.DistinctBy(patient => patient.Id[0]));
            Assert.Equal([1, 2], region.Problem.Operators.Select(op => op.Skill).Order());
        });
    }

    [Fact]
    public void A_pinned_patient_stays_with_their_operator_across_the_border()
    {
        Patient[] patients = [.. Villagers.Select(one => one.Id is "w1" or "e1" ? one with { Operator = "a" } : one)];

        Region region = Halves(Week(Staff, patients)).Regions.Single(one => one.Problem.Operators.Contains(Staff[0]));

        Assert.Equal(["w1", "e1"], region.Problem.Patients.Where(one => one.Operator == "a").Select(one => one.Id));
    }

    [Fact]
    public void Kept_caseloads_stay_together_and_keep_their_times()
    {
        Problem problem = Week(Staff, Villagers);
        string CarerOf(string id) => (id[0], id[1] < '4') switch
        {
            ('w', true) => "n1",
            ('w', false) => "a",
            (_, true) => "n2",
            _ => "b",
        };
        Plan kept = Solve(Week(Staff, [.. Villagers.Select(one => one with { Operator = CarerOf(one.Id) })]));

        Split split = Halves(problem, kept);

        Assert.Equal(0, split.Parted(kept));
        Assert.All(split.Regions, region => Assert.All(
            region.Problem.Patients, one => Assert.Equal(kept.VisitsOf(one.Id), region.Plan.VisitsOf(one.Id))));
    }

    [Fact]
    public void Everyone_and_every_absence_of_a_random_problem_is_in_one_valid_district()
    {
        foreach (int seed in Enumerable.Range(1, 16))
        {
            Problem problem = seed % 2 == 0 ? RandomMonths.Dated(seed, 14, 5) : RandomMonths.Week(seed, 14, 5);
            if (Split.Most(problem) < 2)
            {
                continue;
            }

            Problem[] parts = [.. Halves(problem, steps: 100).Regions.Select(region => region.Problem)];

            Assert.All(parts, part => Assert.Empty(ProblemValidator.Validate(part)));
            Assert.Equal(Contents([problem]), Contents(parts));
        }

        static IEnumerable<string> Contents(Problem[] all) => all.SelectMany(one => (string[])
        [
            .. one.Operators.Select(op => op.Id), .. one.Absences?.Select(away => $"{away}") ?? [],
            .. one.Patients.Select(patient => $"{patient.Id} {string.Join(' ', patient.Pins())}"),
        ]).Order();
    }

    private static Split Halves(Problem problem, Plan? keep = null, int steps = 1500) => Split.Of(
        problem, 2, new PlanOptions { Iterations = steps, Threads = 1, Keep = keep },
        TestContext.Current.CancellationToken);
}
