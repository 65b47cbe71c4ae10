using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Hhc.Planning.Validation;

namespace Hhc.Services.Intake.Erasure;

/// <summary>
/// Puts a stand-in for erased patients' ids into the documents that are worth keeping, such as old plans and the audit
/// trail. These hold no name or location, and an id only under the key "patient" or quoted in a sentence.
/// </summary>
/// <param name="erasures">Whose ids go.</param>
/// <param name="isOfAll">Whether everybody's do, also of those who left long ago.</param>
internal sealed partial class Mentions(IEnumerable<OpenErasure> erasures, bool isOfAll = false)
{
    private const string Anybody = "erased";

    private readonly Dictionary<string, string> standIns =
        erasures.ToDictionary(erasure => erasure.Patient, erasure => $"erased-{erasure.Revision}");

    private int visits;

    public async Task ReplaceAsync(IDocumentStore store, KeyRange range, CancellationToken cancel)
    {
        await foreach (Document first in store.EachAsync(range, cancel))
        {
            Document? document = first;
            while (document?.Parse<JsonNode>() is { } json && Replace(json)
                && await store.WriteAsync(document.Key, document.Version, json, cancel) is null)
            {
                document = await store.GetAsync(document.Key, cancel);
            }
        }
    }

    [GeneratedRegex("\"[^\"]*\"")]
    private static partial Regex Quoted();

    private string? StandInFor(string patient) => isOfAll ? Anybody : standIns.GetValueOrDefault(patient);

    private bool Replace(JsonNode? node)
    {
        if (node is JsonObject or JsonArray)
        {
            // A visit's id is a hash of its patient's, by which a guess could be confirmed.
            if (node is JsonObject fields && fields["visit"] is JsonValue && fields["patient"] is JsonValue patient
                && StandInFor($"{patient}") is { } standIn)
            {
                fields["visit"] = $"{standIn}-{++visits}";
            }

            JsonNode?[] parts = node is JsonArray list ? [.. list] : [.. node.AsObject().Select(field => field.Value)];
            return parts.Aggregate(false, (changed, part) => Replace(part) | changed);
        }

        if (node?.Parent is null || !node.AsValue().TryGetValue(out string? text))
        {
            return false;
        }

        string replaced = node.Parent is JsonObject && node.GetPropertyName() == "patient"
            ? StandInFor(text) ?? text
            : !text.Contains('"', StringComparison.Ordinal) ? text
            : isOfAll ? Quoted().Replace(text, Wording.Quote(Anybody))
            : standIns.Aggregate(text, (sentence, one) =>
                sentence.Replace(Wording.Quote(one.Key), Wording.Quote(one.Value), StringComparison.Ordinal));
        if (replaced != text)
        {
            node.ReplaceWith(replaced);
        }

        return replaced != text;
    }
}
