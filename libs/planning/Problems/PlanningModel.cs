namespace Hhc.Planning;

/// <summary>Which of assignment, care plan and routing are decided together, and which in a second stage.</summary>
public enum PlanningModel
{
    /// <summary>For a single day: assignment, then routing.</summary>
    I = 1,

    /// <summary>Assignment on weekly totals; then care plan and routing.</summary>
    II,

    /// <summary>Assignment and care plan; then routing.</summary>
    III,

    /// <summary>Assignment and care plan; then the care plan again, and routing.</summary>
    IV,

    /// <summary>All three at once.</summary>
    V,
}

/// <summary>What the second stage minimises.</summary>
public enum SecondStage
{
    /// <summary>Every operator's travel.</summary>
    Travel,

    /// <summary>The highest utilization: only those who set it have their days chosen again.</summary>
    Balance,
}

/// <summary>Which of the allowed weeks, given or spread, the planner chooses among.</summary>
public enum PatternPolicy
{
    /// <summary>All of them.</summary>
    All,

    /// <summary>The few that a flow of the patients through days and levels needs.</summary>
    Flow,
}
