using System.Buffers;
using System.IO.Pipelines;
using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;
using Hhc.Formats.Json;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Plans;

/// <summary>One version of a district's plan, and the decision that it came from.</summary>
internal sealed class PublishedPlan : IResult
{
    private const int FlushedBytes = 256 << 10;

    /// <summary>A version shares most of its tours with the one before, so each is written out once.</summary>
    private static readonly ConditionalWeakTable<Tour, byte[]> Written = [];

    private byte[]? frame;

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

    private static ReadOnlySpan<byte> ToursKey => "\"tours\":["u8;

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
    public async Task ExecuteAsync(HttpContext httpContext)
    {
        HttpResponse response = httpContext.Response;
        frame ??= JsonOutput.ToBytes(
            writer => PlanJson.Write(writer, Plan with { Tours = [] }, more =>
            {
                more.WriteNumber("revision", Revision);
                more.WriteNumber("version", Version);
                more.WriteString("publishedAt", PublishedAt);
                more.WriteBoolean("replanning", Replanning);
                more.WriteBoolean("fallback", Fallback);
            }),
            indented: false);
        byte[][] tours = [.. Plan.Tours.Select(tour => Written.GetValue(tour, JsonOf))];
        response.ContentType = "application/json";
        response.ContentLength = frame.Length + tours.Sum(tour => (long)tour.Length) + Math.Max(0, tours.Length - 1);
        await response.StartAsync();

        // Within a text the quotes would be escaped, so this is the key.
        int opening = frame.AsSpan().IndexOf(ToursKey) + ToursKey.Length;
        PipeWriter body = response.BodyWriter;
        body.Write(frame.AsSpan(..opening));
        foreach ((int index, byte[] tour) in tours.Index())
        {
            body.Write(index == 0 ? [] : ","u8);
            body.Write(tour);
            if (body.UnflushedBytes > FlushedBytes && (await body.FlushAsync()).IsCompleted)
            {
                return;
            }
        }

        await body.WriteAsync(frame.AsMemory(opening..));
    }

    private static byte[] JsonOf(Tour tour) =>
        JsonOutput.ToBytes(writer => TourJson.Write(writer, tour), indented: false);
}

/// <summary>A version of a plan without its tours.</summary>
internal sealed record PlanVersion(
    long Version, long Revision, DateTimeOffset PublishedAt, PlanSummary? Summary, IReadOnlyList<PlanChange> Changes);
