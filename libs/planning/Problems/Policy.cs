namespace Hhc.Planning;

/// <summary>What makes one plan better than another, and which rules bind.</summary>
public sealed record Policy
{
    private readonly Defaulted<Objective> objective;
    private readonly Defaulted<ServePolicy> serve;

    /// <summary>
    /// What to minimise, once the fewest visits are unassigned. Left out, it is the trade-off, and in a problem with a
    /// horizon it is fair.
    /// </summary>
    public Objective Objective { get => objective.Value; init => objective = new(value, true); }

    /// <summary>The weight of travel in the trade-off; null for 5 over all operators' weekly capacity.</summary>
    public double? Gamma { get; init; }

    /// <summary>Which levels may serve which patients.</summary>
    public SkillPolicy Skills { get; init; } = SkillPolicy.Hierarchical;

    /// <summary>Whether a day may run over capacity.</summary>
    public CapacityPolicy Capacity { get; init; } = CapacityPolicy.Hard;

    /// <summary>
    /// What is kept or dropped as one, where not all of a patient's visits can be made. Left out, it is the patient,
    /// and in a problem with a horizon the visit.
    /// </summary>
    public ServePolicy Serve { get => serve.Value; init => serve = new(value, true); }

    /// <summary>How far a patient stays with one operator.</summary>
    public Continuity Continuity { get; init; } = Continuity.Full;

    /// <summary>The most operators whom a patient sees in the week; null for no limit.</summary>
    public int? MaxOperators { get; init; }

    /// <summary>Whether a visit may start after its window, where its need does not say.</summary>
    public WindowPolicy Windows { get; init; } = WindowPolicy.Hard;

    /// <summary>What lateness, overtime, waiting and the choice of operator add to the objective.</summary>
    public Costs Costs { get; init; } = new();

    /// <summary>Which decisions are made in which stage.</summary>
    public PlanningModel Model { get; init; } = PlanningModel.IV;

    /// <summary>How the first stage estimates travel, unless the options name one other than the hybrid.</summary>
    public Estimator Estimator { get; init; } = Estimator.Hybrid;

    /// <summary>What the second stage minimises.</summary>
    public SecondStage SecondStage { get; init; } = SecondStage.Travel;

    /// <summary>Which of the allowed weeks the planner chooses among.</summary>
    public PatternPolicy Patterns { get; init; } = PatternPolicy.All;

    /// <summary>The most minutes between a need's earliest and latest start; null for no limit.</summary>
    public double? Steady { get; init; }

    /// <summary>A visit within so many hours of now has been told.</summary>
    public double NoticeHours { get; init; } = 24;

    /// <summary>A told visit keeps its start to within so many minutes.</summary>
    public double ToldMinutes { get; init; } = 15;

    internal bool StatesObjective => objective.IsStated;

    internal bool StatesServe => serve.IsStated;

    internal bool MovesDaysInSecondStage => Model is PlanningModel.II or PlanningModel.IV;

    /// <summary>The most minutes by which a visit may start after its window.</summary>
    internal double LatenessAllowed(Need need) =>
        need.MaxLateness ?? (Windows == WindowPolicy.Soft ? double.PositiveInfinity : 0);

    internal double LatestStart(Need need) =>
        (need.Windows?.Max(window => (double?)window.To) ?? need.Window?.To ?? double.PositiveInfinity)
        + LatenessAllowed(need);

    internal double SteadyOf(Need need) => need.Steady ?? Steady ?? double.PositiveInfinity;

    /// <summary>The level that a visit asks: its need's own, but with independent skills the patient's.</summary>
    internal int LevelOf(Patient patient, Need need) =>
        Skills == SkillPolicy.Independent && need.Link is null ? patient.HighestSkill : need.Skill;

    internal Continuity ContinuityOf(Patient patient) => patient.Continuity ?? Continuity;

    /// <summary>The same objective and rules, planned the usual way.</summary>
    internal Policy WithDefaultMethod() => this with
    {
        Model = PlanningModel.IV,
        Estimator = Estimator.Hybrid,
        SecondStage = SecondStage.Travel,
        Patterns = PatternPolicy.All,
    };

    /// <summary>These two have other defaults on dates, so null leaves each as it is, stated or not.</summary>
    internal Policy Stating(Objective? goal, ServePolicy? unit)
    {
        Policy policy = goal is null ? this : this with { Objective = goal.Value };
        return unit is null ? policy : policy with { Serve = unit.Value };
    }

    /// <summary>With the defaults of a dated problem for what it leaves out.</summary>
    internal Policy OnDates() => this with
    {
        Objective = StatesObjective ? Objective : Objective.Fair,
        Serve = StatesServe ? Serve : ServePolicy.Visit,
    };

    /// <summary>A choice that equals the same choice, whether it was stated or is the default.</summary>
    private readonly record struct Defaulted<T>(T Value, bool IsStated)
        where T : struct, Enum
    {
        public bool Equals(Defaulted<T> other) => EqualityComparer<T>.Default.Equals(Value, other.Value);

        public override int GetHashCode() => Value.GetHashCode();
    }
}

/// <summary>The figure that a plan minimises.</summary>
public enum Objective
{
    /// <summary>The highest utilization plus gamma times all travel and costs.</summary>
    Tradeoff,

    /// <summary>All travel and costs.</summary>
    Travel,

    /// <summary>The highest utilization plus gamma times the costs; ties go to less travel.</summary>
    Balance,

    /// <summary>Work is shared evenly among all who could do it, and among their days.</summary>
    Fair,
}

/// <summary>What is kept or dropped as one.</summary>
public enum ServePolicy
{
    /// <summary>A patient gets every visit or none.</summary>
    Patient,

    /// <summary>A need, with those linked to it, gets every visit or none.</summary>
    Need,

    /// <summary>Any visit that can be made is. A second carer never comes alone, nor does a follow-up.</summary>
    Visit,
}

/// <summary>How an operator's level must relate to the care.</summary>
public enum SkillPolicy
{
    /// <summary>At least as high as the need's.</summary>
    Hierarchical,

    /// <summary>Equal to the highest of the patient's needs; for a linked need, to its own.</summary>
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

/// <summary>Whether the ends of windows bind. No visit ever starts before its window.</summary>
public enum WindowPolicy
{
    /// <summary>No visit starts late.</summary>
    Hard,

    /// <summary>Visits may start late, at a cost.</summary>
    Soft,
}

/// <summary>How far a patient stays with one operator.</summary>
public enum Continuity
{
    /// <summary>One operator for each patient, and one for each linked need.</summary>
    Full,

    /// <summary>One operator for each need.</summary>
    Need,

    /// <summary>Any operator for any visit.</summary>
    None,

    /// <summary>Anyone may come, at the cost of a new face.</summary>
    Team,
}
