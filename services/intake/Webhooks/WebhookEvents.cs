using System.Text.Json;
using Hhc.Services.Intake.Plans;

namespace Hhc.Services.Intake.Webhooks;

/// <summary>The body of a message.</summary>
/// <param name="Timestamp">When it happened.</param>
internal sealed record WebhookBody<T>(string Type, DateTimeOffset Timestamp, T Data);

/// <param name="Changes">How many there are.</param>
internal sealed record PlanPublishedData(string District, long Version, long Revision, int Changes);

/// <param name="Part">Counts a version's messages of this type, from 1 to <paramref name="Parts"/>.</param>
internal sealed record VisitsReplannedData(
    string District, long Version, int Part, int Parts, IReadOnlyList<PlanChange> Changes);

/// <param name="Number">As in the district's list of visit changes.</param>
internal sealed record VisitsChangedData(string District, long Number, IReadOnlyList<VisitNews> Visits);

/// <summary>Something that webhooks are told of.</summary>
/// <param name="Place">Sets it apart from the district's other events, and orders those of one second.</param>
internal sealed record WebhookEvent(string Place, WebhookBody<JsonElement> Body);

/// <summary>What webhooks are told. It holds ids and times, and never a name or a location.</summary>
internal static class WebhookEvents
{
    public const string PlanPublished = "plan.published";
    public const string VisitsReplanned = "visits.replanned";
    public const string VisitsChanged = "visits.changed";
    public const string Tested = "webhook.tested";

    /// <summary>Keeps a body under the 20 kB that Standard Webhooks advises, where ids are of usual length.</summary>
    private const int ChangesInOne = 50;

    /// <summary>The types that can be asked for, each with that of its body.</summary>
    public static IReadOnlyDictionary<string, Type> All { get; } = new Dictionary<string, Type>
    {
        [PlanPublished] = typeof(WebhookBody<PlanPublishedData>),
        [VisitsReplanned] = typeof(WebhookBody<VisitsReplannedData>),
        [VisitsChanged] = typeof(WebhookBody<VisitsChangedData>),
    };

    public static IEnumerable<WebhookEvent> Of(string district, PlanVersion plan)
    {
        string place = $"plan-{StoreKey.Number(plan.Version)}";
        PlanChange[][] parts = [.. plan.Changes.Chunk(ChangesInOne)];
        yield return Of(
            place,
            PlanPublished,
            plan.PublishedAt,
            new PlanPublishedData(district, plan.Version, plan.Revision, plan.Changes.Count));
        foreach ((int index, PlanChange[] changes) in parts.Index())
        {
            yield return Of(
                $"{place}-{index:D6}",
                VisitsReplanned,
                plan.PublishedAt,
                new VisitsReplannedData(district, plan.Version, index + 1, parts.Length, changes));
        }
    }

    public static IEnumerable<WebhookEvent> Of(VisitsChanged changed) => changed.Visits.Chunk(ChangesInOne)
        .Select((visits, index) => Of(
            $"visits-{StoreKey.Number(changed.Number)}-{index:D6}",
            VisitsChanged,
            changed.At,
            new VisitsChangedData(changed.District, changed.Number, visits)));

    private static WebhookEvent Of<T>(string place, string type, DateTimeOffset at, T data) =>
        new(place, new WebhookBody<JsonElement>(type, at, Payload.Of(data)));
}
