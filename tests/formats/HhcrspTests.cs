using System.Text;
using System.Text.Json.Nodes;
using Hhc.Formats.Hhcrsp;
using Hhc.Planning;
using static Hhc.Formats.Tests.Sample;

namespace Hhc.Formats.Tests;

public class HhcrspTests
{
    private static readonly Problem Instance = Read(InstanceText);

    /// <summary>Later than they need be, and to two decimals.</summary>
    private static readonly Plan Rough = new()
    {
        Tours =
        [
            new() { Operator = "c1", Day = Weekday.Mon, Stops = [new("p1", 0, 6), new("p2", 0, 30)] },
            new() { Operator = "c2", Day = Weekday.Mon, Stops = [new("p1", 1, 6), new("p2", 1, 41.01)] },
        ],
    };

    [Fact]
    public void Services_become_linked_needs_with_the_usual_length_unless_one_is_given()
    {
        IReadOnlyList<Need> needs = [.. Instance.Patients.SelectMany(patient => patient.Needs)];

        Assert.Equal([10, 30, 10, 20], needs.Select(need => need.Minutes));
        Assert.Equal(["s1", "s2", "s1", "s2"], needs.Select(need => need.Qualifications!.Single()));
        Assert.Equal((0, 0, new Window(5, 15)), (needs[1].With, needs[3].After, needs[3].Gap));
        Assert.Equal(new Window(21, 30), needs[3].Window);
    }

    /// <summary>
    /// Both reach p1 at 5.004. c2 is at p2 at 5.004 + 30 + 5.003, which holds c1 back until 15 minutes before that.
    /// </summary>
    [Fact]
    public void A_solution_has_every_route_and_the_earliest_starts_in_full_precision()
    {
        JsonArray routes = JsonNode.Parse(SolutionJson.ToBytes(Instance, Rough))!["routes"]!.AsArray();

        Assert.Equal(["c1", "c2", "c3"], routes.Select(route => (string?)route!["caregiver_id"]));
        Assert.Equal(
            [("s1", 5.004, 15.004), ("s1", 25.007, 35.007), ("s2", 5.004, 35.004), ("s2", 40.007, 60.007)],
            routes.SelectMany(route => route!["locations"]!.AsArray()).Select(stop =>
                ((string?)stop!["service_id"], (double)stop["arrival_time"]!, (double)stop["departure_time"]!)));
    }

    [Fact]
    public void A_solution_read_back_is_lawful_and_its_objective_is_three_times_the_cost()
    {
        CheckResult result =
            PlanChecker.Check(Instance, SolutionJson.Read(SolutionJson.ToBytes(Instance, Rough), Instance));

        Assert.Empty(result.BrokenRules);
        Assert.Equal((2 * 20.007) + 10.007 + 10.007, result.Figures.Objective, 9);
    }

    [Theory]
    [InlineData("\"s1\"}, {", "\"s3\"}, {", "patients[0].required_caregivers[0].service", "No service has")]
    [InlineData("\"s1\"}, {", "\"s2\"}, {", "patients[0].required_caregivers", "twice")]
    [InlineData("\"duration\": 30", "\"duration\": -3", "patients[0].required_caregivers[1].duration", "is -3")]
    [InlineData("[0, 6]", "[9, 6]", "patients[0].time_window", "before it starts")]
    [InlineData("[5, 15]", "[15, 5]", "patients[1].synchronization.distance", "Swap")]
    [InlineData(", \"distance\": [5, 15]", "", "patients[1].synchronization.distance", "required")]
    [InlineData("\"simultaneous\"", "\"simultanous\"", "patients[0].synchronization.type", "Did you mean")]
    [InlineData("\"id\": \"c2\"", "\"id\": \"c1\"", "caregivers[1].id", "repeated")]
    [InlineData("[]}", "[], \"working_shift\": [0, 60]}", "caregivers[2].working_shift", "Unknown key")]
    [InlineData("[10, 5.003, 0]", "[10, 5.003]", "distances[2]", "3 places")]
    [InlineData("\"services\"", "\"format\": \"hhc.problem/1\", \"services\"", "format", "Leave --from out")]
    public void One_slip_is_one_fault_in_the_words_of_the_format(string passage, string slip, string path, string cause)
    {
        InputFault fault = Assert.Single(Faults(() => Read(InstanceText.With(passage, slip))));

        Assert.Equal(path, fault.Path);
        Assert.Contains(cause, fault.Message);
    }

    private static Problem Read(string text) => InstanceJson.Read(Encoding.UTF8.GetBytes(text));
}
