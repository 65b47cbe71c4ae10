namespace Hhc.Services.Tests.Compatibility;

/// <summary>
/// The surface of an OpenAPI document, or of events' JSON schemas. What is taken may widen, and what is given may only
/// gain fields and words. The names of schemas, and all prose, are no part of it.
/// </summary>
internal sealed class SchemaSurface(Surface surface, JsonNode root)
{
    private static readonly string[] Limits =
        ["minimum", "maximum", "minItems", "maxItems", "minLength", "maxLength", "pattern", "format"];

    /// <summary>An "else" holds wherever a newer key, such as an operator's "shifts", is not used.</summary>
    private static readonly string[] Combinations = ["oneOf", "anyOf", "allOf", "else"];

    public static Surface OfApi(JsonNode document)
    {
        var surface = new Surface();
        var schemas = new SchemaSurface(surface, document);
        foreach ((string path, JsonNode? methods) in Fields(document["paths"]))
        {
            foreach ((string method, JsonNode? operation) in Fields(methods))
            {
                schemas.AddRoute($"{method.ToUpperInvariant()} {path}", operation!);
            }
        }

        return surface;
    }

    /// <summary>Both taken and given: old events wait in queues, and old subscribers read new ones.</summary>
    public static Surface OfEvents(JsonNode schemasByName)
    {
        var surface = new Surface();
        foreach ((string name, JsonNode? schema) in Fields(schemasByName))
        {
            new SchemaSurface(surface, schema!).Add($"{name} taken ", schema, isTaken: true, []);
            new SchemaSurface(surface, schema!).Add($"{name} given ", schema, isTaken: false, []);
        }

        return surface;
    }

    private static JsonObject Fields(JsonNode? json) => json as JsonObject ?? [];

    private static IEnumerable<JsonNode?> Items(JsonNode? json) =>
        json is JsonArray list ? list : json is null ? [] : new[] { json };

    private void AddRoute(string route, JsonNode operation)
    {
        surface.Offer(route);
        foreach (JsonNode? parameter in Items(operation["parameters"]))
        {
            AddInput(route, $"{parameter!["in"]} {parameter["name"]}", parameter, parameter["schema"]);
        }

        foreach ((string type, JsonNode? content) in Fields(operation["requestBody"]?["content"]))
        {
            AddInput(route, "body", operation["requestBody"]!, content!["schema"], $" {type} ");
        }

        foreach ((string status, JsonNode? response) in Fields(operation["responses"]))
        {
            surface.Offer($"{route} {status}");
            foreach ((string name, JsonNode? header) in Fields(response!["headers"]))
            {
                Add($"{route} {status} header {name}", header!["schema"], isTaken: false, []);
            }

            foreach ((string type, JsonNode? content) in Fields(response["content"]))
            {
                Add($"{route} {status} {type} ", content!["schema"], isTaken: false, []);
            }
        }
    }

    private void AddInput(string route, string name, JsonNode input, JsonNode? schema, string type = "")
    {
        Add($"{route} {name}{type}", schema, isTaken: true, []);
        if ((bool?)input["required"] == true)
        {
            surface.Demand(route, $"requires {name}");
        }
    }

    private void Add(string path, JsonNode? json, bool isTaken, string[] within)
    {
        surface.Offer(path);
        JsonObject schema = Fields(json);
        if ((string?)schema["$ref"] is { } reference && !within.Contains(reference))
        {
            JsonNode target = reference.Split('/').Skip(1).Aggregate(root, (node, key) => node[key]!);
            Add(path, target, isTaken, [.. within, reference]);
        }

        foreach (JsonNode? part in Combinations.SelectMany(key => Items(schema[key])))
        {
            Add(path, part, isTaken, within);
        }

        AddValues(path, schema, isTaken);
        foreach ((string name, JsonNode? field) in Fields(schema["properties"]))
        {
            Add($"{path}.{name}", field, isTaken, within);
        }

        foreach (JsonNode? name in Items(schema["required"]))
        {
            if (isTaken)
            {
                surface.Demand(path, $"requires {name}");
            }
            else
            {
                surface.Offer($"{path} always has {name}");
            }
        }

        foreach (JsonNode? item in Items(schema["items"] ?? schema["additionalProperties"] as JsonObject))
        {
            Add($"{path}[]", item, isTaken, within);
        }
    }

    private void AddValues(string path, JsonObject schema, bool isTaken)
    {
        foreach (string type in Items(schema["type"]).Select(type => (string)type!))
        {
            if (isTaken)
            {
                surface.Offer($"{path} may be {type}");
                surface.Offer($"{path} may be {(type == "number" ? "integer" : type)}");
            }
            else
            {
                surface.Demand(path, $"may be {type}");
            }
        }

        foreach (JsonNode? word in Items(schema["enum"] ?? schema["const"]))
        {
            surface.Offer($"{path} may be {word?.ToJsonString() ?? "null"}");
            if (isTaken)
            {
                surface.Demand(path, "is one of a list");
            }
        }

        if (isTaken && schema["default"] is { } usual)
        {
            surface.Offer($"{path} is by default {usual.ToJsonString()}");
        }

        foreach (string limit in Limits.Where(schema.ContainsKey))
        {
            surface.Demand(path, $"{limit} {schema[limit]}");
        }
    }
}
