using System.Text.Json.Nodes;

namespace Hhc.Cli.Tests;

public sealed class DatedCommandTests : IDisposable
{
    private static readonly string Month = Path.Combine(Desk.Checkout, "examples", "month.json");
    private static readonly string[] Quick = ["--iterations", "200", "--threads", "1"];

    private readonly Desk desk = new();

    public DatedCommandTests() => desk.Write("orders.json", Desk.CodeIn("calendar.md", "json"));

    public void Dispose() => desk.Dispose();

    [Fact]
    public async Task The_example_month_is_planned_with_nothing_missed_and_passes_the_check()
    {
        Outcome planned = (await desk.HhcAsync("plan", Month, "--iterations", "2000", "--out", "plan.json")).Exits(0);
        Outcome judged = (await desk.HhcAsync("check", Month, "plan.json", "--json")).Exits(0);

        Assert.DoesNotContain("warning", planned.Error);
        Assert.Equal(0, (int)judged.Json["summary"]!["unassignedVisits"]!);
    }

    /// <summary>Rome is an hour ahead in March.</summary>
    [Fact]
    public async Task A_replan_takes_an_instant_in_the_district_s_zone_and_keeps_the_past()
    {
        (await desk.HhcAsync(["plan", "orders.json", "--out", "first.json", .. Quick])).Exits(0);
        JsonNode problem = JsonNode.Parse(desk.Read("orders.json"))!;
        problem["absences"] = JsonNode.Parse("""[{"operator": "ada", "from": "2027-03-01", "to": "2027-03-28"}]""");
        desk.Write("orders.json", problem.ToJsonString());

        Outcome again = await desk.HhcAsync(
            ["plan", "orders.json", "--keep", "first.json", "--now", "2027-03-06T09:00Z", "--out", "-", .. Quick]);

        JsonNode plan = again.Exits(0).Json;
        Assert.Equal("2027-03-06T10:00:00", (string?)plan["now"]);
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(desk.Read("first.json"))!["tours"]![0], plan["tours"]![0]));
        Assert.All(plan["tours"]!.AsArray(), tour => Assert.True(DateOnly.Parse((string)tour!["date"]!).Day < 6));
        Assert.NotEmpty(plan["missed"]!.AsArray());
    }

    [Fact]
    public async Task A_horizon_of_weeks_goes_by_the_clock()
    {
        desk.Write("weeks.json", """
            {"horizon": {"weeks": 2}, "center": {"location": {"lat": 45, "lon": 9}},
             "operators": [{"id": "o", "capacity": 400}],
             "patients": [{"id": "p", "location": {"lat": 45, "lon": 9}, "needs": [{"visits": 1}]}]}
            """);

        Outcome planned = (await desk.HhcAsync(["plan", "weeks.json", "--out", "plan.json", .. Quick])).Exits(0);

        Assert.Contains("Without --now", planned.Error);
        JsonNode plan = JsonNode.Parse(desk.Read("plan.json"))!;
        Assert.StartsWith((string)plan["horizon"]!["starts"]!, (string?)plan["now"]);
        (await desk.HhcAsync("check", "weeks.json", "plan.json")).Exits(0);
    }

    [Theory]
    [InlineData("plan orders.json --now 10:00", "such as 2027-03-03T10:00")]
    [InlineData("plan orders.json --solver genetic", "horizon: The genetic solver cannot honour calendar dates")]
    [InlineData("cover orders.json none.json --date 2027-03-03", "--keep PLAN --now")]
    [InlineData("generate --starts March", "--starts takes a date")]
    public async Task What_does_not_go_with_dates_is_refused_with_the_way_out(string command, string advice)
    {
        desk.Write("none.json", """{"tours": []}""");

        Assert.Contains(advice, (await desk.HhcAsync(command.Split(' '))).Exits(2).Error);
    }

    [Fact]
    public async Task Generate_makes_the_dates_asked_for()
    {
        Outcome made = await desk.HhcAsync("generate", "--patients", "9", "--weeks", "2", "--starts", "2027-06-07");

        Assert.Equal("2027-06-20", (string?)made.Exits(0).Json["horizon"]!["ends"]);
    }
}
