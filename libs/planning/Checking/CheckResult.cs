namespace Hhc.Planning;

/// <summary>The verdict on a plan.</summary>
public sealed record CheckResult
{
    /// <summary>The plan's figures, worked out from its stops alone.</summary>
    public required PlanSummary Figures { get; init; }

    /// <summary>Every rule that the plan breaks.</summary>
    public required IReadOnlyList<BrokenRule> BrokenRules { get; init; }

    /// <summary>Whether it breaks none.</summary>
    public bool IsLawful => BrokenRules.Count == 0;
}

/// <summary>One way in which a plan breaks the rules of its problem.</summary>
/// <param name="Rule">One of <see cref="Rules"/>; later releases may add others.</param>
/// <param name="Message">Who is concerned and what is wrong, for people.</param>
public sealed record BrokenRule(string Rule, string Message)
{
    /// <summary>The id of the operator concerned, if one is.</summary>
    public string? Operator { get; init; }

    /// <summary>The day concerned, if one is.</summary>
    public Weekday? Day { get; init; }

    /// <summary>In a dated plan, the date concerned, if one is.</summary>
    public DateOnly? Date { get; init; }

    /// <summary>The id of the patient concerned, if one is.</summary>
    public string? Patient { get; init; }

    /// <summary>The rule and the message.</summary>
    public override string ToString() => $"{Rule}: {Message}";
}

/// <summary>The rules that a plan can break.</summary>
public static class Rules
{
    /// <summary>The plan names an operator, a patient or a need that the problem lacks.</summary>
    public const string Unknown = "unknown";

    /// <summary>An operator has one tour in a shift, and only in shifts that are worked.</summary>
    public const string WorkingDay = "working-day";

    /// <summary>There is a way for every leg.</summary>
    public const string NoWay = "no-way";

    /// <summary>A visit starts no sooner than its operator can be there.</summary>
    public const string Arrival = "arrival";

    /// <summary>A visit starts inside its window, or no later after it than is allowed.</summary>
    public const string Window = "window";

    /// <summary>The operator is back by the end of the shift.</summary>
    public const string Shift = "shift";

    /// <summary>A day's travel and service fit a hard capacity and the overtime allowed.</summary>
    public const string Capacity = "capacity";

    /// <summary>A patient is either visited or listed once as unassigned, and misses only what may be missed.</summary>
    public const string Coverage = "coverage";

    /// <summary>The operator's level suits the visit.</summary>
    public const string Skill = "skill";

    /// <summary>The operator holds every qualification that the need names.</summary>
    public const string Qualification = "qualification";

    /// <summary>An operator whom the patient refuses never comes.</summary>
    public const string Refusal = "refusal";

    /// <summary>The parts of a visit for two carers start together, and have different operators.</summary>
    public const string Together = "together";

    /// <summary>A visit that follows another starts within its gap.</summary>
    public const string Order = "order";

    /// <summary>Neither an operator's tours nor a patient's visits that are not linked overlap, on any days.</summary>
    public const string Overlap = "overlap";

    /// <summary>A day long enough to need a break has one, within its window and beside the travel.</summary>
    public const string Break = "break";

    /// <summary>A pinned patient or need sees that operator only.</summary>
    public const string Pin = "pin";

    /// <summary>A patient sees no more operators than continuity and the cap allow.</summary>
    public const string Continuity = "continuity";

    /// <summary>A patient gets the visits needed, on the days of an allowed week.</summary>
    public const string Pattern = "pattern";

    /// <summary>On a date, no visit is planned for the past, or while its operator or its patient is away.</summary>
    public const string Absence = "absence";

    /// <summary>An operator's travel and service in a week fit the weekly capacity.</summary>
    public const string WeeklyCapacity = "weekly-capacity";

    /// <summary>An operator has the rest that is due between the tours of two days.</summary>
    public const string Rest = "rest";

    /// <summary>A need's starts lie no further apart than is allowed.</summary>
    public const string Steady = "steady";

    /// <summary>A move by hand keeps the times that other patients have been told.</summary>
    public const string Told = "told";

    /// <summary>The figures that the plan states are those of its stops.</summary>
    public const string Summary = "summary";
}
