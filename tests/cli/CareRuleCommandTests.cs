using System.Text.Json.Nodes;

namespace Hhc.Cli.Tests;

public sealed class CareRuleCommandTests : IDisposable
{
    private static readonly string Example = Path.Combine(Desk.Checkout, "examples", "rules.json");

    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Fact]
    public async Task The_manual_s_examples_make_a_week_that_serves_everyone()
    {
        static string Blocks(int first, int count) =>
            string.Join(',', Enumerable.Range(first, count).Select(block => Desk.CodeIn("rules.md", "json", block)));
        desk.Write("week.json", $$$"""
            {"center": {"location": {"lat": 45.1, "lon": 10.3}}, "policy": {{{Blocks(12, 1)}}},
             "patients": [{{{Blocks(0, 8)}}}, {{{Blocks(15, 1)}}}], "operators": [{{{Blocks(8, 4)}}}]}
            """);

        Outcome planned = (await desk.HhcAsync("plan", "week.json", "--iterations", "300", "--out", "-")).Exits(0);

        Assert.Empty(planned.Json["unassigned"]!.AsArray());
        Assert.DoesNotContain("warning", planned.Error);
        Assert.Contains("Costs", planned.Error);
    }

    /// <summary>At best both drive 20.007, and one is 10.007 late, which counts twice.</summary>
    [Fact]
    public async Task A_benchmark_instance_is_solved_and_its_solution_checked()
    {
        string instance = Path.Combine(Desk.Checkout, "tests", "formats", "Samples", "hhcrsp.json");

        Outcome solved =
            await desk.HhcAsync("plan", instance, "--from", "hhcrsp", "--to", "hhcrsp", "--iterations", "200");
        desk.Write("solution.json", solved.Exits(0).Output);
        Outcome judged = await desk.HhcAsync("check", instance, "solution.json", "--from", "hhcrsp", "--json");

        Assert.Equal(3, solved.Json["routes"]!.AsArray().Count);
        Assert.Equal(60.028, (double)judged.Exits(0).Json["summary"]!["objective"]!, 6);
        Assert.Contains("Add --from hhcrsp", (await desk.HhcAsync("plan", instance)).Exits(2).Error);
    }

    /// <summary>The visit starts 5 minutes late, and is 10 minutes' drive there and back.</summary>
    [Fact]
    public async Task Options_override_the_policy()
    {
        desk.Write("week.json", """
            {"center": {"location": {"x": 0, "y": 0}}, "travel": {"kind": "euclidean"},
             "operators": [{"id": "o", "capacity": 99}],
             "patients": [{"id": "p", "location": {"x": 3, "y": 4}, "needs": [{"visits": 1, "window": [420, 480]}]}]}
            """);

        JsonNode plan = (await desk.HhcAsync(
            "plan", "week.json", "--windows", "soft", "--cost", "lateness=3", "--cost", "levels=0.2", "--out", "-",
            "--iterations", "10")).Exits(0).Json;

        Assert.Equal((3 * 5) + 5 + (0.2 * 45), (double)plan["summary"]!["cost"]!);
    }

    [Fact]
    public async Task The_bound_refuses_by_name_before_any_search()
    {
        Outcome refused = (await desk.HhcAsync("plan", Example, "--bound", "--time", "9999")).Exits(2);

        Assert.Contains("break: The lower bound cannot honour breaks.", refused.Error);
        Assert.Contains("cannot honour visits for two carers.", refused.Error);
    }
}
