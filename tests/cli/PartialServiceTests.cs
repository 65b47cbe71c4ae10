using System.Text.Json.Nodes;
using Hhc.Cli.Terminal;
using Hhc.Formats.Json;
using Hhc.Planning;
using Hhc.Planning.Plans;
using static Hhc.Planning.Weekday;

namespace Hhc.Cli.Tests;

/// <summary>Both patients live 5 minutes out. Nobody holds the level of Iris's second need.</summary>
public sealed class PartialServiceTests : IDisposable
{
    private const string Week = """
        {"center": {"location": {"x": 0, "y": 0}}, "travel": {"kind": "euclidean"}, "days": ["Mon", "Tue"],
         "operators": [{"id": "o", "capacity": 200}],
         "patients": [
          {"id": "p", "name": "Iris", "location": {"x": 3, "y": 4},
           "needs": [{"visits": 1, "minutes": 30}, {"visits": 1, "skill": 3}]},
          {"id": "q", "location": {"x": 3, "y": 4}, "needs": [{"visits": 1, "minutes": 30}]}]}
        """;

    private const string Planned = """
        {"tours": [{"operator": "o", "day": "Mon", "travel": 10, "workload": 70,
                    "stops": [{"patient": "p", "start": 500}, {"patient": "q", "start": 600}]}],
         "missed": [{"patient": "p", "need": 1, "day": "Tue", "reason": "no-skill", "detail": "Hire a nurse."}]}
        """;

    private readonly Desk desk = new();

    public PartialServiceTests()
    {
        desk.Write("week.json", Week);
        desk.Write("plan.json", Planned);
    }

    public void Dispose() => desk.Dispose();

    [Fact]
    public async Task Options_say_what_may_be_missed_and_what_waiting_costs()
    {
        string[] check = ["check", "week.json", "plan.json", "--json"];

        Outcome whole = await desk.HhcAsync(check);
        Outcome part = await desk.HhcAsync([.. check, "--serve", "need", "--cost", "waiting=2"]);

        Assert.Contains("Set \\\"serve\\\"", whole.Exits(1).Output);
        JsonNode summary = part.Exits(0).Json["summary"]!;
        string[] keys = ["visits", "unassignedVisits", "waiting", "cost"];
        Assert.Equal([2, 1, 70, 140], keys.Select(key => (double)summary[key]!));
    }

    [Fact]
    public async Task A_solver_of_the_thesis_refuses_each_new_setting_by_name()
    {
        Outcome refused = await desk.HhcAsync(
            "plan", "week.json", "--solver", "genetic", "--serve", "visit", "--objective", "fair",
            "--cost", "waiting=1");

        Assert.All(
            ["policy.serve", "policy.objective", "policy.costs.waiting"],
            field => Assert.Contains($"{field}: The genetic solver cannot honour", refused.Exits(2).Error));
    }

    [Fact]
    public async Task The_trade_off_curve_refuses_an_objective_that_it_would_ignore()
    {
        Outcome refused = await desk.HhcAsync("tradeoff", "week.json", "--objective", "fair");

        Assert.Contains("--objective does not go with tradeoff", refused.Exits(2).Error);
    }

    [Theory]
    [InlineData("need")]
    [InlineData("visit")]
    public async Task A_plan_that_serves_in_part_lists_what_it_misses_and_passes_the_check(string serve)
    {
        Outcome planned = await desk.HhcAsync(
            "plan", "week.json", "--serve", serve, "--objective", "fair", "--iterations", "200", "--out", "part.json");
        planned.Exits(0);
        Plan plan = PlanJson.Read(File.ReadAllBytes(Path.Combine(desk.Folder, "part.json")));

        Assert.Empty(plan.Unassigned);
        Assert.Equal([("p", 1, "no-skill")], plan.Missed.Select(one => (one.Patient, one.Need, one.Reason)));
        (await desk.HhcAsync("check", "week.json", "part.json", "--serve", serve, "--objective", "fair")).Exits(0);
    }

    [Fact]
    public void The_digest_shows_waiting_moved_visits_and_missed_ones_with_their_reasons()
    {
        Problem problem = ProblemJson.Read(File.ReadAllBytes(Path.Combine(desk.Folder, "week.json")))
            with
        { Policy = new() { Serve = ServePolicy.Visit } };
        Plan given = PlanJson.Read(File.ReadAllBytes(Path.Combine(desk.Folder, "plan.json")));
        Plan plan = PlanAssembly.Assemble(problem, given.Tours, [], null, given.Missed);
        Tour earlier = new() { Operator = "o", Day = Mon, Stops = [new("p", 0, 500), new("q", 0, 530)] };
        using var text = new StringWriter();

        plan = plan with { Changes = PlanDiff.Between(given with { Tours = [earlier] }, plan) };
        new PlanDigest(Screen.Of(text), problem, plan).Show();

        Assert.All(
            [
                "2 of 2 patients served (1 in part), 2 visits in 1 tour",
                "Waiting              70 min",
                "q [time]: o on Mon, from 08:50 to 10:00, for need 0",
                "p Iris, need 1, on Tue [no-skill]: Hire a nurse.",
            ],
            line => Assert.Contains(line, text.ToString()));
    }
}
