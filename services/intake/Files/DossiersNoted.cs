using System.Collections.Immutable;
using Hhc.Exchange.Fhir;

namespace Hhc.Services.Intake.Files;

/// <summary>
/// Brings the dossiers that a Bundle changes to the log, among its edits. The log stores them in the same change but
/// apart from the edits, so they are committed with it, erased with it, and never published.
/// </summary>
/// <param name="Filler">An edit that changes nothing, for a revision that would otherwise have none.</param>
internal sealed record DossiersNoted(IReadOnlyList<Dossier> Dossiers, Edit Filler) : Edit
{
    /// <summary>The edits that are to be published, and the dossiers if there are any.</summary>
    public static (IReadOnlyList<Edit> Edits, IReadOnlyList<Dossier>? Dossiers) Split(IReadOnlyList<Edit> edits) =>
        edits.OfType<DossiersNoted>().SingleOrDefault() is not { } noted ? (edits, null)
        : edits.Count == 1 ? ([noted.Filler], noted.Dossiers)
        : ([.. edits.Where(edit => edit is not DossiersNoted)], noted.Dossiers);

    /// <summary>
    /// A district's dossiers after a change; null for none. Whoever is discharged other than by a Bundle is forgotten.
    /// </summary>
    public static ImmutableDictionary<string, Dossier>? Apply(
        ImmutableDictionary<string, Dossier>? before, IReadOnlyList<Edit> edits, IReadOnlyList<Dossier>? noted)
    {
        ImmutableDictionary<string, Dossier>? after = before?.RemoveRange(
            edits.Select(edit => (edit as PatientDischarged)?.Patient ?? (edit as PatientErased)?.Patient)
                .OfType<string>());
        foreach (Dossier dossier in noted ?? [])
        {
            after ??= ImmutableDictionary<string, Dossier>.Empty;
            after = dossier.IsEmpty ? after.Remove(dossier.Patient) : after.SetItem(dossier.Patient, dossier);
        }

        return after is { IsEmpty: false } ? after : null;
    }
}
