using System.Text.Json.Nodes;
using System.Text.Json.Serialization.Metadata;
using Hhc.Services.Intake.Visits;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace Hhc.Services.Intake.Api;

/// <summary>The few places where the file formats differ from the records that their schemas are made from.</summary>
internal static class FileSchemas
{
    public static string? NameOf(JsonTypeInfo type) =>
        type.Type == typeof(DistrictBody) ? "District"
        : type.Type == typeof(PlanBody) ? "Plan"
        : type.Type == typeof(DateBody) ? "DatePlan"
        : OpenApiOptions.CreateDefaultSchemaReferenceId(type);

    public static async Task CorrectAsync(
        OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken cancel)
    {
        Type type = Nullable.GetUnderlyingType(context.JsonTypeInfo.Type) ?? context.JsonTypeInfo.Type;
        if (type == typeof(Window))
        {
            (schema.Type, schema.Properties, schema.Required) = (JsonSchemaType.Array, null, null);
            (schema.MinItems, schema.MaxItems) = (2, 2);

            // Under Items, the generator would take it for one more window.
            schema.AllOf = [ListOf(Of(JsonSchemaType.String | JsonSchemaType.Number | JsonSchemaType.Null))];
            schema.Description = "From and to, each as \"08:30\" or minutes after midnight; null for no end. "
                + "A need's gap is the least and the most minutes.";
        }
        else if (type == typeof(Patient) || type == typeof(Operator))
        {
            // The route gives the id, and with a matrix the id gives the location.
            schema.Required?.ExceptWith(["id", "location"]);
            schema.Properties!["metadata"] = Metadata();
            if (type == typeof(Operator))
            {
                // Said with anyOf, this would make generators give up on the type.
                schema.AddKeyword("if", Having("shifts"));
                schema.AddKeyword("else", Having("capacity"));
            }
        }
        else if (type == typeof(Need))
        {
            schema.Properties!["metadata"] = Metadata();
        }
        else if (type == typeof(Absence))
        {
            schema.Properties!["leaves"] = Of(JsonSchemaType.String | JsonSchemaType.Number | JsonSchemaType.Null);
            schema.Properties["returns"] = Of(JsonSchemaType.String | JsonSchemaType.Number | JsonSchemaType.Null);
        }
        else if (type == typeof(MoveBody))
        {
            schema.Properties!["start"] = Of(JsonSchemaType.String | JsonSchemaType.Number | JsonSchemaType.Null);
        }
        else if (type == typeof(DateTime))
        {
            // The format date-time would promise an offset.
            (schema.Format, schema.Description) = (null, "The district's local time, such as 2027-03-03T10:00.");
        }
        else if (type == typeof(PlanningModel))
        {
            schema.Enum = Of(JsonSchemaType.String, Enum.GetNames<PlanningModel>()).Enum;
        }
        else if (type == typeof(TravelTimes))
        {
            schema.Type = JsonSchemaType.Object;
            schema.Properties = new Dictionary<string, IOpenApiSchema>
            {
                ["kind"] = Of(JsonSchemaType.String, "haversine", "euclidean", "matrix", "osrm", "map"),
            };
            foreach (Type kind in type.Assembly.GetTypes()
                .Where(other => other.BaseType == type && other != typeof(MapTravel)))
            {
                await IncludeAsync(kind);
            }

            schema.Required = null;
            (schema.Properties["minutes"], schema.Properties["kilometres"]) = (Legs(), Legs());
        }
        else if (type == typeof(ModeMatrix))
        {
            (schema.Properties!["minutes"], schema.Properties["kilometres"]) = (Legs(), Legs());
        }
        else if (type == typeof(DistrictBody))
        {
            await IncludeAsync(typeof(Problem));
            await IncludeAsync(typeof(DistrictKeys));
            schema.Properties!.Remove("centerAddress");
            schema.Required = new HashSet<string> { "center", "operators", "patients" };
        }
        else if (type == typeof(PlanBody) || type == typeof(DateBody))
        {
            await IncludeAsync(typeof(Plan));
            await IncludeAsync(type == typeof(PlanBody) ? typeof(PlanKeys) : typeof(DateKeys));
        }

        async Task IncludeAsync(Type other)
        {
            OpenApiSchema included = await context.GetOrCreateSchemaAsync(other, null, cancel);
            schema.Properties ??= new Dictionary<string, IOpenApiSchema>();
            foreach ((string name, IOpenApiSchema property) in included.Properties!)
            {
                schema.Properties[name] = property;
            }
        }
    }

    private static OpenApiSchema Of(JsonSchemaType type, params string[] words) =>
        new() { Type = type, Enum = words.Length == 0 ? null : [.. words.Select(word => (JsonNode)word)] };

    private static JsonObject Having(string key) => new() { ["required"] = new JsonArray(key) };

    private static void AddKeyword(this OpenApiSchema schema, string keyword, JsonNode value) =>
        (schema.Extensions ??= new Dictionary<string, IOpenApiExtension>())[keyword] = new JsonNodeExtension(value);

    private static OpenApiSchema Metadata() => new()
    {
        Type = JsonSchemaType.Object | JsonSchemaType.Null,
        AdditionalProperties = new OpenApiSchema(),
        Description = "Any JSON object of your own. It is kept and given back, and guarded as names are.",
    };

    private static OpenApiSchema Legs() => ListOf(ListOf(Of(JsonSchemaType.Number | JsonSchemaType.Null)));

    private static OpenApiSchema ListOf(OpenApiSchema item) => new() { Type = JsonSchemaType.Array, Items = item };

    private sealed record Center(Location? Location = null, string? Address = null);

    private sealed record DistrictKeys(string Format, Center Center, ReplanRule Replan, long Revision);

    private sealed record DateKeys(string Format, long Revision, long Version, long PlanVersion);

    private sealed record PlanKeys(
        string Format, long Revision, long Version, DateTimeOffset PublishedAt, bool Replanning, bool Fallback);
}
