using System.Text.Json.Nodes;

namespace Hhc.Cli.Tests;

public sealed class AheadCommandTests : IDisposable
{
    private static readonly string[] Quick = ["--iterations", "500", "--threads", "1"];

    private readonly Desk desk = new();

    /// <summary>Each nurse has room for two of the five patients.</summary>
    public AheadCommandTests() => desk.Write("street.json", $$"""
        {"name": "<b>Street</b>",
         "center": {"location": {"x": 0, "y": 0} }, "travel": {"kind": "euclidean"},
         "operators": [{"id": "ada", "capacity": 150}, {"id": "bo", "capacity": 150}],
         "patients": [{{string.Join(',', Enumerable.Range(1, 5).Select(number => $$"""
            {"id": "p{{number}}", "location": {"x": {{number}}, "y": 0}, "needs": [{"visits": 5, "minutes": 60}]}
            """))}}]}
        """);

    public void Dispose() => desk.Dispose();

    [Fact]
    public async Task Staff_writes_a_problem_and_a_plan_that_misses_nothing()
    {
        Outcome advice =
            await desk.HhcAsync(["staff", "street.json", "-o", "hired.json", "--plan", "p.json", .. Quick]);
        Outcome judged = await desk.HhcAsync("check", "hired.json", "p.json", "--json");

        Assert.Contains("hire-1: level 1; Mon Tue Wed Thu Fri from 08:00; 12.5 h a week", advice.Exits(0).Output);
        Assert.Equal(0, (int)judged.Exits(0).Json["summary"]!["unassignedVisits"]!);
    }

    [Fact]
    public async Task Split_writes_problems_with_their_plans_and_a_map_in_which_names_stay_text()
    {
        (await desk.HhcAsync(["split", "street.json", "--districts", "2", "--out", "two", .. Quick])).Exits(0);

        (await desk.HhcAsync("check", "two/district-2.json", "two/plans/district-2.json")).Exits(0);
        Assert.Single(JsonNode.Parse(desk.Read("two/district-1.json"))!["operators"]!.AsArray());
        Assert.Contains("&lt;b&gt;Street", desk.Read("two/map.html"));
    }

    [Fact]
    public async Task What_if_shows_a_leaver_beside_today()
    {
        desk.Write("rule.json", """{"policy": {"serve": "visit"}}""");

        Outcome both = await desk.HhcAsync(["what-if", "street.json", "rule.json", "--without", "bo", .. Quick]);

        Assert.Matches(@"Visits missed +5 +15 +\+10", both.Exits(0).Output);
    }

    [Theory]
    [InlineData("what-if street.json --without adda", "Did you mean")]
    [InlineData("staff street.json --growth 10", "such as 10%")]
    [InlineData("staff street.json --out street.json", "it is an input")]
    [InlineData("split street.json --districts 3 --out three", "makes 2 at most")]
    public async Task A_mistake_is_named_and_nothing_is_written(string command, string cause)
    {
        Assert.Contains(cause, (await desk.HhcAsync(command.Split(' '))).Exits(2).Error);
        Assert.Single(Directory.GetFileSystemEntries(desk.Folder));
    }
}
