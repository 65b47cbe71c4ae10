namespace Hhc.Contracts;

/// <summary>A person changed one visit of a dated district.</summary>
public abstract record VisitEdit : Edit
{
    /// <summary>The visit's id.</summary>
    public required string Visit { get; init; }

    /// <summary>The id of its patient.</summary>
    public string Patient { get; init; } = "";

    /// <summary>
    /// Overrides the rules that a coordinator may, and says that the visit has not begun though its time has passed.
    /// </summary>
    public bool Force { get; init; }
}

/// <summary>
/// A visit was moved, and is locked there. What is null stays as it is, or is the planner's to choose.
/// </summary>
/// <param name="Date">The date.</param>
/// <param name="Operator">The operator's id.</param>
/// <param name="Start">Minutes after midnight.</param>
public sealed record VisitMoved(DateOnly? Date = null, string? Operator = null, double? Start = null) : VisitEdit;

/// <summary>A visit is not to be made.</summary>
public sealed record VisitCancelled : VisitEdit;

/// <summary>A visit is no longer cancelled or locked.</summary>
public sealed record VisitReleased : VisitEdit;

/// <summary>The last move, cancellation or release of a visit was taken back.</summary>
public sealed record VisitRestored : VisitEdit;

/// <summary>Midnight has passed in a dated district.</summary>
/// <param name="Date">The district's today.</param>
public sealed record DayBegan(DateOnly Date) : Edit;

/// <summary>Where check-ins differ from the plan's clock. It comes with the edits that must allow for that.</summary>
/// <param name="Begun">The visits that began ahead of their time, with the minute of arrival.</param>
/// <param name="Behind">The visits whose time has passed, on tours that have not got that far.</param>
public sealed record ProgressNoted(IReadOnlyDictionary<string, double> Begun, IReadOnlyList<string> Behind) : Edit;

/// <summary>The other edits of this revision were previewed, and are to be planned just as they were then.</summary>
/// <param name="AsOf">The district's local time in the preview.</param>
public sealed record PreviewApplied(DateTime AsOf) : Edit;

/// <summary>Visits of a dated district have begun or ended, or are running late.</summary>
/// <param name="Number">Rises with each of the district's reports, and may skip.</param>
/// <param name="At">When intake noted it.</param>
/// <param name="Visits">What is new.</param>
public sealed record VisitsChanged(long Number, DateTimeOffset At, IReadOnlyList<VisitNews> Visits) : DistrictEvent;

/// <summary>What is new of one visit.</summary>
/// <param name="Visit">Its id.</param>
/// <param name="Patient">The patient's id.</param>
/// <param name="Date">The date of its tour.</param>
/// <param name="Operator">The operator's id.</param>
/// <param name="Kind">One of <see cref="VisitNewsKinds"/>; later releases may add others.</param>
public sealed record VisitNews(string Visit, string Patient, DateOnly Date, string Operator, string Kind)
{
    /// <summary>When it is now expected to start, in minutes after midnight; null where that is not the news.</summary>
    public double? ExpectedStart { get; init; }

    /// <summary>With <see cref="ExpectedStart"/>, whether that is well after its time, or after its window.</summary>
    public bool? Late { get; init; }
}

/// <summary>The kinds of <see cref="VisitNews"/>. The first three are also the kinds of check-in.</summary>
public static class VisitNewsKinds
{
    /// <summary>The operator has arrived.</summary>
    public const string Arrived = "arrived";

    /// <summary>The operator has left.</summary>
    public const string Left = "left";

    /// <summary>The operator came, and was not let in.</summary>
    public const string NoAccess = "no-access";

    /// <summary>It is expected at another time.</summary>
    public const string Expected = "expected";

    /// <summary>The same, and it has just become late.</summary>
    public const string Late = "late";

    /// <summary>Its time is well past, and nobody has arrived.</summary>
    public const string Overdue = "overdue";
}
