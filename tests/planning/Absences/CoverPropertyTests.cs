using Hhc.Planning.Absences;
using Hhc.Planning.Generation;
using Hhc.Planning.Tests.Months;
using Hhc.Planning.Tests.Planning;
using Hhc.Planning.Tests.Visits;

namespace Hhc.Planning.Tests.Absences;

public sealed class CoverPropertyTests
{
    private const int Seeds = 100;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Random_dates_are_lawful_keep_what_is_finished_and_come_out_the_same_when_asked_again(bool rotas)
    {
        int covered = 0;
        for (int seed = 1; seed <= Seeds; seed++)
        {
            var random = new Random(seed);
            Problem problem = (seed % 4) switch
            {
                _ when rotas => RandomMonths.Week(seed, patients: 20, operators: 6),
                0 => RandomWeeks.Make(seed, patients: 24, operators: 6, mostDays: 3),
                1 => WeekGenerator.Generate(new WeekRecipe { Patients = 40, Seed = seed, Rules = true }),
                _ => RandomCare.Make(seed, patients: 20, operators: 7, mostDays: 2),
            };
            Plan week = Planner.Solve(problem, new PlanOptions { Iterations = 20, Threads = 1 });
            DateOnly date = Village.Monday.AddDays((int)problem.Days[0]);
            var options = new CoverOptions { Date = date };
            Plan told = problem.Cover(week, options);
            Same(seed, week with { Tours = [.. week.Tours.Where(tour => tour.Day == date.Weekday())] }, told);

            foreach (double? now in new double?[] { null, random.Next(480, 600), random.Next(600, 800) })
            {
                problem = problem.WithAbsences(
                    (problem.Absences ?? []).Append(Away(random, problem, date, now)).DistinctBy(one => one.Key));
                Plan plan = problem.Cover(week, options with { Now = now, Keep = [told] });
                Assert.All(plan.Cover!.Finished, visit => Assert.Contains(
                    new Stop(visit.Patient, visit.Need, visit.Start!.Value),
                    told.Tours.Where(tour => tour.Operator == visit.Operator).SelectMany(tour => tour.Stops)));
                if (plan.Cover.Uncovered.Count == 0)
                {
                    Same(seed, plan, problem.Cover(week, options with { Now = now + 7, Keep = [plan] }));
                }

                (told, covered) = (plan, covered + plan.Cover.Covered.Count);
            }

            // A live week can lag behind its district. The planner checks what it returns.
            Plan lagging = CoverPlanner.Solve(Edited(random, problem), week, options with { Now = 810, Keep = [told] });
            Assert.All(told.Cover!.Finished, visit => Assert.Contains(visit, lagging.Cover!.Finished));
        }

        Assert.True(covered > Seeds, $"Only {covered} visits were covered.");
    }

    private static Problem Edited(Random random, Problem problem) => problem with
    {
        Operators = [.. problem.Operators.Select(op => random.Next(3) > 0 ? op : op with { Capacity = 90, Skill = 1 })],
        Patients =
        [
            .. problem.Patients.Select(patient => patient with
            {
                Needs = [.. patient.Needs.Select(need => need with { Minutes = need.Minutes + random.Next(20) })],
            }),
        ],
    };

    private static IEnumerable<(string Operator, Stop Stop)> Stops(Plan plan) =>
        plan.Tours.SelectMany(tour => tour.Stops, (tour, stop) => (tour.Operator, stop));

    /// <summary>To the minute, which is all that people are told.</summary>
    private static void Same(int seed, Plan expected, Plan actual) => Assert.True(
        Stops(expected).Count() == Stops(actual).Count() && Stops(expected).Zip(Stops(actual), (one, other) =>
            (one.Operator, one.Stop with { Start = other.Stop.Start }) == other
            && Math.Abs(one.Stop.Start - other.Stop.Start) < 1).All(same => same),
        $"Seed {seed}:\n{string.Join("; ", expected.Lines())}\n{string.Join("; ", actual.Lines())}");

    private static Absence Away(Random random, Problem problem, DateOnly date, double? now)
    {
        double leaves = now ?? random.Next(480, 700);
        var absence = new Absence
        {
            From = date,
            Leaves = now is null && random.Next(2) == 0 ? null : leaves,
            Returns = random.Next(3) == 0 ? leaves + random.Next(1, 120) : null,
        };
        return random.Next(4) == 0
            ? absence with { Patient = problem.Patients[random.Next(problem.Patients.Count)].Id }
            : absence with { Operator = problem.Operators[random.Next(problem.Operators.Count)].Id };
    }
}
