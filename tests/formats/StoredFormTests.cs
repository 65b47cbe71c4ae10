using System.Text;
using System.Text.Json.Nodes;
using Hhc.Formats.Json;
using Hhc.Planning;
using static Hhc.Formats.Tests.Sample;

namespace Hhc.Formats.Tests;

public class StoredFormTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Every_field_of_a_first_version_problem_is_read_and_survives_writing(bool rewritten)
    {
        Problem problem = ReadProblem(ProblemText);
        problem = rewritten ? ProblemJson.Read(ProblemJson.ToBytes(problem)) : problem;

        Assert.Equal("Synthetic sample è", problem.Name);
        Assert.Equal([Weekday.Mon, Weekday.Wed, Weekday.Sat], problem.Days);
        Assert.Equal(Location.At(45.46, 9.19), problem.Center);
        Operator nurse = problem.Operators[0];
        Assert.Equal(("o1", "Nurse 1", 2, 400.0), (nurse.Id, nurse.Name, nurse.Skill, nurse.Capacity));
        Assert.Equal([Weekday.Mon, Weekday.Sat], nurse.Days);
        Assert.Equal((new Window(450, 990), "center"), (nurse.Shift!.Value, nurse.Home!.Place));
        Assert.Equal(new Operator { Id = "o2", Capacity = 200, Skill = 1 }, problem.Operators[1]);
        Patient pinned = problem.Patients[0];
        Assert.Equal(("p1", "Patient 1", "o1"), (pinned.Id, pinned.Name, pinned.Operator));
        Assert.Equal([Weekday.Mon], pinned.Needs[0].Days);
        Assert.Equal(
            new Need { Skill = 2, Visits = 1, Minutes = 30, Window = new(480, 660), MinGapDays = 2 },
            pinned.Needs[0] with { Days = null });
        Assert.Equal(new Need { Skill = 1, Visits = 1, Minutes = 45 }, pinned.Needs[1]);
        Assert.Equal(new Location { X = 1.5, Y = -2, Place = "island" }, problem.Patients[1].Location);
        Assert.Equal([[2, 0, 1], [0, 1, 0]], problem.Patterns);
        Assert.Equal([0, 12.5, double.PositiveInfinity], Assert.IsType<MatrixTravel>(problem.Travel).Minutes[0]);
        Assert.Equal(
            new Policy { Gamma = 0.001, Capacity = CapacityPolicy.None, Continuity = Continuity.Need }, problem.Policy);
    }

    [Fact]
    public void A_first_version_plan_is_written_back_as_it_was_read()
    {
        JsonNode? written = JsonNode.Parse(PlanJson.ToBytes(ReadPlan(PlanText)));

        Assert.True(JsonNode.DeepEquals(JsonNode.Parse(PlanText), written), written?.ToJsonString());
    }

    [Fact]
    public void The_stored_plan_is_lawful_for_the_stored_problem() =>
        Assert.Empty(PlanChecker.Check(ReadProblem(ProblemText), ReadPlan(PlanText)).BrokenRules);

    [Fact]
    public void Computed_travel_survives_writing()
    {
        var problem = new Problem { Center = new() { Lat = 1, Lon = 2, X = 3, Y = 4 }, Operators = [], Patients = [] };
        TravelTimes[] kinds =
        [
            new HaversineTravel { SpeedKmh = 42, Detour = 1.1, Round = true },
            new EuclideanTravel { MinutesPerUnit = 2.5, Round = true },
        ];

        Assert.Equal(
            kinds, kinds.Select(kind => ProblemJson.Read(ProblemJson.ToBytes(problem with { Travel = kind })).Travel));
    }

    [Fact]
    public void A_hand_made_plan_needs_only_its_stops_and_may_state_some_figures()
    {
        Plan plan = ReadPlan("""
            {"revision": 4, "version": 9, "summary": {"travel": 40}, "unassigned": [{"patient": "p2"}], "tours": [
              {"operator": "o1", "day": "monday", "stops": [{"patient": "p1", "start": "8:15"}]},
              {"operator": "o1", "day": "Sat", "stops": [{"patient": "p1", "need": 1, "start": 500}]}]}
            """);

        Assert.Equal(new Stop("p1", 0, 495), plan.Tours[0].Stops[0]);
        Assert.Empty(PlanChecker.Check(ReadProblem(ProblemText), plan).BrokenRules);
        Assert.DoesNotContain("imbalance", Encoding.UTF8.GetString(PlanJson.ToBytes(plan)));
    }

    [Fact]
    public void A_caller_may_read_keys_of_its_own_and_their_faults_come_with_the_rest()
    {
        string text = ProblemText.With("\"name\"", "\"replan\": {\"size\": \"five\"}, \"nmae\"");

        IReadOnlyList<InputFault> faults = Faults(() => ProblemJson.Read(
            Encoding.UTF8.GetBytes(text),
            root => root.Optional("replan")?.Object(replan => replan.Required("size").Integer())));

        Assert.Equal(["replan.size", "nmae"], faults.Select(fault => fault.Path));
    }

    [Fact]
    public void A_person_read_alone_takes_the_id_given_and_is_checked()
    {
        byte[] patient = """{"location": {"lat": 1, "lon": 2}, "needs": [{"visits": 2}]}"""u8.ToArray();
        byte[] op = """{"id": "o2", "capacity": -5, "home": {"lat": 95, "lon": 2}}"""u8.ToArray();

        Assert.Equal("p9", PatientJson.Read(patient, "p9").Id);
        Assert.Equal("id", Assert.Single(Faults(() => PatientJson.Read(patient))).Path);
        Assert.Equal(
            ["id", "capacity", "home.lat"], Faults(() => OperatorJson.Read(op, "o1")).Select(fault => fault.Path));
    }
}
