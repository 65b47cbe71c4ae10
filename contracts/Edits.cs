using System.Text.Json;
using System.Text.Json.Serialization;

namespace Hhc.Contracts;

/// <summary>
/// One edit of a district, published by intake from its change log. A revision is one or more edits,
/// which take effect together. On the bus they carry no names.
/// </summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(DistrictDefined), "district-defined")]
[JsonDerivedType(typeof(PatientAdmitted), "patient-admitted")]
[JsonDerivedType(typeof(PatientChanged), "patient-changed")]
[JsonDerivedType(typeof(PatientMoved), "patient-moved")]
[JsonDerivedType(typeof(PatientDischarged), "patient-discharged")]
[JsonDerivedType(typeof(PatientErased), "patient-erased")]
[JsonDerivedType(typeof(ErasuresSealed), "erasures-sealed")]
[JsonDerivedType(typeof(OperatorChanged), "operator-changed")]
[JsonDerivedType(typeof(OperatorRemoved), "operator-removed")]
[JsonDerivedType(typeof(ReplanRequested), "replan-requested")]
[JsonDerivedType(typeof(HistoryChanged), "history-changed")]
[JsonDerivedType(typeof(PlacesChanged), "places-changed")]
[JsonDerivedType(typeof(AbsenceRecorded), "absence-recorded")]
[JsonDerivedType(typeof(AbsenceWithdrawn), "absence-withdrawn")]
[JsonDerivedType(typeof(VisitMoved), "visit-moved")]
[JsonDerivedType(typeof(VisitCancelled), "visit-cancelled")]
[JsonDerivedType(typeof(VisitReleased), "visit-released")]
[JsonDerivedType(typeof(VisitRestored), "visit-restored")]
[JsonDerivedType(typeof(DayBegan), "day-began")]
[JsonDerivedType(typeof(ProgressNoted), "progress-noted")]
[JsonDerivedType(typeof(PreviewApplied), "preview-applied")]
public abstract record Edit : DistrictEvent
{
    /// <summary>Counts the district's changes from 1, with no gaps.</summary>
    public long Revision { get; init; }

    /// <summary>Its place among the revision's edits, from 0.</summary>
    public int Part { get; init; }

    /// <summary>How many edits the revision has.</summary>
    public int Parts { get; init; } = 1;

    /// <summary>When intake accepted it.</summary>
    public DateTimeOffset At { get; init; }
}

/// <summary>A district was created, or replaced whole.</summary>
/// <param name="Problem">A problem, as in a problem file.</param>
/// <param name="Replan">When changes are planned.</param>
public sealed record DistrictDefined(JsonElement Problem, ReplanRule Replan) : Edit;

/// <summary>A patient came into care.</summary>
/// <param name="Patient">A patient, as in a problem file.</param>
public sealed record PatientAdmitted(JsonElement Patient) : Edit;

/// <summary>A patient's needs, location, name or pin changed.</summary>
/// <param name="Patient">The whole patient as they are now.</param>
public sealed record PatientChanged(JsonElement Patient) : Edit;

/// <summary>Someone chose a patient's operator, without pinning the patient to them.</summary>
/// <param name="Patient">The patient's id.</param>
/// <param name="Operator">The operator's id.</param>
/// <param name="Days">The days chosen, "Mon" to "Sun"; empty for any.</param>
public sealed record PatientMoved(string Patient, string Operator, IReadOnlyList<string> Days) : Edit
{
    /// <summary>The index of a need in the part of the patient's care that moves; null for the first.</summary>
    public int? Need { get; init; }
}

/// <summary>A patient left care.</summary>
/// <param name="Patient">The patient's id.</param>
public sealed record PatientDischarged(string Patient) : Edit;

/// <summary>An operator joined the staff, or changed.</summary>
/// <param name="Operator">The whole operator, as in a problem file.</param>
public sealed record OperatorChanged(JsonElement Operator) : Edit;

/// <summary>An operator left the staff.</summary>
/// <param name="Operator">The operator's id.</param>
public sealed record OperatorRemoved(string Operator) : Edit;

/// <summary>A search for a better week was asked for, or a previewed week was accepted.</summary>
/// <param name="Reassign">Whether patients may change operator.</param>
/// <param name="Seconds">How long to search.</param>
/// <param name="Seed">The seed of the random choices.</param>
/// <param name="Proposal">The previewed week, which takes the place of a search.</param>
public sealed record ReplanRequested(bool Reassign, double Seconds, int Seed, JsonElement? Proposal = null) : Edit;

/// <summary>The district's completed tours are now those of another span of batches.</summary>
/// <param name="History">The batches.</param>
public sealed record HistoryChanged(HistorySpan History) : Edit;

/// <summary>When a district's changes are planned.</summary>
/// <param name="When">"arrival", "batch" or "interval".</param>
/// <param name="Size">How many changes make a batch.</param>
/// <param name="Minutes">The interval, and the longest that a change waits for its batch to fill.</param>
public sealed record ReplanRule(string When = ReplanRule.Arrival, int Size = 5, double Minutes = 60)
{
    /// <summary>Each change at once.</summary>
    public const string Arrival = "arrival";

    /// <summary>When <see cref="Size"/> changes wait.</summary>
    public const string Batch = "batch";

    /// <summary>Every <see cref="Minutes"/>.</summary>
    public const string Interval = "interval";
}
