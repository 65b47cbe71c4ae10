using System.CommandLine;
using Google.Protobuf.Reflection;
using Hhc.Cli.Commands;
using Hhc.Contracts.Estimation;

namespace Hhc.Services.Tests.Compatibility;

/// <summary>The comparisons fail for each kind of break, and for no addition.</summary>
public sealed class GuardTests
{
    private const string Put = "paths|/v1/districts/{d}/patients/{id}|put";
    private const string Need = $"{Put}|requestBody|content|application/json|schema|properties|needs|items";
    private const string Schemas = "components|schemas";
    private const string Moved = "hhc.patient-moved urn:message:Hhc.Contracts:PatientMoved";

    [Theory]
    [InlineData(Put, null, "gone: PUT /v1/districts/{d}/patients/{id}")]
    [InlineData($"{Put}|responses|202", null, "gone: PUT /v1/districts/{d}/patients/{id} 202")]
    [InlineData($"{Put}|parameters|2|name", "\"carer\"", "query operator")]
    [InlineData($"{Put}|parameters|2|required", "true", "requires query operator")]
    [InlineData($"{Schemas}|Accepted|properties|revision", null, ".revision")]
    [InlineData($"{Schemas}|Accepted|properties|revision|type", "\"string\"", ".revision: may be string")]
    [InlineData($"{Schemas}|Accepted|required", null, "always has revision")]
    [InlineData($"{Need}|properties|minutes|type", "\"integer\"", ".minutes may be number")]
    [InlineData($"{Need}|properties|minutes|maximum", "90", ".minutes: maximum 90")]
    [InlineData($"{Need}|required", """["visits", "skill"]""", ".needs[]: requires skill")]
    [InlineData($"{Schemas}|Weekday|enum", """["Mon"]""", "may be \"Sun\"")]
    [InlineData("paths|/v1/new", """{"get": {"parameters": [{"in": "query", "name": "q", "required": true}]}}""", null)]
    [InlineData($"{Need}|properties|new", """{"type": "object", "required": ["part"]}""", null)]
    [InlineData($"{Put}|summary", "\"Other words\"", null)]
    public void An_edit_of_the_api_is_judged(string path, string? value, string? expected) =>
        AssertJudged(expected, BreaksAfter("openapi.json", SchemaSurface.OfApi, path, value));

    [Theory]
    [InlineData(Moved, null, "gone: hhc.patient-moved")]
    [InlineData($"{Moved}|properties|days", null, ".days")]
    [InlineData($"{Moved}|properties|operator|type", """["string", "null"]""", "given .operator: may be null")]
    [InlineData($"{Moved}|required", """["patient", "operator", "days", "why"]""", "requires why")]
    [InlineData($"{Moved}|properties|why", """{"type": "string"}""", null)]
    [InlineData("hhc.new", """{"type": "object", "required": ["why"]}""", null)]
    public void An_edit_of_an_event_is_judged(string path, string? value, string? expected) =>
        AssertJudged(expected, BreaksAfter("events.json", SchemaSurface.OfEvents, path, value));

    [Fact]
    public void An_edit_of_a_command_is_judged()
    {
        static Option Time(double most = 60) => Flags.Number("--time", "N", 0.0, most, "");
        static Option Day() => Flags.Choice<Weekday>("--day", "");
        static List<string> Breaks(Command now) => CodeSurface.OfCommands([now])
            .BreaksOf(CodeSurface.OfCommands([new Command("plan") { Time(), Day() }]).Lines);

        AssertJudged(null, Breaks(new("plan") { Time(), Day(), new Option<int>("--new") }));
        AssertJudged("gone: hhc plan", Breaks(new("solve") { Time(), Day() }));
        AssertJudged("gone: hhc plan --time", Breaks(new("plan") { Day() }));
        AssertJudged("--time takes Double", Breaks(new("plan") { new Option<int>("--time"), Day() }));
        AssertJudged("from 0 to 30", Breaks(new("plan") { Time(most: 30), Day() }));
        AssertJudged("--day may be mon", Breaks(new("plan") { Time(), Flags.Choice<DayOfWeek>("--day", "") }));
        AssertJudged("requires argument 1", Breaks(new("plan") { Time(), Day(), new Argument<string>("FILE") }));
        AssertJudged(
            "requires --new", Breaks(new("plan") { Time(), Day(), new Option<int>("--new") { Required = true } }));
    }

    [Fact]
    public void An_edit_of_the_grpc_service_is_judged()
    {
        static List<string> Breaks(Action<FileDescriptorProto, DescriptorProto> edit)
        {
            FileDescriptorProto file = EstimatorReflection.Descriptor.ToProto();
            edit(file, file.MessageType.Single(message => message.Name == "ModelRequest"));
            return CodeSurface.OfGrpc(file).BreaksOf(Released.Lines("grpc.txt"));
        }

        AssertJudged(null, Breaks((_, asked) => asked.Field.Add(new FieldDescriptorProto { Name = "n", Number = 99 })));
        AssertJudged("held = 2", Breaks((_, asked) => asked.Field[1].Number = 99));
        AssertJudged("held = 2", Breaks((_, asked) => asked.Field[1].Type = FieldDescriptorProto.Types.Type.Double));
        AssertJudged("/GetModel", Breaks((file, _) => file.Service[0].Method[1].ServerStreaming = false));
    }

    [Fact]
    public void A_newly_required_member_is_a_break() => AssertJudged(
        "requires Id", CodeSurface.OfTypes([typeof(Operator)]).BreaksOf(["Hhc.Planning.Operator"]));

    [Theory]
    [InlineData("""{"a": [1.0, {"b": "x", "new": 2}], "new": 3}""", null)]
    [InlineData("""{"a": [1, {}]}""", ".a[1].b was \"x\", and is gone")]
    [InlineData("""{"a": ["1", {"b": "x"}]}""", ".a[0] was 1")]
    [InlineData("""{"a": [1]}""", ".a was")]
    public void A_stored_value_that_is_dropped_or_changed_is_a_loss(string now, string? expected) =>
        AssertJudged(expected, [.. Released.Lost(JsonNode.Parse("""{"a": [1, {"b": "x"}]}"""), JsonNode.Parse(now))]);

    private static void AssertJudged(string? expected, List<string> breaks)
    {
        if (expected is null)
        {
            Assert.Empty(breaks);
        }
        else
        {
            Assert.Contains(breaks, line => line.Contains(expected, StringComparison.Ordinal));
        }
    }

    /// <summary>Sets one value of a baseline, whose keys are parted by bars, or with null removes it.</summary>
    private static List<string> BreaksAfter(string baseline, Func<JsonNode, Surface> read, string path, string? value)
    {
        (JsonNode edited, string[] keys) = (Released.Json(baseline), path.Split('|'));
        JsonObject parent = keys[..^1]
            .Aggregate(edited, (node, key) => (node is JsonArray list ? list[key[0] - '0'] : node[key])!).AsObject();
        parent.Remove(keys[^1]);
        if (value is not null)
        {
            parent[keys[^1]] = JsonNode.Parse(value);
        }

        return read(edited).BreaksOf(read(Released.Json(baseline)).Lines);
    }
}
