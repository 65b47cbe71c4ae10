namespace Hhc.Planning;

/// <summary>A visit of a dated plan that no tour of it makes, and that is not missed.</summary>
/// <param name="Patient">The patient's id.</param>
/// <param name="Need">An index into the patient's needs.</param>
/// <param name="Date">The date on which it was due.</param>
public sealed record OrderedVisit(string Patient, int Need, DateOnly Date)
{
    /// <inheritdoc cref="Stop.Visit"/>
    public string? Visit { get; init; }
}
