using System.CommandLine;
using Hhc.Cli.Serve;
using Hhc.Contracts.Estimation;

namespace Hhc.Services.Tests.Compatibility;

/// <summary>A program written against the release keeps working.</summary>
public sealed class SurfaceTests(Embedded host)
{
    [Fact]
    public async Task Every_released_route_takes_and_gives_what_it_did()
    {
        JsonNode today = (await host.Api.GetAsync("/openapi/v1.json")).Success().Json;
        Released.Offer("openapi.json", today.ToString());

        Released.AssertNone(
            SchemaSurface.OfApi(today).BreaksOf(SchemaSurface.OfApi(Released.Json("openapi.json")).Lines));
    }

    [Fact]
    public void Every_released_event_has_its_exchange_and_its_fields()
    {
        JsonObject today = CodeSurface.EventSchemas();
        Released.Offer("events.json", today.ToString());

        Released.AssertNone(
            SchemaSurface.OfEvents(today).BreaksOf(SchemaSurface.OfEvents(Released.Json("events.json")).Lines));
    }

    [Fact]
    public async Task Every_released_command_and_flag_is_there()
    {
        using Child help = Child.Of("Hhc.Cli", "hhc", ["--help"], new Dictionary<string, string>());
        Assert.Equal(0, await help.ExitAsync());
        IEnumerable<Command> listed = typeof(ServeCommand).Assembly.GetTypes()
            .Where(type => type.IsSubclassOf(typeof(Command)) && type.GetConstructor([]) is not null)
            .Select(type => (Command)Activator.CreateInstance(type)!)
            .Where(command => help.Printed.Contains($"\n  {command.Name} ", StringComparison.Ordinal));

        AssertKeeps("commands.txt", CodeSurface.OfCommands(listed));
    }

    [Fact]
    public void Every_released_grpc_call_and_field_is_there() =>
        AssertKeeps("grpc.txt", CodeSurface.OfGrpc(EstimatorReflection.Descriptor.ToProto()));

    [Fact]
    public void No_released_type_has_a_new_required_or_abstract_member() => AssertKeeps(
        "types.txt",
        CodeSurface.OfTypes([.. typeof(Problem).Assembly.ExportedTypes, .. typeof(Edit).Assembly.ExportedTypes]));

    [Theory]
    [InlineData("libs/planning")]
    [InlineData("contracts")]
    public void No_removal_is_excused_to_the_public_api_analyzer(string project) =>
        Assert.DoesNotContain("*REMOVED*", File.ReadAllText($"{Child.Root}/{project}/PublicAPI.Unshipped.txt"));

    private static void AssertKeeps(string baseline, Surface today)
    {
        Released.Offer(baseline, string.Join('\n', today.Lines));
        Released.AssertNone(today.BreaksOf(Released.Lines(baseline)));
    }
}
