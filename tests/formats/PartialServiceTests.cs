using System.Text;
using System.Text.Json.Nodes;
using Hhc.Formats.Json;
using Hhc.Planning;
using static Hhc.Formats.Tests.Sample;

namespace Hhc.Formats.Tests;

public class PartialServiceTests
{
    private const string Week = """
        {"center": {"location": {"lat": 45, "lon": 9}}, "operators": [], "patients": [],
         "policy": {"serve": "visit", "objective": "fair", "costs": {"waiting": 0.5}}}
        """;

    [Fact]
    public void The_policy_survives_writing_and_its_defaults_are_not_written()
    {
        Problem problem = ProblemJson.Read(ProblemJson.ToBytes(ReadProblem(Week)));
        string plain = Encoding.UTF8.GetString(ProblemJson.ToBytes(problem with { Policy = new() }));

        Assert.Equal(
            new Policy { Serve = ServePolicy.Visit, Objective = Objective.Fair, Costs = new() { Waiting = 0.5 } },
            problem.Policy);
        Assert.DoesNotContain("serve", plain);
        Assert.DoesNotContain("waiting", plain);
    }

    [Theory]
    [InlineData("\"visit\"", "\"visits\"", "policy.serve")]
    [InlineData("0.5", "-1", "policy.costs.waiting")]
    public void A_wrong_value_is_a_fault_at_its_field(string right, string wrong, string path) =>
        Assert.Equal(path, Assert.Single(Faults(() => ReadProblem(Week.With(right, wrong)))).Path);

    [Fact]
    public void Missed_visits_waiting_and_changes_of_time_are_written_back_as_they_were_read()
    {
        const string Text = """
            {"format": "hhc.plan/1", "summary": {"waiting": 12.5, "visits": 1, "unassignedVisits": 2},
             "tours": [{"operator": "o", "day": "Mon", "waiting": 12.5,
                        "stops": [{"patient": "p", "need": 0, "start": 510}]}],
             "unassigned": [],
             "missed": [{"patient": "p", "need": 0, "day": "Thu", "reason": "no-capacity", "detail": "Full."},
                        {"patient": "p", "need": 1, "reason": "no-pattern", "detail": "No week."}],
             "changes": [{"patient": "p", "kind": "time", "need": 0, "fromDays": ["Mon"], "toDays": ["Mon"],
                          "fromStart": 500, "toStart": 510}],
             "warnings": []}
            """;

        JsonNode? written = JsonNode.Parse(PlanJson.ToBytes(ReadPlan(Text)));

        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(Text), written), written?.ToJsonString());
    }
}
