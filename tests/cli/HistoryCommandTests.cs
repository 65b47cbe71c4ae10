using System.Text.Json.Nodes;

namespace Hhc.Cli.Tests;

public sealed class HistoryCommandTests : IDisposable
{
    private static readonly string Example = Path.Combine(Desk.Checkout, "examples", "village-history.jsonl");

    private readonly Desk desk = new();

    /// <summary>One patient 30 minutes away, to whom the round trip has always taken 90.</summary>
    public HistoryCommandTests()
    {
        desk.Write("week.json", """
            {"center": {"location": {"x": 0, "y": 0}}, "travel": {"kind": "euclidean"},
             "operators": [{"id": "o1", "capacity": 120}],
             "patients": [{"id": "a", "location": {"x": 30, "y": 0}, "needs": [{"visits": 1}]}]}
            """);
        desk.Write("tours.jsonl", string.Join('\n', Enumerable.Range(0, 50).Select(
            i => $$"""{"id": "t{{i}}", "operator": "o1", "stops": [{"patient": "a"}], "travelMinutes": 90}""")));
    }

    public void Dispose() => desk.Dispose();

    [Fact]
    public async Task A_plan_that_fits_the_map_is_caught_by_history_and_not_made_with_it()
    {
        (await desk.HhcAsync("plan", "week.json", "--iterations", "10", "--out", "map.json")).Exits(0);

        Outcome judged =
            (await desk.HhcAsync("check", "week.json", "map.json", "--history", "tours.jsonl", "--json")).Exits(1);
        Outcome planned =
            await desk.HhcAsync("plan", "week.json", "--iterations", "10", "--history", "tours.jsonl", "-o", "-");

        Assert.Equal(90, (double)judged.Json["summary"]!["expectedTravel"]!, 1.0);
        Assert.Contains("capacity", judged.Json["brokenRules"]!.AsArray().Select(rule => (string?)rule!["rule"]));
        Assert.Equal("no-capacity", (string?)planned.Exits(0).Json["unassigned"]![0]!["reason"]);
    }

    [Theory]
    [InlineData("hybrid", 90)]
    [InlineData("kernel", 90)]
    [InlineData("av", 30)]
    public async Task Estimate_prints_a_line_for_each_tour(string estimator, double minutes)
    {
        desk.Write("ask.jsonl", """
            {"id": "q1", "operator": "o1", "stops": [{"patient": "a"}]}
            {"id": "q2", "operator": "o9", "stops": []}
            """);

        Outcome outcome = await desk.HhcAsync(
            "estimate", "week.json", "ask.jsonl", "--history", "tours.jsonl", "--estimator", estimator);

        JsonNode[] lines = [.. outcome.Exits(0).Output.TrimEnd().Split('\n').Select(line => JsonNode.Parse(line)!)];
        Assert.Equal(["q1", "q2"], lines.Select(line => (string?)line["id"]));
        Assert.Equal(minutes, (double)lines[0]["travelMinutes"]!, 1.0);
        Assert.Equal(0, (double)lines[1]["travelMinutes"]!);
    }

    [Fact]
    public async Task A_malformed_line_is_reported_by_number_and_the_history_is_never_overwritten()
    {
        desk.Write("bad.json", desk.Read("tours.jsonl") + "\n{\"id\": \n");

        Outcome outcome =
            (await desk.HhcAsync("plan", "week.json", "--history", "bad.json", "-o", "bad.json")).Exits(2);

        Assert.Contains("bad.json:51:", outcome.Error);
        Assert.Contains("it is an input", outcome.Error);
    }

    [Fact]
    public async Task A_tour_dated_in_the_future_is_named_and_changes_nothing()
    {
        desk.Write("ahead.jsonl", $$"""
            {"id": "soon", "operator": "o1", "date": "{{DateTime.UtcNow.AddDays(2):yyyy-MM-dd}}",
             "stops": [{"patient": "a"}], "travelMinutes": 80}
            """);

        Outcome outcome = await desk.HhcAsync("estimate", "week.json", "ahead.jsonl", "--history", "ahead.jsonl");

        Assert.Matches("warning: ahead.jsonl: Tour .soon. is dated .* in the future", outcome.Exits(0).Error);
        Assert.Equal(60, (double)outcome.Json["travelMinutes"]!);
    }

    [Fact]
    public async Task Learn_says_so_where_the_tours_cannot_tell_an_operator_from_an_area()
    {
        desk.Write("sides.json", """
            {"center": {"location": {"x": 0, "y": 0}}, "travel": {"kind": "euclidean"},
             "operators": [{"id": "o1", "capacity": 300}, {"id": "o2", "capacity": 300}],
             "patients": [{"id": "a", "location": {"x": 30, "y": 0}, "needs": [{"visits": 1}]},
                          {"id": "b", "location": {"x": -30, "y": 0}, "needs": [{"visits": 1}]}]}
            """);
        desk.Write("west.jsonl", string.Join('\n', Enumerable.Range(0, 50).Select(
            i => $$"""{"id": "w{{i}}", "operator": "o2", "stops": [{"patient": "b"}], "travelMinutes": 60}""")));

        Outcome report =
            await desk.HhcAsync("learn", "sides.json", "--history", "tours.jsonl", "--history", "west.jsonl");

        Assert.Matches(@"o1 .*% to .*%, cannot tell", report.Exits(0).Output);
    }

    [Fact]
    public async Task The_example_history_gives_a_report_and_a_plan_that_check_accepts()
    {
        Outcome report = (await desk.HhcAsync("learn", Desk.Village, "--history", Example)).Exits(0);
        (await desk.HhcAsync(
            "plan", Desk.Village, "--history", Example, "--estimator", "kernel", "--no-uniformize",
            "--confidence", "0.95", "--iterations", "300", "--out", "plan.json")).Exits(0);

        (await desk.HhcAsync("check", Desk.Village, "plan.json", "--history", Example)).Exits(0);
        Assert.Equal("kernel", (string?)JsonNode.Parse(desk.Read("plan.json"))!["method"]!["estimator"]);
        Assert.Contains("latest 36 tours, after learning from the 144 before", report.Output);
        Assert.Matches(@"hybrid +\d\.\d%[\s\S]+kernel[\s\S]+Pace by operator[\s\S]+slow places", report.Output);
    }

    [Fact]
    public async Task A_generated_optimal_history_is_what_the_map_alone_estimates()
    {
        (await desk.HhcAsync(
            "generate", "--patients", "20", "--operators", "2", "--out", "made.json",
            "--history", "made.jsonl", "--history-days", "4", "--history-kind", "optimal")).Exits(0);

        Outcome outcome = (await desk.HhcAsync("estimate", "made.json", "made.jsonl")).Exits(0);

        static double[] Minutes(string lines) =>
            [.. lines.TrimEnd().Split('\n').Select(line => (double)JsonNode.Parse(line)!["travelMinutes"]!)];
        Assert.Equal(8, Minutes(outcome.Output).Length);
        Assert.Equal(Minutes(desk.Read("made.jsonl")), Minutes(outcome.Output), (a, b) => Math.Abs(a - b) < 0.011);
        Assert.Contains("map alone", outcome.Error);
    }
}
