using System.Text;
using System.Text.Json.Nodes;
using Hhc.Formats.Json;
using Hhc.Planning;
using static Hhc.Formats.Tests.Sample;

namespace Hhc.Formats.Tests;

/// <summary>The fields of dated care, in problems and in plans.</summary>
public class DatedCareTests
{
    private const string Dates = """{"starts": "2027-03-01", "ends": "2027-03-14"}""";

    [Fact]
    public void A_dated_problem_is_written_as_it_was_read() =>
        AssertSame(DatedText, ProblemJson.ToBytes(ReadProblem(DatedText)));

    [Fact]
    public void A_dated_plan_is_written_as_it_was_read() =>
        AssertSame(DatedPlanText, PlanJson.ToBytes(ReadPlan(DatedPlanText)));

    [Fact]
    public void Metadata_keeps_every_digit() =>
        Assert.Equal("""{"mrn":12345678901234567890,"tags":["é"]}""", ReadProblem(DatedText).Patients[0].Metadata);

    [Fact]
    public void A_policy_that_is_silent_takes_the_defaults_of_dates_and_one_that_speaks_is_kept()
    {
        static Policy Again(string text) => ProblemJson.Read(ProblemJson.ToBytes(ReadProblem(text))).Policy;
        string stated = DatedText.With("\"skills\"", "\"serve\": \"patient\", \"objective\": \"tradeoff\", \"skills\"");

        Assert.True(Again(DatedText) is { Objective: Objective.Fair, Serve: ServePolicy.Visit });
        Assert.True(Again(stated) is { Objective: Objective.Tradeoff, Serve: ServePolicy.Patient });
    }

    [Fact]
    public void A_visit_that_happens_once_needs_no_number_of_visits() => Assert.Equal(
        1,
        ReadProblem(DatedText.With("\"visits\": 1, \"minutes\": 20", "\"minutes\": 20")).Patients[1].Needs[0].Visits);

    [Fact]
    public void A_date_gives_its_weekday_and_may_not_be_contradicted()
    {
        Assert.Equal(Weekday.Tue, ReadPlan(DatedPlanText.With("\"day\": \"Tue\", ", "")).Tours[0].Day);
        InputFault fault = Assert.Single(Faults(() => ReadPlan(DatedPlanText.With("\"Tue\"", "\"Wed\""))));
        Assert.Equal("tours[0].day", fault.Path);
    }

    [Theory]
    [InlineData(Dates, """{"starts": "2027-03-01", "ends": "2027-05-03"}""", "horizon", "64 days; the limit is 63")]
    [InlineData(Dates, """{"starts": "2027-03-01"}""", "horizon", "both")]
    [InlineData(Dates, """{"weeks": 10}""", "horizon.weeks", "1 to 9")]
    [InlineData(Dates, """{"weeks": 2, "starts": "2027-03-01"}""", "horizon.weeks", "in place of")]
    [InlineData("\"travel\"", "\"patterns\": [], \"travel\"", "patterns", "horizon")]
    [InlineData("2027-04-30", "2027-03-01", "patients[0].ends", "before it starts")]
    [InlineData("2027-04-30", "2027-04-31", "patients[0].ends", "not a date")]
    [InlineData("2027-03-04", "2027-03-01", "patients[0].needs[0].firstBy", "before the need starts")]
    [InlineData("\"review\"", "\"wound\"", "patients[0].needs[1].id", "repeated")]
    [InlineData("\"priority\": 3", "\"priority\": 10", "patients[0].needs[0].priority", "1 to 9")]
    [InlineData("\"steady\": 60", "\"window\": [0, 600]", "patients[0].needs[0].windows", "in place of")]
    [InlineData("[[\"08:00\", \"10:00\"], ", "[\"08:00\", ", "patients[0].needs[0].windows", "list of windows")]
    [InlineData("\"20:00\"", "\"17:00\"", "patients[0].needs[0].windows[1]", "before it starts")]
    [InlineData("{\"code\": 7}", "\"7\"", "patients[0].needs[0].metadata", "an object")]
    [InlineData("\"code\": 7", "\"code\": [[[[[[[[7]]]]]]]]", "patients[0].needs[0].metadata", "8 levels")]
    [InlineData("45, \"everyWeeks\"", "45, \"after\": 0, \"everyWeeks\"", "patients[0].needs[1].everyWeeks", "linked")]
    [InlineData("1, \"minutes\": 20", "2, \"minutes\": 20", "patients[1].needs[0].visits", "one visit in all")]
    [InlineData("2, \"starts\": \"2027-03-01\"", "2", "operators[0].shifts[2].everyWeeks", "Needs \"starts\"")]
    [InlineData("\"21:00\"", "null", "operators[0].shifts[1].hours", "no end")]
    [InlineData("\"mode\": \"bike\"", "\"days\": []", "operators[0].days", "in place of")]
    [InlineData("\"bike\"", "\"bus\"", "operators[0].mode", "car, bike, foot")]
    [InlineData("{\"x\": 0, \"y\": 10}", "\"2027-12-31\"", "operators[0].end", "\"ends\"")]
    [InlineData(
        "\"shifts\": [",
        "\"shifts\": [{\"hours\": [0, 60]}, {\"hours\": [60, 120]}, {\"hours\": [120, 180]},",
        "operators[0].shifts",
        "5 shifts on")]
    public void A_fault_has_its_place_and_its_cause(string passage, string replacement, string path, string cause)
    {
        InputFault fault = Assert.Single(Faults(() => ReadProblem(DatedText.With(passage, replacement))));

        Assert.Equal(path, fault.Path);
        Assert.Contains(cause, fault.Message);
    }

    [Fact]
    public void A_need_may_not_take_the_id_that_another_has_by_its_place() => Assert.Equal(
        "patients[0].needs[0].id",
        Assert.Single(Faults(() => ReadProblem(DatedText.With("wound", "n2").With("\"id\": \"review\",", "")))).Path);

    [Fact]
    public void In_a_standing_week_each_field_that_needs_a_date_says_so()
    {
        IReadOnlyList<InputFault> faults = Faults(() => ReadProblem(DatedText.With(Dates, "null")));

        Assert.Equal(13, faults.Count);
        Assert.All(faults, fault => Assert.Contains("\"horizon\"", fault.Message));
    }

    [Fact]
    public void An_address_without_a_location_asks_for_a_map()
    {
        InputFault fault = Assert.Single(Faults(() => ReadProblem("""
            {"center": {"location": {"lat": 45, "lon": 9}}, "operators": [],
             "patients": [{"id": "p", "address": "3 Church Road", "needs": [{"visits": 1}]}]}
            """)));

        Assert.Contains("--map", fault.Message);
    }

    private static void AssertSame(string expected, byte[] written) => Assert.True(
        JsonNode.DeepEquals(JsonNode.Parse(expected), JsonNode.Parse(written)), Encoding.UTF8.GetString(written));
}
