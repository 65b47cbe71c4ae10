namespace Hhc.Planning;

/// <summary>A visit that is due, and that the plan does not make.</summary>
/// <param name="Patient">The patient's id.</param>
/// <param name="Need">An index into the patient's needs.</param>
/// <param name="Reason">One of <see cref="UnassignedReasons"/>; later releases may add others.</param>
/// <param name="Detail">The cause and what would help, for people.</param>
public sealed record MissedVisit(string Patient, int Need, string Reason, string Detail)
{
    /// <summary>The day on which it would fall; null where no allowed week has room for its need.</summary>
    public Weekday? Day { get; init; }

    /// <summary>In a dated plan, the date on which it is due; else null.</summary>
    public DateOnly? Date { get; init; }

    /// <inheritdoc cref="Stop.Visit"/>
    public string? Visit { get; init; }
}
