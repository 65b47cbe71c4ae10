using System.Text;
using System.Text.Json.Nodes;
using Hhc.Formats.Json;
using Hhc.Planning;
using Hhc.Planning.Validation;
using static Hhc.Formats.Tests.Sample;

namespace Hhc.Formats.Tests;

public class CareRuleTests
{
    private const string Needs = "patients[0].needs";

    [Fact]
    public void A_problem_and_a_plan_with_every_rule_are_written_back_as_they_were_read()
    {
        JsonNode? problem = JsonNode.Parse(ProblemJson.ToBytes(ReadProblem(RulesText)));
        JsonNode? plan = JsonNode.Parse(PlanJson.ToBytes(ReadPlan(RulesPlanText)));

        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(RulesText), problem), problem?.ToJsonString());
        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(RulesPlanText), plan), plan?.ToJsonString());
    }

    /// <summary>Lateness 5 * (2 + 3), overtime 5 * 4, one unpreferred 5, the fee 40, and 55 minutes at 0.5.</summary>
    [Fact]
    public void The_stored_plan_is_lawful_and_costs_what_it_says()
    {
        CheckResult result = PlanChecker.Check(ReadProblem(RulesText), ReadPlan(RulesPlanText));

        Assert.Empty(result.BrokenRules);
        Assert.Equal(25 + 20 + 5 + 40 + 27.5, result.Figures.Cost);
    }

    [Fact]
    public void Figures_that_are_nothing_are_not_written_and_come_back_as_nothing()
    {
        var summary = new PlanSummary { Travel = 10, Objective = 10 };

        byte[] written = PlanJson.ToBytes(new Plan { Tours = [], Summary = summary });

        Assert.DoesNotContain("cost", Encoding.UTF8.GetString(written));
        Assert.Equal(summary, PlanJson.Read(written).Summary);
    }

    [Theory]
    [InlineData("\"with\": 0", "\"with\": 1", Needs + "[1].with", "earlier need")]
    [InlineData("\"after\": 0", "\"after\": -1", Needs + "[2].after", "so 0 to 1 here")]
    [InlineData("\"maxLateness\": 10", "\"with\": 1", Needs + "[0].with", "no earlier one")]
    [InlineData("\"with\": 0", "\"with\": 0, \"after\": 0", Needs + "[1].after", "not both")]
    [InlineData("1, \"minutes\": 20, \"with\"", "2, \"with\"", Needs + "[1].visits", "Make them equal")]
    [InlineData("\"with\": 0", "\"with\": 0, \"minGapDays\": 1", Needs + "[1].minGapDays", "State the gap there")]
    [InlineData("\"with\": 0", "\"with\": 0, \"gap\": [1, 2]", Needs + "[1].gap", "Goes with \"after\"")]
    [InlineData("[60, null]", "[60, 30]", Needs + "[2].gap", "Swap")]
    [InlineData("[60, null]", "[-5, 30]", Needs + "[2].gap", "but is -5")]
    [InlineData("[60, null]", "60", Needs + "[2].gap", "least and the most")]
    [InlineData("\"with\": 0", "\"with\": 0, \"operator\": \"o1\"", Needs + "[1].operator", "both parts")]
    [InlineData("\"operator\": \"o1\"", "\"operator\": \"o3\"", Needs + "[0].operator", "pinned and refused")]
    [InlineData("\"operator\": \"o1\"", "\"operator\": \"O1\"", Needs + "[0].operator", "Did you mean \"o1\"?")]
    [InlineData("\"continuity\": \"need\"", "\"operator\": \"o2\"", Needs + "[0].operator", "full continuity")]
    [InlineData("\"maxOperators\": 2", "\"maxOperators\": 1, \"operator\": \"o2\"", Needs + "[0].operator", "Raise")]
    [InlineData("\"maxLateness\": 10", "\"maxLateness\": -1", Needs + "[0].maxLateness", "but is -1")]
    [InlineData("[\"insulin\"]}", "[\" \"]}", Needs + "[3].qualifications[0]", "empty")]
    [InlineData("[\"o1\"]", "[\"nobody\"]", "patients[0].prefers[0]", "No operator has the id")]
    [InlineData("[\"o1\"]", "[\"o3\"]", "patients[0].prefers[0]", "preferred and refused")]
    [InlineData("[\"o3\"]", "\"o3\"", "patients[0].refuses", "a list")]
    [InlineData("\"visitsPerDay\": 2", "\"visitsPerDay\": 0", "patients[0].visitsPerDay", "from 1")]
    [InlineData("\"maxOperators\": 3", "\"maxOperators\": 0", "policy.maxOperators", "no limit")]
    [InlineData("\"minutes\": 30", "\"minutes\": 0", "operators[0].break.minutes", "above 0")]
    [InlineData("\"10:00\"", "null", "operators[0].break.window", "Must have an end")]
    [InlineData("\"overtime\": 15", "\"overtime\": -15", "operators[0].overtime", "but is -15")]
    [InlineData("\"visitCost\": 40", "\"visitCost\": 1e12", "operators[1].visitCost", "minutes of travel")]
    [InlineData("\"visitCost\": 40", "\"external\": 40", "operators[1].external", "Did you mean \"visitCost\"?")]
    [InlineData("\"lateness\": 2", "\"lateness\": -2", "policy.costs.lateness", "but is -2")]
    [InlineData("[0, 0.5]", "[0, -0.5]", "policy.costs.levels[1]", "but is -0.5")]
    [InlineData("\"soft\"", "\"sofft\"", "policy.windows", "Did you mean \"soft\"?")]
    public void One_slip_is_one_fault_with_its_path_and_cause(string passage, string slip, string path, string cause)
    {
        InputFault fault = Assert.Single(Faults(() => ReadProblem(RulesText.With(passage, slip))));

        Assert.Equal(path, fault.Path);
        Assert.Contains(cause, fault.Message);
    }

    [Theory]
    [InlineData("\"with\": 0, ", 2, Needs + "[5].with")]
    [InlineData("", 6, Needs)]
    public void Groups_and_needs_that_share_days_have_limits(string link, int more, string path)
    {
        string needs = string.Concat(Enumerable.Repeat($", {{{link}\"visits\": 1}}", more));

        InputFault fault = Assert.Single(Faults(() => ReadProblem(RulesText.With("]}]}", $"]}}{needs}]}}"))));

        Assert.Equal(path, fault.Path);
        Assert.Contains("limit", fault.Message);
    }

    [Theory]
    [InlineData("[\"insulin\"]}", "[\"Insuline\"]}", "some hold \"insulin\"")]
    [InlineData("\"visitsPerDay\": 2", "\"visitsPerDay\": 1", "set \"visitsPerDay\" to 2")]
    [InlineData("1, \"minutes\": 15", "2, \"minutes\": 15", "a need for each time of day")]
    [InlineData("\"maxOperators\": 2", "\"maxOperators\": 1", "takes a second carer")]
    [InlineData("\"with\": 0", "\"with\": 0, \"window\": [600, 700]", "no time in common")]
    [InlineData("\"with\": 0", "\"with\": 0, \"maxLateness\": 5", "no window")]
    [InlineData("\"after\": 50", "\"after\": 540", "not a time of day")]
    [InlineData("[\"08:30\", \"10:00\"]", "[12, 14]", "write \"14:00\"")]
    public void A_likely_mistake_gets_a_warning(string passage, string slip, string advice)
    {
        // In the sample, nothing keeps the last need apart from the first, which has a warning of its own.
        string sound = RulesText.With("{\"skill\": 2, ", "{\"window\": [1020, 1080], \"skill\": 2, ");

        Assert.Empty(ProblemWarnings.Find(ReadProblem(sound)));
        Assert.Contains(advice, Assert.Single(ProblemWarnings.Find(ReadProblem(sound.With(passage, slip)))));
    }
}
