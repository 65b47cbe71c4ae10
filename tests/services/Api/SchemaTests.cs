using System.Text.Json;
using Hhc.Formats.Json;
using Hhc.Infra.Districts;

namespace Hhc.Services.Tests.Api;

/// <summary>The schemas are made from records and the JSON is written by hand, so the two could drift apart.</summary>
public sealed class SchemaTests(Embedded host)
{
    [Theory]
    [InlineData("problem", "District")]
    [InlineData("plan", "Plan")]
    public async Task Every_value_of_the_formats_samples_is_described_with_its_type(string kind, string schema)
    {
        JsonNode schemas = (await host.Api.GetAsync("/openapi/v1.json")).Json["components"]!["schemas"]!;
        string[] samples = Directory.GetFiles($"{Child.Root}/tests/formats/Samples", $"{kind}-*.json");
        Assert.Contains(samples, sample => sample.EndsWith("-dated.json", StringComparison.Ordinal));

        foreach (byte[] sample in samples.Select(File.ReadAllBytes))
        {
            byte[] served = kind == "plan"
                ? Payload.BytesOf(PlanJson.Read(sample))
                : Payload.BytesOf(ProblemJson.Read(sample));
            Assert.Equal("", string.Join('\n', Faults(schema, JsonNode.Parse(served), [schemas[schema]!]).Distinct()));
        }

        IEnumerable<JsonNode> Forms(JsonNode form) => (string?)form["$ref"] is { } name
            ? Forms(schemas[name.Split('/')[^1]]!)
            : Items(form["oneOf"]).Concat(Items(form["allOf"])).SelectMany(Forms).Prepend(form);

        IEnumerable<string> Faults(string path, JsonNode? value, IEnumerable<JsonNode?> described)
        {
            JsonNode[] forms = [.. described.OfType<JsonNode>().SelectMany(Forms)];
            IEnumerable<JsonNode> open = forms.Select(form => form["additionalProperties"]).OfType<JsonObject>();
            return !forms.Any(form => Allows(form, value)) ? [$"{path}: {value?.ToJsonString()}"]
                : value is JsonArray list
                    ? list.SelectMany(item => Faults($"{path}[]", item, forms.Select(form => form["items"])))
                : value is JsonObject fields && !open.Any() ? fields.SelectMany(field => Faults(
                    $"{path}.{field.Key}", field.Value, forms.Select(form => form["properties"]?[field.Key])))
                : [];
        }
    }

    private static IEnumerable<JsonNode> Items(JsonNode? json) =>
        (json is JsonArray list ? list : new[] { json }.AsEnumerable()).OfType<JsonNode>();

    private static bool Allows(JsonNode form, JsonNode? value) => form["enum"] is JsonArray words
        ? words.Any(word => JsonNode.DeepEquals(word, value))
        : Items(form["type"]).Any(type => (string?)type == (value?.GetValueKind() ?? JsonValueKind.Null) switch
        {
            JsonValueKind.True or JsonValueKind.False => "boolean",
            JsonValueKind.Number when (string?)type == "integer" && double.IsInteger((double)value!) => "integer",
            var kind => kind.ToString().ToLowerInvariant(),
        });
}
