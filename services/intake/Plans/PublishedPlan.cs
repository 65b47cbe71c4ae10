using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;
using Hhc.Formats.Json;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Plans;

/// <summary>One version of a district's plan, and the decision that it came from.</summary>
internal sealed class PublishedPlan
{
    /// <summary>A version shares most of its tours with the one before, so each is written out once.</summary>
    private static readonly ConditionalWeakTable<Tour, byte[]> Written = [];

    private byte[]? json;

    public required long Version { get; init; }

    /// <summary>The last revision that it covers.</summary>
    public required long Revision { get; init; }

    public required DateTimeOffset PublishedAt { get; init; }

    public required long Decision { get; init; }

    /// <summary>The version of the travel model that it was made with; 0 for none.</summary>
    public long Model { get; init; }

    /// <summary>A replan was still searching.</summary>
    public bool Replanning { get; init; }

    /// <summary>The estimator did not answer.</summary>
    public bool Fallback { get; init; }

    /// <summary>Each operator's stamp: tours are carried into the next version while it stays the same.</summary>
    public required IReadOnlyDictionary<string, string> Caseloads { get; init; }

    public required Plan Plan { get; init; }

    /// <summary>Where the next dates of a standing week stay as they were told; null for nowhere.</summary>
    public IReadOnlyList<ToldVisit>? Told { get; init; }

    /// <summary>The district at its revision, once somebody has looked that up.</summary>
    [JsonIgnore]
    public Roster? Roster { get; set; }

    /// <summary>The last version, this one or an earlier, that is stored with all its tours.</summary>
    [JsonIgnore]
    public long? Whole { get; set; }

    public PlanVersion ToVersion() => new(Version, Revision, PublishedAt, Plan.Summary, Plan.Changes ?? []);

    /// <summary>Null where the log no longer reaches its revision.</summary>
    public async ValueTask<Roster?> RosterAsync(string id, ChangeLog log, CancellationToken cancel) =>
        Roster ??= await log.AtAsync(id, Revision, cancel) is { } district ? new Roster(district.State.Problem) : null;

    public PublishedPlan With(Plan plan, IReadOnlyList<ToldVisit>? told) => new()
    {
        Version = Version,
        Revision = Revision,
        PublishedAt = PublishedAt,
        Decision = Decision,
        Model = Model,
        Replanning = Replanning,
        Fallback = Fallback,
        Caseloads = Caseloads,
        Plan = plan,
        Told = told,
    };

    /// <summary>As it is served: a plan file with a few more keys.</summary>
    public byte[] ToJson() => json ??= Write();

    private byte[] Write()
    {
        byte[] frame = JsonOutput.ToBytes(
            writer => PlanJson.Write(writer, Plan with { Tours = [] }, more =>
            {
                more.WriteNumber("revision", Revision);
                more.WriteNumber("version", Version);
                more.WriteString("publishedAt", PublishedAt);
                more.WriteBoolean("replanning", Replanning);
                more.WriteBoolean("fallback", Fallback);
            }),
            indented: false);
        byte[][] tours =
        [
            .. Plan.Tours.Select(tour =>
                Written.GetValue(
                    tour, one => JsonOutput.ToBytes(writer => TourJson.Write(writer, one), indented: false))),
        ];

        // Within a text the quotes would be escaped, so this is the key.
        ReadOnlySpan<byte> key = "\"tours\":["u8;
        int opening = frame.AsSpan().IndexOf(key) + key.Length;
        byte[] whole = GC.AllocateUninitializedArray<byte>(
            frame.Length + tours.Sum(tour => tour.Length) + Math.Max(0, tours.Length - 1));
        using var stream = new MemoryStream(whole);
        stream.Write(frame.AsSpan(..opening));
        foreach ((int index, byte[] tour) in tours.Index())
        {
            stream.Write(index == 0 ? [] : ","u8);
            stream.Write(tour);
        }

        stream.Write(frame.AsSpan(opening..));
        return whole;
    }
}

/// <summary>A version of a plan without its tours.</summary>
internal sealed record PlanVersion(
    long Version, long Revision, DateTimeOffset PublishedAt, PlanSummary? Summary, IReadOnlyList<PlanChange> Changes);
