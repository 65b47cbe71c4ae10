using Hhc.Planning.Generation;
using Hhc.Planning.Tests.Planning;
using Hhc.Planning.Travel;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Tests.Months;

/// <summary>What holds of every plan of a random problem with rotas and dates, and of every replan.</summary>
public sealed class DatedPropertyTests
{
    private static readonly PlanOptions Quick = new() { Iterations = 150, Threads = 1 };

    private static readonly int[] Seeds = [.. Enumerable.Range(1, 40)];

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Every_plan_is_lawful_with_or_without_history(bool dated) => Assert.All(Seeds, seed =>
    {
        (int patients, int operators) = seed % 37 == 0 ? (150, 25) : (seed % 25, 1 + (seed % 7));
        Problem problem =
            dated ? RandomMonths.Dated(seed, patients, operators) : RandomMonths.Week(seed, patients, operators);
        TravelCorrection? learned = seed % 3 == 0 ? RandomWeeks.Correction(seed, problem) : null;

        Plan plan = Planner.Solve(problem, Quick, learned, default);

        Assert.Empty(PlanChecker.Check(problem, plan, learned).BrokenRules);
        Assert.Empty(PlanChecker.Check(problem, plan).BrokenRules);
        Assert.All(plan.Missed, visit => Assert.NotEmpty(visit.Detail));
        IEnumerable<string> served = plan.Tours.SelectMany(tour => tour.Stops).Select(stop => stop.Patient);
        Assert.Empty(plan.Missed.Select(visit => visit.Patient).Except(served)
            .Except(plan.Unassigned.Select(left => left.Patient)));
    });

    [Fact]
    public void A_standing_week_with_rotas_is_lawful_after_an_admission() => Assert.All(Seeds, seed =>
    {
        Problem problem = RandomMonths.Week(seed, 15, 4);
        Plan first = Planner.Solve(problem with { Patients = [.. problem.Patients.Skip(3)] }, Quick);

        Assert.Empty(PlanChecker.Check(problem, Planner.Solve(problem, Quick with { Keep = first })).BrokenRules);
    });

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    public void A_replan_keeps_the_past_and_what_was_told_and_lists_every_change(int edits) => Assert.All(Seeds, seed =>
    {
        foreach (Replan replan in Replan.Chain(seed, edits))
        {
            Assert.Empty(PlanChecker.Check(replan.After, replan.Plan).BrokenRules);
            AssertPastIsUnchanged(replan);
            AssertIdsAreStable(replan);
            AssertChangesAreListed(replan);
            AssertToldVisitsStay(replan);
            if (edits == 0)
            {
                AssertNoWeekGainsOrLoses(replan);
            }
        }
    });

    [Fact]
    public void What_is_learned_takes_no_visit_and_moves_none_that_was_told() => Assert.All(Seeds[..15], seed =>
    {
        foreach (Replan replan in Replan.Chain(seed, 0, learns: true))
        {
            Assert.Empty(PlanChecker.Check(replan.After, replan.Plan).BrokenRules);
            AssertPastIsUnchanged(replan);
            AssertToldVisitsStay(replan);
            AssertNoWeekGainsOrLoses(replan);
            Assert.DoesNotContain(replan.Plan.Missed, visit => replan.Was.ContainsKey(visit.Visit!));
        }
    });

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void What_a_person_does_is_lawful_and_outlasts_a_replan(int edits) => Assert.All(Seeds[..20], seed =>
    {
        foreach (Replan replan in Replan.Chain(seed, edits, byHand: true))
        {
            Assert.All(replan.Handmade, plan => Assert.Empty(PlanChecker.Check(replan.Before, plan).BrokenRules));
            Assert.Empty(PlanChecker.Check(replan.After, replan.Plan).BrokenRules);
            AssertPastIsUnchanged(replan);
            Assert.DoesNotContain(replan.Kept.Cancelled, visit => replan.Is.ContainsKey(visit.Visit!));
            IEnumerable<Made> locked = replan.Kept.Tours.SelectMany(tour => tour.Stops)
                .Where(stop => stop.Locked && edits == 0).Select(stop => replan.Was[stop.Visit!]);
            Assert.All(locked, visit => Assert.True(
                IsWithin(0.011, visit, replan.Is.GetValueOrDefault(visit.Id)),
                $"At {replan.Now:s}, {visit} became {replan.Is.GetValueOrDefault(visit.Id)}"));
        }
    });

    /// <summary>The one operator cannot serve everyone, but has time to spare for the urgent few.</summary>
    [Fact]
    public void No_visit_is_missed_to_make_room_for_lower_ones() => Assert.All(Seeds.Take(8), seed =>
    {
        Problem month = WeekGenerator.Generate(new WeekRecipe { Patients = 60, Operators = 1, Weeks = 2, Seed = seed });
        Problem problem = month with
        {
            Patients = [.. month.Patients.Select((one, index) => one with { Priority = index % 12 == seed ? 5 : 1 })],
        };
        HashSet<string> urgent = [.. problem.Patients.Where(one => one.Priority > 1).Select(one => one.Id)];
        Problem others = problem with
        {
            Patients = [.. problem.Patients.Where(one => !urgent.Contains(one.Id))],
            Absences = null,
        };

        Plan fresh = Planner.Solve(problem, Quick);
        Plan admitted = Planner.Solve(problem, Quick with { Keep = Planner.Solve(others, Quick) });

        Assert.NotEmpty(fresh.Missed);
        Assert.DoesNotContain(fresh.Missed.Concat(admitted.Missed), visit => urgent.Contains(visit.Patient));
    });

    [Theory]
    [InlineData(16, 5, 1, false)]
    [InlineData(40, 7, 4, true)]
    [InlineData(120, 5, 4, false)]
    [InlineData(120, 7, 9, false)]
    public void A_generated_month_can_be_planned_with_nothing_missed(int patients, int days, int weeks, bool rules)
    {
        Problem problem =
            WeekGenerator.Generate(new WeekRecipe { Patients = patients, Days = days, Weeks = weeks, Rules = rules });

        Assert.Empty(ProblemWarnings.Find(problem));
        Assert.Empty(Planner.Solve(problem, Quick with { Iterations = 2_000 }).Missed);
    }

    private static void AssertPastIsUnchanged(Replan replan) => Assert.Equal(
        replan.Was.Values.Where(visit => visit.Begins < replan.Now && IsInHorizon(replan, visit)
            && replan.After.Operators.Any(op => op.Id == visit.Operator)
            && replan.After.Patients.Where(one => one.Id == visit.Patient).SelectMany(one => one.Needs)
                .Any(need => need.Id == visit.Need)).OrderBy(Id),
        replan.Is.Values.Where(visit => visit.Begins < replan.Now).OrderBy(Id));

    private static void AssertIdsAreStable(Replan replan)
    {
        ILookup<(string, string, DateOnly), Made> was =
            replan.Was.Values.ToLookup(visit => (visit.Patient, visit.Need, visit.Date));
        Assert.All(replan.Is.Values, visit =>
        {
            Made earlier = replan.Was.GetValueOrDefault(visit.Id, visit);
            Assert.Equal((earlier.Patient, earlier.Need), (visit.Patient, visit.Need));
            Assert.All(was[(visit.Patient, visit.Need, visit.Date)], same => Assert.Equal(same.Id, visit.Id));
        });
    }

    private static void AssertChangesAreListed(Replan replan)
    {
        HashSet<string?> listed = [.. replan.Plan.Changes!.Select(change => change.Visit)];
        IEnumerable<Made> ahead =
            replan.Was.Values.Where(visit => IsInHorizon(replan, visit) && visit.Begins >= replan.Now);
        Assert.All(ahead, visit => Assert.True(
            (replan.Is.GetValueOrDefault(visit.Id) == visit) != listed.Contains(visit.Id)
            || IsWithin(0.99, visit, replan.Is.GetValueOrDefault(visit.Id)),
            $"{visit} became {replan.Is.GetValueOrDefault(visit.Id)}"));
    }

    /// <summary>Those that no edit touched, even through another visit, and that nothing urgent could move.</summary>
    private static void AssertToldVisitsStay(Replan replan)
    {
        Policy policy = replan.After.Policy;
        Made[] ahead = [.. replan.Was.Values.Where(visit => visit.Begins >= replan.Now && IsInHorizon(replan, visit))];
        HashSet<string> upset = [.. replan.Touched];
        for (int before = -1; before < upset.Count;)
        {
            before = upset.Count;
            upset.UnionWith(replan.Was.Values
                .Where(visit => upset.Contains(visit.Patient) || upset.Contains(visit.Operator))
                .SelectMany(visit => new[] { visit.Patient, visit.Operator }).ToList());
        }

        int highest = replan.After.Patients.Max(patient => patient.Needs.Max(patient.PriorityOf));
        IEnumerable<Made> told =
            from visit in ahead
            where visit.Begins <= replan.Now.AddHours(policy.NoticeHours) && !upset.Contains(visit.Patient)
            join patient in replan.After.Patients on visit.Patient equals patient.Id
            where patient.PriorityOf(patient.Needs.First(need => need.Id == visit.Need)) == highest
                || (replan.Touched.Count == 0 && replan.Kept.Missed.Count == 0 && replan.After == replan.Before)
            select visit;
        Assert.All(told, visit => Assert.True(
            IsWithin(policy.ToldMinutes + 0.011, visit, replan.Is.GetValueOrDefault(visit.Id)),
            $"At {replan.Now:s}, {visit} became {replan.Is.GetValueOrDefault(visit.Id)}"));
    }

    /// <summary>For the needs that are due every week, in the weeks that nothing cuts short.</summary>
    private static void AssertNoWeekGainsOrLoses(Replan replan)
    {
        Problem problem = replan.After;
        int Due(Plan plan, string patient, int need, DateOnly monday) =>
            plan.Tours.Where(tour => tour.Date!.Value.Monday() == monday).SelectMany(tour => tour.Stops)
                .Count(stop => (stop.Patient, stop.Need) == (patient, need))
            + plan.Missed.Count(
                visit => (visit.Patient, visit.Need, visit.Date!.Value.Monday()) == (patient, need, monday));
        Assert.All(
            from patient in problem.Patients
            where problem.Absences!.All(away => away.Patient != patient.Id)
            from need in patient.Needs.Index()
            where need.Item is { Link: null, Once: false, EveryWeeks: 1 }
            from monday in problem.Horizon!.Dates.Where(date => date == date.Monday())
            where !(monday < patient.Starts || monday < need.Item.Starts)
            let sunday = monday.AddDays(6)
            where !(sunday > patient.Ends || sunday > need.Item.Ends || sunday > problem.Horizon!.Last)
            select (patient.Id, need.Index, monday, need.Item.Visits),
            week => Assert.Equal(week.Visits, Due(replan.Plan, week.Id, week.Index, week.monday)));
    }

    private static bool IsWithin(double minutes, Made was, Made? now) =>
        now is not null && now with { Start = was.Start } == was && Math.Abs(now.Start - was.Start) <= minutes;

    private static bool IsInHorizon(Replan replan, Made visit) =>
        visit.Date >= replan.After.Horizon!.First && visit.Date <= replan.After.Horizon.Last;

    private static string Id(Made visit) => visit.Id;
}
