using System.Collections.Immutable;
using System.Security.Cryptography;
using Hhc.Exchange.Fhir;
using Hhc.Services.Intake.Erasure;
using Hhc.Services.Intake.Files;

namespace Hhc.Services.Intake.Districts;

/// <summary>One entry of a district's log: edits that take effect together, who made them and when.</summary>
/// <param name="By">The name of the key.</param>
/// <param name="Trace">The traceparent of the request, which the relay continues.</param>
internal sealed record Change(long Revision, DateTimeOffset At, string By, string? Trace, IReadOnlyList<Edit> Edits)
{
    /// <summary>Those that a FHIR Bundle changed with the edits.</summary>
    public IReadOnlyList<Dossier>? Dossiers { get; init; }
}

/// <summary>A district as intake keeps it: with names, and with what it takes to know a repeated request.</summary>
internal sealed record District(DistrictState State)
{
    private const int GoneKept = 1000;

    public static District None { get; } = new(DistrictState.None);

    /// <summary>Digests of the ids removed lately, to tell a repeated removal from a mistyped id.</summary>
    public IReadOnlyList<string> Gone { get; init; } = [];

    /// <summary>
    /// The digest of the last change, where that was one whose effect cannot be seen in the district.
    /// </summary>
    public string? LastRequest { get; init; }

    public ReplanRequested? LastReplan { get; init; }

    public Erasures Erasures { get; init; } = Erasures.None;

    /// <summary>The last day that has begun in a dated district; null before its first midnight.</summary>
    public DateOnly? Today { get; init; }

    /// <summary>
    /// It is empty for good, and answers nothing but its audit trail and how far its erasure has come. Only a deletion
    /// both defines a district and erases in it.
    /// </summary>
    public bool IsDeleted { get; init; }

    /// <summary>What FHIR Bundles have said of patients beyond the problem, by id; null for nothing.</summary>
    public ImmutableDictionary<string, Dossier>? Dossiers { get; init; }

    /// <summary>Null for edits whose effect shows in the district, which need no digest to be known again.</summary>
    public static string? RequestDigest(IEnumerable<Edit> edits) =>
        edits.Where(edit => edit is ReplanRequested or PatientMoved or PreviewApplied).ToList() is [_, ..] unseen
            ? Digest(unseen.Select(Unstamped))
            : null;

    /// <summary>Whether this same removal has been made.</summary>
    public bool HasSeen(Edit removal) => Gone.Contains(Digest(Unstamped(removal)));

    public District Apply(Change change)
    {
        List<string> gone =
            [.. change.Edits.Where(edit => edit is PatientDischarged or OperatorRemoved).Select(Unstamped).Select(
                Digest)];
        return new District(State.Apply(change.Edits))
        {
            Gone = gone.Count == 0 ? Gone : [.. Gone.Concat(gone).TakeLast(GoneKept)],
            LastRequest = RequestDigest(change.Edits),
            LastReplan = change.Edits.OfType<ReplanRequested>().LastOrDefault() ?? (
                // A previewed week names everyone who was in care then.
                LastReplan is not null && change.Edits.Any(edit => edit is ErasuresSealed)
                    ? LastReplan with { Proposal = null }
                    : LastReplan),
            Today = change.Edits.OfType<DayBegan>().LastOrDefault()?.Date
                ?? (change.Edits.Any(edit => edit is DistrictDefined) ? null : Today),
            IsDeleted = IsDeleted || change.Edits is [DistrictDefined, PatientErased, ..],
            Erasures = change.Edits.Aggregate(Erasures, (erasures, edit) => erasures.Apply(edit)),
            Dossiers = DossiersNoted.Apply(Dossiers, change.Edits, change.Dossiers),
        };
    }

    /// <summary>The same as applying each in turn, with one copy of the matrix for them all.</summary>
    public District Apply(IEnumerable<Change> changes)
    {
        (District district, List<PlacesChanged> rows) = (this, []);
        foreach (Change change in changes)
        {
            if (change.Edits.Any(edit => edit is DistrictDefined))
            {
                rows.Clear();
                district = district.Apply(change);
                continue;
            }

            // Rows do nothing to travel of another kind.
            TravelTimes travel = district.State.Problem.Travel;
            rows.AddRange(change.Edits.OfType<PlacesChanged>());
            district = district.On(new HaversineTravel()).Apply(change).On(travel);
        }

        return district.State.Problem.Travel is MatrixTravel matrix ? district.On(matrix.With(rows)) : district;
    }

    private District On(TravelTimes travel) => this with { State = State.On(travel) };

    private static Edit Unstamped(Edit edit) =>
        edit with { District = "", Revision = 0, Part = 0, Parts = 1, At = default };

    private static string Digest<T>(T value) => Convert.ToHexStringLower(SHA256.HashData(Payload.BytesOf(value)), 0, 8);
}
