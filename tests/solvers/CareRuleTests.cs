using Hhc.Planning.Thesis;
using Hhc.Solvers.Bounds;
using static Hhc.Solvers.Tests.Weeks;

namespace Hhc.Solvers.Tests;

/// <summary>Every rule of real home care against every method of the thesis.</summary>
public class CareRuleTests
{
    private static readonly Need Once = new() { Visits = 1 };

    /// <summary>The patient lives next door to o0, so o1 comes only if a rule says so.</summary>
    private static readonly Problem Plain = Street([200, 200], At("p", 10), At("q", 11)) with
    {
        Days = [Weekday.Mon],
        Operators =
        [
            new() { Id = "o0", Capacity = 200, Home = Location.OnPlane(10, 0) },
            new() { Id = "o1", Capacity = 200, Qualifications = ["hoist"] },
        ],
    };

    private static readonly Dictionary<string, (Policy Policy, PlanOptions Options)> Methods = new()
    {
        ["genetic solver"] = (Plain.Policy, Genetic),
        ["genetic solver and model II"] = (Plain.Policy with { Model = PlanningModel.II }, Genetic),
        ["exact solver"] = (Plain.Policy with { Model = PlanningModel.V }, Programs),
        ["exact solver and the av estimator"] = (Plain.Policy with { Estimator = Estimator.Av }, Programs),
        ["Model I "] = (Plain.Policy with { Model = PlanningModel.I }, Search),
        ["Model II "] = (Plain.Policy with { Model = PlanningModel.II }, Search),
        ["Model III "] = (Plain.Policy with { Model = PlanningModel.III }, Search),
        ["av estimator"] = (Plain.Policy, Search with { Estimator = Estimator.Av }),
        ["osav estimator"] = (Plain.Policy with { Estimator = Estimator.Osav }, Search),
        ["kernel estimator"] = (Plain.Policy with { Estimator = Estimator.Kernel }, Search),
        ["second stage for balance"] = (Plain.Policy with { SecondStage = SecondStage.Balance }, Search),
        ["Flow patterns"] = (Plain.Policy with { Patterns = PatternPolicy.Flow }, Search),
    };

    public static TheoryData<string> MethodNames => [.. Methods.Keys];

    [Theory]
    [MemberData(nameof(MethodNames))]
    public void A_method_honours_each_rule_or_refuses_it_by_name(string name)
    {
        (Policy policy, PlanOptions options) = Methods[name];
        foreach (CareRule rule in Enum.GetValues<CareRule>())
        {
            Problem problem = Using(rule, Plain with { Policy = policy });
            RuleUse use = Assert.Single(CareRules.UsedBy(problem));
            Assert.Equal(rule, use.Rule);
            if (use.OnlyBarsOperators)
            {
                Assert.Contains(("p", "o1", Weekday.Mon), Planner.Solve(problem, options).Tours.Visits());
                continue;
            }

            Fault fault =
                Assert.Single(Assert.Throws<InvalidProblemException>(() => Planner.Solve(problem, options)).Faults);
            Assert.Equal(use.Path, fault.Path);
            Assert.Contains(name, fault.Message);
            Assert.Contains($"cannot honour {use.Name}.", fault.Message);
        }
    }

    /// <summary>o1 drives 10 to p and 10 back, and q adds 2 for either; without a rule, o0 serves both for 2.</summary>
    [Fact]
    public void The_bound_honours_who_may_come_and_refuses_the_other_rules()
    {
        static Tour Call(string op, string patient) =>
            new() { Operator = op, Day = Weekday.Mon, Stops = [new(patient, 0, 500)] };
        var plan = new Plan { Tours = [Call("o1", "p"), Call("o0", "q")] };
        foreach (CareRule rule in Enum.GetValues<CareRule>())
        {
            Problem problem = Using(rule, Plain);
            double Bound() => LowerBound.Find(
                problem, plan with { Summary = PlanChecker.Check(problem, plan).Figures }, TimeSpan.FromMinutes(1),
                TestContext.Current.CancellationToken);

            if (rule is CareRule.Qualifications or CareRule.Refusals or CareRule.Continuity)
            {
                Assert.Equal(rule == CareRule.Continuity ? 2 : 22, Bound(), 3);
            }
            else
            {
                string name = CareRules.UsedBy(problem).Single().Name;
                Assert.Contains(name, Assert.Throws<InvalidProblemException>(() => Bound()).Faults.Single().Message);
            }
        }
    }

    [Fact]
    public void A_live_district_takes_every_rule_unless_it_asks_for_a_method_of_the_thesis() =>
        Assert.All(Enum.GetValues<CareRule>(), rule =>
        {
            Problem problem = Using(rule, Plain);

            Assert.Empty(ModelRules.AgainstLiveDistricts(problem));
            Assert.Equal(
                CareRules.TieTours(problem),
                ModelRules.AgainstLiveDistricts(problem.By(PlanningModel.III)).Any());
        });

    private static Problem Using(CareRule rule, Problem problem)
    {
        (Patient patient, Operator op, Policy policy) = (problem.Patients[0], problem.Operators[0], problem.Policy);
        Problem Who(Patient changed) => problem with { Patients = [changed, problem.Patients[1]] };
        Problem Needing(params Need[] needs) => Who(patient with { Needs = needs });
        Problem Staff(Operator changed) => problem with { Operators = [changed, problem.Operators[1]] };
        return rule switch
        {
            CareRule.SeveralVisitsADay => Who(patient with { VisitsPerDay = 2, Needs = [Once, Once] }),
            CareRule.TwoCarers => Needing(Once, Once with { With = 0 }),
            CareRule.OrderedVisits => Needing(Once, Once with { After = 0 }),
            CareRule.Qualifications => Needing(Once with { Qualifications = ["hoist"] }),
            CareRule.Refusals => Who(patient with { Refuses = ["o0"] }),
            CareRule.Preferences => Who(patient with { Prefers = ["o1"] }),
            CareRule.NeedPins => Needing(Once with { Operator = "o1" }),
            CareRule.SoftWindows => Needing(Once with { Window = new(480, 600), MaxLateness = 5 }),
            CareRule.Breaks => Staff(op with { Break = new() { Minutes = 30, Window = new(720, 780) } }),
            CareRule.Overtime => Staff(op with { Overtime = 30 }),
            CareRule.ExternalOperators => Staff(op with { VisitCost = 30 }),
            CareRule.LevelCosts => problem with { Policy = policy with { Costs = new() { Levels = [1] } } },
            CareRule.Continuity => Who(patient with { Continuity = Continuity.None }),
            CareRule.PartialService => problem with { Policy = policy with { Serve = ServePolicy.Visit } },
            CareRule.FairObjective => problem with { Policy = policy with { Objective = Objective.Fair } },
            CareRule.WaitingCost => problem with { Policy = policy with { Costs = new() { Waiting = 1 } } },
            CareRule.IdleCost => problem with { Policy = policy with { Costs = new() { MaxIdle = 1 } } },
            CareRule.LateReturns => Staff(op with { LateReturn = 20 }),
            CareRule.OptionalCare => Who(patient with { SkipCost = 40 }),
            CareRule.Dates => problem with { Horizon = new() { Starts = new(2027, 3, 1), Ends = new(2027, 3, 7) } },
            CareRule.Shifts => Staff(op with { Shifts = [new() { Hours = new(480, 900) }] }),
            CareRule.WeeklyCapacity => Staff(op with { WeeklyCapacity = 150 }),
            CareRule.Rest => Staff(op with { MinRest = 660 }),
            CareRule.TourEnds => Staff(op with { End = Location.OnPlane(0, 0) }),
            CareRule.TravelModes => Staff(op with { Mode = TravelMode.Bike }),
            CareRule.SeveralWindows => Needing(Once with { Windows = [new(480, 600), new(700, 800)] }),
            CareRule.SteadyTimes => Needing(Once with { Steady = 30 }),
            CareRule.Priorities => Who(patient with { Priority = 2 }),
            CareRule.Teams => Who(patient with { Continuity = Continuity.Team }),
            _ => throw new ArgumentOutOfRangeException(nameof(rule), rule, "Add a problem that uses it."),
        };
    }
}
