using Hhc.Planning.Assignment;
using Hhc.Planning.Estimation;
using Hhc.Planning.Live;
using Hhc.Planning.Plans;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Ahead;

/// <summary>A <see cref="Lack"/> as it is shown and sent.</summary>
internal sealed record Shortfall(string Patient, int Need, int Visits, string Reason, string Detail)
{
    public static Shortfall Of(Lack lack) => new(lack.Patient.Id, lack.Index, lack.Visits, lack.Reason, lack.Detail);
}

/// <summary>One side of a comparison.</summary>
/// <param name="Patients">How many are in care on the last date.</param>
/// <param name="Operators">How many are on the staff then.</param>
/// <param name="Summary">The plan's figures.</param>
/// <param name="Load">Demand against capacity, by week and level.</param>
/// <param name="Missed">What the plan does not make, without optional care and what is past.</param>
internal sealed record Outcome(
    int Patients, int Operators, PlanSummary Summary, IReadOnlyList<Load> Load, IReadOnlyList<Shortfall> Missed)
{
    public static Outcome Of(Problem problem, Plan plan) => new(
        problem.Patients.Count(patient => !(patient.Ends < problem.Horizon?.Last)),
        problem.Operators.Count(op => !(op.Ends < problem.Horizon?.Last)),
        plan.Summary!,
        Ahead.Load.Of(problem, plan),
        [.. Trials.LacksOf(problem, plan).Select(Shortfall.Of)]);
}

/// <summary>A district today and in a scenario, both planned from one plan with the same effort.</summary>
/// <param name="Today">As it is.</param>
/// <param name="Scenario">As it would be.</param>
/// <param name="Reassigned">How many patients would have another operator than today.</param>
internal sealed record Comparison(Outcome Today, Outcome Scenario, int Reassigned)
{
    private const int RepairSteps = 400;

    /// <param name="today">A valid problem, with its horizon's dates.</param>
    /// <param name="changed">The same for the scenario.</param>
    /// <param name="reassign">Whether patients may change operator where they need not.</param>
    /// <param name="options">Their plan to keep is today's. Each side gets half of their time.</param>
    /// <param name="learned">What history adds to a problem's map.</param>
    /// <param name="cancel">Gives up.</param>
    public static Comparison Of(
        Problem today,
        Problem changed,
        bool reassign,
        PlanOptions options,
        Func<Problem, TravelCorrection?> learned,
        CancellationToken cancel)
    {
        Plan before = Replan(today, options.Keep!);
        Plan after = Replan(changed, options.Keep!);
        int reassigned = PlanDiff.Between(reassign ? DatedStage.KeptIn(changed, options.Keep)! : before, after)
            .Where(change => change.Kind == ChangeKinds.Operator).DistinctBy(change => change.Patient).Count();
        return new Comparison(Outcome.Of(today, before), Outcome.Of(changed, after), reassigned);

        Plan Replan(Problem problem, Plan plan)
        {
            HashSet<string> patients = [.. problem.Patients.Select(patient => patient.Id)];
            plan = DatedStage.KeptIn(problem, plan.Only(patients.Contains))!;
            PlanOptions half = options with { Time = options.Time / 2, Keep = problem.Horizon is null ? null : plan };
            var start = new StartingPoint(plan.Tours, reassign ? Freedom.All : Freedom.None);
            Plan found = new Safeguard(problem, learned(problem), half with { Iterations = RepairSteps }, cancel)
                .Around(plan.Tours, eased => AssignmentStage.Run(problem, half, eased, cancel, start));
            cancel.ThrowIfCancellationRequested();
            return found;
        }
    }

    /// <summary>Both sides' loads, for every week and every level that either has.</summary>
    public IEnumerable<(Load Today, Load Scenario)> Cells() =>
        from key in Today.Load.Concat(Scenario.Load).Select(load => (load.Week, load.Level)).Distinct().Order()
        let none = new Load(key.Week, key.Level, 0, 0, 0, 0)
        select (
            Today.Load.FirstOrDefault(load => (load.Week, load.Level) == key, none),
            Scenario.Load.FirstOrDefault(load => (load.Week, load.Level) == key, none));
}
