using System.Text;
using System.Text.Json.Nodes;
using Hhc.Formats.Hhcrsp;
using Hhc.Formats.Json;
using Hhc.Formats.Uhhc;
using Hhc.Planning;

namespace Hhc.Formats.Tests;

public class UhhcTests
{
    private static readonly string Text =
        File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "Samples", "uhhc.json"));
    private static readonly Problem Instance = Read(Text);

    [Fact]
    public void Weights_become_costs_in_minutes_of_travel_and_windows_close_by_the_end_of_a_service()
    {
        Costs costs = Instance.Policy.Costs;

        Assert.Equal(
            (3, 2, 0.5, 4, 0.5, 5, 40),
            (costs.Lateness, costs.MaxLateness, costs.Waiting, costs.LateReturn, costs.MaxIdle, costs.Unpreferred,
                costs.MissedBreak));
        Assert.Equal([null, null, 25], Instance.Patients.Select(patient => patient.SkipCost));
        Assert.Equal([new(100, 140), new(100, 150)], Instance.Patients[0].Needs.Select(need => need.Window));
        Assert.Equal([new(0, 5), new(280, 310)], Instance.Patients[1].Needs[0].Windows);
        Assert.Equal([new Window(180, 270), null], Instance.Operators.Select(op => op.Break?.Window));
    }

    [Fact]
    public void The_problem_survives_our_own_format() =>
        Assert.Equivalent(Instance, ProblemJson.Read(ProblemJson.ToBytes(Instance)), strict: true);

    [Fact]
    public void A_solution_has_its_lunch_at_a_door_leaves_out_who_is_not_worth_it_and_reads_back_as_lawful()
    {
        Plan plan =
            Planner.Solve(Instance, new PlanOptions { Iterations = 500 }, TestContext.Current.CancellationToken);
        byte[] solution = UnifiedSolution.ToBytes(Instance, plan);
        JsonArray route = JsonNode.Parse(solution)!["routes"]![0]!["locations"]!.AsArray();
        CheckResult judged = PlanChecker.Check(Instance, SolutionJson.Read(solution, Instance));

        Assert.Equal(["far"], plan.Unassigned.Select(left => left.Patient));
        Assert.Equal(
            [("both", "wash", 140, 170), ("twice", "lunch_break", 185, 215), ("twice", "wash", 280, 310)],
            route.Select(stop => ((string?)stop!["patient"], (string?)stop["service"], (double)stop["arrival_time"]!,
                (double)stop["departure_time"]!)));
        Assert.Empty(judged.BrokenRules);
        Assert.Equal(plan.Summary!.Objective, judged.Figures.Objective, 2);
    }

    [Theory]
    [InlineData("\"max_idle_time\"", "\"workload_balance\"", "metadata.cost_components.workload_balance")]
    [InlineData("\"distance_matrix_index\": 3", "\"distance_matrix_index\": 4", "patients[2].distance_matrix_index")]
    [InlineData("\"arrival_point\": \"depot\"", "\"arrival_point\": \"depo\"", "caregivers[0].arrival_point")]
    [InlineData("[\"ben\"]", "[\"bob\"]", "patients[1].incompatible_caregivers")]
    [InlineData("\"start\": 100", "\"start\": 200", "patients[0].time_windows")]
    [InlineData("\"lunch_breaks\"", "\"lunches\"", "caregivers[0].lunch_break")]
    public void A_fault_names_its_place_in_the_instance(string right, string wrong, string place)
    {
        InvalidInputException error = Assert.Throws<InvalidInputException>(
            () => Read(Text.Replace(right, wrong, StringComparison.Ordinal)));

        Assert.Contains(place, error.Faults.Select(fault => fault.Path));
    }

    private static Problem Read(string text) => UnifiedInstance.Read(Encoding.UTF8.GetBytes(text));
}
