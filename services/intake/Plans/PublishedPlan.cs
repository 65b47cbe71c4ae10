using Hhc.Formats.Json;

namespace Hhc.Services.Intake.Plans;

/// <summary>One version of a district's plan, and the decision that it came from.</summary>
internal sealed class PublishedPlan
{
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

    public PlanVersion ToVersion() => new(Version, Revision, PublishedAt, Plan.Summary, Plan.Changes ?? []);

    /// <summary>As it is served: a plan file with a few more keys.</summary>
    public byte[] ToJson() => json ??= JsonOutput.ToBytes(
        writer => PlanJson.Write(writer, Plan, more =>
        {
            more.WriteNumber("revision", Revision);
            more.WriteNumber("version", Version);
            more.WriteString("publishedAt", PublishedAt);
            more.WriteBoolean("replanning", Replanning);
            more.WriteBoolean("fallback", Fallback);
        }),
        indented: false);
}

/// <summary>A version of a plan without its tours.</summary>
internal sealed record PlanVersion(
    long Version, long Revision, DateTimeOffset PublishedAt, PlanSummary? Summary, IReadOnlyList<PlanChange> Changes);
