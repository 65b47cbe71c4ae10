namespace Hhc.Services.Tests.Api;

/// <summary>Does as a platform would: generates a client, compiles a program against its types, and runs it.</summary>
public sealed class GeneratedClientTests(Embedded host)
{
    [Fact]
    public async Task Client_generated_from_the_description_compiles_strictly_and_runs_a_district()
    {
        // Within the checkout, where the packages that npm ci has installed are found.
        string folder = Directory.CreateDirectory($"{Child.Root}/artifacts/generated-client").FullName;
        await File.WriteAllBytesAsync($"{folder}/api.json", (await host.Api.GetAsync("/openapi/v1.json")).Body);
        File.Copy($"{Child.Root}/tests/services/Api/platform.ts", $"{folder}/platform.ts", overwrite: true);

        await RunAsync("node_modules/.bin/oazapfts", $"{folder}/api.json", $"{folder}/hhc.ts", "--useUnknown");
        await RunAsync(
            "node_modules/.bin/tsc", $"{folder}/platform.ts", "--strict", "--skipLibCheck", "--module", "nodenext");
        string printed = await RunAsync($"{folder}/platform.js", host.Address, Embedded.Key);

        Assert.Equal(
            """
            created 1
            admitted 2, and ann comes on Mon Thu
            kept {"chart":"A-1042","tags":["new",2]} {"order":7} {"payroll":17}
            put back 2
            edited 3
            stale urn:hhc:error:stale-tag
            paged p1 p2
            wrong urn:hhc:error:invalid needs[0].visits
            moved to 630, locked

            """,
            printed);
    }

    private static async Task<string> RunAsync(params string[] arguments)
    {
        using var node = new Child("node", arguments);
        Assert.True(await node.ExitAsync() == 0, node.Printed);
        return node.Printed;
    }
}
