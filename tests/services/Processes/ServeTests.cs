using System.Text.RegularExpressions;

namespace Hhc.Services.Tests.Processes;

/// <summary><c>hhc serve</c> as a process, with nothing else installed.</summary>
public sealed partial class ServeTests : IDisposable
{
    private readonly Folder store = new();

    [Fact]
    public async Task Acknowledged_write_and_the_key_outlive_a_kill()
    {
        using Child first = Serve();
        string key = await first.SaidAsync("Key: ");
        using (var api = new ApiClient(await Cluster.AddressOf(first), key))
        {
            await api.PlanAfterAsync("north", api.DefineAsync("north", Street.TwoEnds()));
            Assert.Equal(2, (await api.AdmitAsync("north", Street.At("p", 30))).Revision);
            first.Kill();
        }

        using Child second = Serve();
        using var again = new ApiClient(await Cluster.AddressOf(second), key);

        Assert.Equal("east", (await again.PlanAsync("north", 2)).Plan.Operators()["p"]);
        await second.SignalAsync("TERM");
        Assert.Equal(0, await second.ExitAsync());
        Assert.Equal(
            ["Key", "Listening"],
            second.Printed.Split('\n')[..^1].Where(line => !line.Contains("\"level\":\"information\""))
                .Select(line => line.Split(':', ' ')[0]));
    }

    [Fact]
    public async Task Demo_learns_and_has_a_day_under_way_and_the_walk_throughs_run_against_it()
    {
        using Child server = Serve("--demo");
        (string address, string key) = (await Cluster.AddressOf(server), await server.SaidAsync("Key: "));
        using var api = new ApiClient(address, key);
        await server.SaidAsync("Demo: ");

        string walked = await WalkAsync("docs/api.md", address, key);
        await WalkAsync("docs/security.md", address, key);
        await Task.WhenAll(Directory.GetFiles(Child.Root, "*.md").Select(page => WalkAsync(page, address, key)));

        // Only the new evening nurse can make p41's visits, and has the time: no search has reason to move anyone else.
        Assert.Contains("\"options\":[{\"operator\":\"o4\"", walked);
        Assert.Contains("\"changes\":[{\"patient\":\"p41\",\"kind\":\"added\"", walked);
        Assert.Contains("\"added\":1,", walked);
        var demo = new Live(() => api, "demo");
        await demo.PlanWhenAsync(one =>
            one.Status == 200 && one.Plan.Summary!.ExpectedTravel > one.Plan.Summary.Travel);
        string visits = $"{await api.GetAsync("demo/visits?limit=100")}";
        Assert.All(["done", "planned", "uncovered"], status => Assert.Contains($"\"status\":\"{status}\"", visits));
    }

    [Theory]
    [InlineData("HHC_BUS", "--only", "router")]
    [InlineData("--urls", "--urls", "8080")]
    [InlineData("--demo", "--only", "router", "--demo")]
    public async Task Setting_that_cannot_work_is_named_and_exits_with_2(string named, params string[] arguments)
    {
        using Child server = Child.Of(
            "Hhc.Cli", "hhc", ["serve", .. arguments], new Dictionary<string, string> { ["HHC_STORE"] = store.Path });

        Assert.Equal(2, await server.ExitAsync());
        Assert.StartsWith($"hhc: {named}", server.Printed);
    }

    public void Dispose() => store.Dispose();

    /// <summary>Runs a page's shell blocks that use curl, in one shell, with every error status a failure.</summary>
    private static async Task<string> WalkAsync(string page, string address, string key)
    {
        IEnumerable<string> blocks = ShellBlock().Matches(await File.ReadAllTextAsync(Path.Combine(Child.Root, page)))
            .Select(block => block.Groups[1].Value)
            .Where(block => block.Contains("curl "));
        string script = string.Concat(blocks).Replace("http://127.0.0.1:8080", address);
        using var shell = new Child(
            "bash",
            ["-euo", "pipefail", "-c", $"curl() {{ command curl --fail-with-body \"$@\"; }}\n{script}"],
            new Dictionary<string, string> { ["HHC_API_KEY"] = key });
        Assert.True(await shell.ExitAsync() == 0, shell.Printed);
        return shell.Printed;
    }

    [GeneratedRegex("```sh\n(.*?)```", RegexOptions.Singleline)]
    private static partial Regex ShellBlock();

    private Child Serve(params string[] more) => Child.Of(
        "Hhc.Cli",
        "hhc",
        ["serve", "--urls", "http://127.0.0.1:0", .. more],
        new Dictionary<string, string> { ["HHC_STORE"] = store.Path });
}
