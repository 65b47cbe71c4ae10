using Hhc.Planning.Assignment;
using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;
using Hhc.Planning.Routing;
using Hhc.Planning.Tests.Visits;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Tests.Planning;

/// <summary>What the search believes about a move, against what the checker measures after it.</summary>
public sealed class MoveCostTests
{
    public enum Kind
    {
        Plain,
        Rules,
        Policies,
        Nights,
    }

    public static TheoryData<Kind> Kinds => [.. Enum.GetValues<Kind>()];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void After_every_step_kept_or_undone_the_running_cost_is_the_real_one(Kind kind)
    {
        Assert.All(Enumerable.Range(1, 30), seed =>
        {
            Worker worker = Start(kind, seed);
            Solution solution = worker.Solution;
            for (int step = 0; step < 60 && solution.Patients.Length > 0; step++)
            {
                string before = Describe(solution);
                if (!Step(worker))
                {
                    Assert.Equal(before, Describe(solution));
                }

                Snapshot fresh = solution.ToSnapshot().Measured();
                Assert.Equal(Describe(fresh.Sums), Describe(solution.Sums));
                AssertMatchesChecker(solution);
            }
        });
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_quote_is_what_the_visit_adds_and_an_exact_one_overlooks_no_gap(Kind kind)
    {
        int quotes = 0;
        Assert.All(Enumerable.Range(1, 30), seed =>
        {
            Worker worker = Start(kind, seed);
            Solution solution = worker.Solution;
            for (int step = 0; step < 30 && solution.Patients.Length > 0; step++)
            {
                Step(worker);
                Mark mark = solution.Mark();
                PatientTerms patient = solution.Model.Patients[solution.Patients[step % solution.Patients.Length]];
                solution.Remove(patient);
                if (solution.Settle() && solution.Sums.IsLawful)
                {
                    NeedTerms need = patient.Needs.First(need => need.IsServable);
                    quotes += solution.Tours.Count(tour => AssertQuote(worker, need, tour));
                }

                solution.RollBack(mark);
            }
        });

        Assert.True(quotes > 1000, $"Only {quotes} quotes were tried.");
    }

    [Fact]
    public void A_recommendation_adds_just_the_travel_that_it_predicts()
    {
        int options = 0;
        for (int seed = 1; seed <= 60; seed++)
        {
            Problem whole = RandomWeeks.Make(seed, patients: 16, operators: 5);
            TravelCorrection? learned = seed % 2 == 0 ? RandomWeeks.Correction(seed, whole) : null;
            Problem district = whole with { Patients = [.. whole.Patients.SkipLast(1)] };
            Plan plan = AssignmentStage.Run(district, new PlanOptions { Iterations = 100 }, learned, default);

            Recommendations ranked = Recommender.Rank(district, plan, whole.Patients[^1], learned, 5);

            Assert.Equal(ranked.Options.Count == 0, ranked.Refusal?.Patient == whole.Patients[^1].Id);
            foreach (Recommendation option in ranked.Options)
            {
                Tour[] tours = [.. plan.Tours.Where(tour => tour.Operator != option.Operator), .. option.Tours];
                CheckResult after =
                    PlanChecker.Check(whole, new Plan { Tours = tours, Unassigned = plan.Unassigned }, learned);
                Assert.Empty(after.BrokenRules);
                Assert.Equal(after.Figures.ExpectedTravel - plan.Summary!.ExpectedTravel, option.AddedTravel, 0.02);
                options++;
            }
        }

        Assert.True(options > 50, $"Only {options} options were tried.");
    }

    /// <summary>An empty week. Even seeds have a history.</summary>
    private static Worker Start(Kind kind, int seed)
    {
        Problem problem = kind switch
        {
            Kind.Plain => RandomWeeks.Make(seed, patients: 25, operators: 5),
            Kind.Rules => RandomCare.Make(seed, patients: 25, operators: 5),
            Kind.Policies => RandomCare.Make(seed, patients: 25, operators: 5).WithPolicies(seed),
            _ => RandomCare.Make(seed, patients: 25, operators: 5).WithPolicies(seed).WithNights(seed),
        };
        var model = new Model(problem, seed % 2 == 0 ? RandomWeeks.Correction(seed, problem) : null);
        Snapshot empty = Hope.Mark(Snapshot.Empty(model));
        Worker worker = new Worker(model, new Prices(model, problem.Policy.Objective))
            .Load(empty, Part.Whole(empty), (ulong)seed);
        worker.Mover.Seeds = worker.Solution.Patients;
        return worker;
    }

    /// <summary>Returns whether the step was kept.</summary>
    private static bool Step(Worker worker)
    {
        worker.Meter.Reprice(0.5);
        worker.Mover.LookForTrouble();
        (Mark mark, double cost) = (worker.Solution.Mark(), worker.Meter.PlainCost);
        if (worker.Mover.Step(mark, double.PositiveInfinity) && worker.Rng.Chance(0.7))
        {
            worker.Solution.Keep();
            return true;
        }

        worker.Solution.RollBack(mark);
        Assert.Equal(cost, worker.Meter.PlainCost);
        return false;
    }

    /// <summary>Holds a quote against making the visit in each gap. Returns whether there was one.</summary>
    private static bool AssertQuote(Worker worker, NeedTerms need, WorkingTour tour)
    {
        (Solution solution, Meter meter) = (worker.Solution, worker.Meter);
        int node = solution.NodeOf(need.Patient);
        var request = new Request(need, node, solution.Legs.RowOf(node));
        bool isQuoted =
            meter.TryQuote(tour, request, meter.Prices.Travel, double.PositiveInfinity, Gap.First, out Quote quote);
        long travel = isQuoted ? tour.Effect(request, quote.Gap).Travel : 0;
        bool isExact = tour.IsExactFor(need);
        bool hasRoom = tour.Totals.Room >= need.Service;

        // Waiting that costs nothing only breaks ties, and quotes leave it out.
        double Cost() => meter.PlainCost - (meter.Prices.Waiting * solution.Sums.Waiting);
        for (int position = 0; position <= tour.Count; position++)
        {
            (Mark mark, double before) = (solution.Mark(), Cost());
            solution.Add(need, tour, position);
            bool isLawful = solution.Settle() && solution.Sums.IsLawful;
            if (isQuoted && position == quote.Gap.Position)
            {
                Assert.Equal(travel, solution.Sums.Travel - mark.Sums.Travel);
                Assert.True(isLawful || !isExact, "An exact quote broke a rule.");
                Assert.True(!isExact || Math.Abs(Cost() - before - quote.Cost) < 1, "An exact quote was off.");
            }

            // With a history, the shortest gap may not be the one that leaves most room. And a day with no room for the
            // care is not searched for a way through the patient's home that is quicker than the direct one.
            if (isExact && isLawful && hasRoom && !solution.Model.IsCorrected)
            {
                Assert.True(isQuoted && travel <= solution.Sums.Travel - mark.Sums.Travel, "A gap was overlooked.");
            }

            solution.RollBack(mark);
        }

        return isQuoted;
    }

    private static string Describe(Solution solution) => $"{Describe(solution.Sums)} " + string.Join(
        "; ", solution.Tours.Select(tour => string.Join(' ', tour.Needs.ToArray().Select(need =>
            (need, solution.Bookings[solution.Model.Needs[need].VisitOn(tour.Day)])))));

    private static string Describe(Sums sums) => string.Join(
        ' ', sums.Missed, sums.Changed, sums.Travel, sums.Fees, sums.Strain, sums.Lateness, sums.MaxLateness,
        sums.Waiting, sums.Overload, sums.Faults);

    /// <summary>With no reasons, which take far longer to find than a step.</summary>
    private static IEnumerable<MissedVisit> Missed(Solution solution, NeedTerms need)
    {
        Model model = solution.Model;
        ulong made = solution.CareOf(need.Patient).Slots;
        Pattern week = model.Patients[need.Patient].Patterns.FirstOrDefault(each => (made & ~each.Slots) == 0);
        IEnumerable<Weekday?> days = model.Serve == ServePolicy.Patient ? []
            : need.Group == NeedTerms.NoGroup ? new Weekday?[need.Visits]
            : Pattern.DaysIn((int)(week.Slots >> Pattern.Slot(need.Group, 0)) & Pattern.AllDays)
                .Except(Pattern.DaysIn(solution.DaysOf(need))).Cast<Weekday?>();
        string patient = model.Problem.Patients[need.Patient].Id;
        return days.Select(day => new MissedVisit(patient, need.Index, "", "") { Day = day });
    }

    private static void AssertMatchesChecker(Solution solution)
    {
        Model model = solution.Model;
        var plan = new Plan
        {
            Tours = Timetable.Of(solution.ToSnapshot()),
            Unassigned =
            [
                .. model.Problem.Patients.Where((_, index) => solution.CareOf(index).Visits == 0)
                    .Select(patient => new UnassignedPatient(patient.Id, "", "")),
            ],
            Missed = [.. model.Needs.SelectMany(need => Missed(solution, need))],
        };
        CheckResult result = PlanChecker.Check(model.Problem, plan, model.Correction);
        PlanSummary real = result.Figures;
        int hopeless = model.Needs.Where(need => !need.IsServable).Sum(need => need.Visits);

        Assert.Empty(result.BrokenRules);
        Assert.Equal(real.UnassignedVisits, solution.Sums.Loss + hopeless);
        Assert.Equal(real.ExpectedTravel, Ticks.ToMinutes(solution.Sums.Travel), 0.15);
        Assert.Equal(real.ExpectedMaxUtilization, solution.Score().MaxUtilization, 0.001);

        // The timetable may find better starts than the search had, so the objective is compared at its times.
        Assert.True(real.Lateness <= Ticks.ToMinutes(solution.Sums.Lateness) + 0.15, "The plan is later than thought.");
        Sums timed = solution.Sums with
        {
            Lateness = Ticks.Duration(real.Lateness),
            MaxLateness = Ticks.Duration(real.MaxLateness),
            Waiting = Ticks.Duration(real.Waiting),
        };
        double believed = model.Tariff.ScoreOf(timed, solution.Score().MaxUtilization).Objective;
        believed = model.Problem.Policy.Objective == Objective.Travel ? Ticks.ToMinutes(believed) : believed;
        Assert.Equal(real.ExpectedObjective, believed, 0.001 * Math.Max(1, believed));
    }
}
