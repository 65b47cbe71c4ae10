namespace Hhc.Planning;

/// <summary>What makes one plan better than another, and which rules bind.</summary>
public sealed record Policy
{
    /// <summary>What to minimise, once the fewest visits are unassigned.</summary>
    public Objective Objective { get; init; } = Objective.Tradeoff;

    /// <summary>The weight of travel in the trade-off; null for 5 over all operators' weekly capacity.</summary>
    public double? Gamma { get; init; }

    /// <summary>Which levels may serve which patients.</summary>
    public SkillPolicy Skills { get; init; } = SkillPolicy.Hierarchical;

    /// <summary>Whether a day may run over capacity.</summary>
    public CapacityPolicy Capacity { get; init; } = CapacityPolicy.Hard;

    /// <summary>How many operators a patient may see.</summary>
    public Continuity Continuity { get; init; } = Continuity.Full;

    /// <summary>Which decisions are made in which stage.</summary>
    public PlanningModel Model { get; init; } = PlanningModel.IV;

    /// <summary>How the first stage estimates travel, unless the options name one other than the hybrid.</summary>
    public Estimator Estimator { get; init; } = Estimator.Hybrid;

    /// <summary>What the second stage minimises.</summary>
    public SecondStage SecondStage { get; init; } = SecondStage.Travel;

    /// <summary>Which of the allowed weeks the planner chooses among.</summary>
    public PatternPolicy Patterns { get; init; } = PatternPolicy.All;

    internal bool MovesDaysInSecondStage => Model is PlanningModel.II or PlanningModel.IV;

    /// <summary>The same objective and rules, planned the usual way.</summary>
    internal Policy WithDefaultMethod() => this with
    {
        Model = PlanningModel.IV,
        Estimator = Estimator.Hybrid,
        SecondStage = SecondStage.Travel,
        Patterns = PatternPolicy.All,
    };
}

/// <summary>The figure that a plan minimises.</summary>
public enum Objective
{
    /// <summary>The highest utilization plus gamma times all travel.</summary>
    Tradeoff,

    /// <summary>All travel.</summary>
    Travel,

    /// <summary>The highest utilization; ties go to less travel.</summary>
    Balance,
}

/// <summary>How an operator's level must relate to a patient's highest.</summary>
public enum SkillPolicy
{
    /// <summary>At least as high.</summary>
    Hierarchical,

    /// <summary>Equal.</summary>
    Independent,
}

/// <summary>Whether operators' capacities bind.</summary>
public enum CapacityPolicy
{
    /// <summary>No day runs over.</summary>
    Hard,

    /// <summary>Days may run over, and the plan reports the overtime.</summary>
    None,
}

/// <summary>How far a patient stays with one operator.</summary>
public enum Continuity
{
    /// <summary>One operator for each patient.</summary>
    Full,

    /// <summary>One operator for each need.</summary>
    Need,

    /// <summary>Any operator for any visit.</summary>
    None,
}
