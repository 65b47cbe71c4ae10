namespace Hhc.Planning;

/// <summary>How one patient's care differs between two plans.</summary>
public sealed record PlanChange
{
    /// <summary>The patient's id.</summary>
    public required string Patient { get; init; }

    /// <summary>One of <see cref="ChangeKinds"/>; later releases may add others.</summary>
    public required string Kind { get; init; }

    /// <summary>
    /// The index of the need concerned; null where the change is of the patient's whole care. Where several operators
    /// share the care, it is the first need that passes between these two.
    /// </summary>
    public int? Need { get; init; }

    /// <summary>The earlier operator's id; null where the patient had none.</summary>
    public string? FromOperator { get; init; }

    /// <summary>The new operator's id; null where the patient has none.</summary>
    public string? ToOperator { get; init; }

    /// <summary>The earlier visit days.</summary>
    public IReadOnlyList<Weekday> FromDays { get; init; } = [];

    /// <summary>The new visit days.</summary>
    public IReadOnlyList<Weekday> ToDays { get; init; } = [];

    /// <summary>For a change of time, the visit's earlier start in minutes after midnight; else null.</summary>
    public double? FromStart { get; init; }

    /// <summary>For a change of time, the visit's new start; else null.</summary>
    public double? ToStart { get; init; }

    /// <summary>In a dated plan each change is of one visit, and this is its id; else null.</summary>
    public string? Visit { get; init; }

    /// <summary>The visit's earlier date; null where it had none.</summary>
    public DateOnly? FromDate { get; init; }

    /// <summary>The visit's new date; null where it has none.</summary>
    public DateOnly? ToDate { get; init; }
}

/// <summary>The kinds of <see cref="PlanChange"/>.</summary>
public static class ChangeKinds
{
    /// <summary>Served now, and not before.</summary>
    public const string Added = "added";

    /// <summary>No longer in the problem.</summary>
    public const string Removed = "removed";

    /// <summary>Unassigned now, and not before.</summary>
    public const string Unassigned = "unassigned";

    /// <summary>Served by another operator.</summary>
    public const string Operator = "operator";

    /// <summary>Served by the same operator on other days.</summary>
    public const string Days = "days";

    /// <summary>Still served, but one need gets fewer visits or more. The days are that need's.</summary>
    public const string Visits = "visits";

    /// <summary>One visit keeps its day and its operator, and starts a minute or more earlier or later.</summary>
    public const string Time = "time";
}
