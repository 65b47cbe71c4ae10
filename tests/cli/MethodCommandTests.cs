using System.Text.Json.Nodes;
using System.Xml.Linq;

namespace Hhc.Cli.Tests;

public sealed class MethodCommandTests : IDisposable
{
    /// <summary>One operator drives 2 x 20 minutes for both; two drive 2 x 10 and 2 x 20.</summary>
    private const string Street = """
        {"name": "<b> & co", "days": ["Mon"], "center": {"location": {"x": 0, "y": 0}}, "travel": {"kind": "euclidean"},
         "operators": [{"id": "a", "capacity": 200}, {"id": "b", "capacity": 200}],
         "patients": [{"id": "p", "location": {"x": 10, "y": 0}, "needs": [{"visits": 1}]},
                      {"id": "q", "location": {"x": 20, "y": 0}, "needs": [{"visits": 1}]}],
         "policy": {"objective": "travel", "model": "III", "estimator": "osav"}}
        """;

    private readonly Desk desk = new();

    public MethodCommandTests() => desk.Write("street.json", Street);

    public void Dispose() => desk.Dispose();

    [Fact]
    public async Task The_policy_names_the_method_and_a_bound_reports_the_gap()
    {
        Outcome planned =
            await desk.HhcAsync(
                "plan", "street.json", "--solver", "genetic", "--iterations", "9", "--bound", "-o", "-");

        JsonNode plan = planned.Exits(0).Json;
        Assert.Equal("III osav genetic",
            $"{plan["method"]!["model"]} {plan["method"]!["estimator"]} {plan["method"]!["solver"]}");
        Assert.Equal(40, (double)plan["proof"]!["bound"]!);
        Assert.Equal(1 - (40 / (double)plan["summary"]!["travel"]!), (double)plan["proof"]!["gap"]!, 1e-9);
    }

    [Fact]
    public async Task Flags_override_the_policy_and_the_exact_plan_passes_the_check()
    {
        Outcome refused = await desk.HhcAsync("plan", "street.json", "--solver", "exact");
        Outcome planned = await desk.HhcAsync(
            "plan", "street.json", "--solver", "exact", "--model", "V", "--estimator", "hybrid", "--iterations", "9000",
            "-o", "plan.json");

        Assert.Contains("osav is not linear. Use av", refused.Exits(2).Error);
        Assert.Matches(@"Travel +40 min[\s\S]*Status +optimal", planned.Exits(0).Output);
        (await desk.HhcAsync("check", "street.json", "plan.json")).Exits(0);
    }

    [Fact]
    public async Task The_tradeoff_runs_from_balance_to_least_travel()
    {
        (await desk.HhcAsync(
            "tradeoff", "street.json", "--estimator", "hybrid", "--points", "2", "--iterations", "200",
            "-o", "curve.csv", "-o", "curve.svg")).Exits(0);

        // Apart, the busier works 85 of 200 minutes and the other 65. Together, one works 130.
        Assert.EndsWith("\n0,60,0.425,0.1,0\ninf,40,0.65,0.65,0\n", desk.Read("curve.csv"));
        Assert.Contains("<b> & co", XElement.Parse(desk.Read("curve.svg")).Value);
    }

    [Fact]
    public async Task A_group_is_generated_by_name_and_an_unknown_one_refused()
    {
        JsonNode problem = (await desk.HhcAsync("generate", "--group", "b.1.5")).Exits(0).Json;

        Assert.Equal(44, problem["patients"]!.AsArray().Count);
        Assert.Contains("B.1.1 to B.1.10", (await desk.HhcAsync("generate", "--group", "D")).Exits(2).Error);
    }

    [Fact]
    public async Task The_study_writes_its_tables_and_plots()
    {
        Outcome study =
            await desk.HhcAsync("study", "--quick", "--table", "iii.5", "--table", "3.1", "-o", ".");

        Assert.Contains("I av against I kernel | A.1 | +", study.Exits(0).Output);
        Assert.Contains("100%", study.Error);
        Assert.Contains("## III.5: Estimators", desk.Read("study.md"));
        Assert.Contains("\nA.1.1,I kernel,2,", desk.Read("table-III.5.csv"));
        Assert.Equal("svg", XElement.Parse(desk.Read("table-3.1.svg")).Name.LocalName);
    }

    [Fact]
    public void The_interval_of_five_runs_is_Students()
    {
        // 1 to 5 have a deviation of 1.5811, and 2.776 x 1.5811 / 2.2361 is 1.963.
        var sample =
            new Study.Sample([.. Enumerable.Range(1, 5).Select(n => (new Planning.PlanSummary { Travel = n }, 0))]);

        Assert.Equal(1.963, sample.Interval(plan => plan.Travel)!.Value, 0.001);
    }
}
