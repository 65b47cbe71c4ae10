using Hhc.Exchange.Exports;
using Hhc.Exchange.Fhir;
using Hhc.Exchange.Rosters;
using Hhc.Planning.Generation;

namespace Hhc.Exchange.Tests;

/// <summary>
/// Ada and Ben lift Iris together, 10.4 minutes from the center and 10.3 from Ben's home. Ada takes her break there,
/// and gives an injection 5.4 minutes late.
/// </summary>
public sealed class RuleExportTests
{
    private static readonly Need Lift = new() { Visits = 1, Minutes = 20 };
    private static readonly Break Pause = new() { Minutes = 30, Window = new(500, 520) };

    private static readonly Problem Day = new()
    {
        TimeZone = "Europe/Rome",
        Days = [Weekday.Mon],
        Center = Location.At(45, 9),
        Operators =
        [
            new() { Id = "n1", Name = "Ada", Capacity = 400, Break = Pause },
            new() { Id = "n2", Name = "Ben", Capacity = 400, Home = Location.At(45.2, 9) },
        ],
        Patients =
        [
            new()
            {
                Id = "p",
                Location = Location.At(45.1, 9),
                VisitsPerDay = 2,
                Needs = [Lift, Lift with { With = 0 }, Lift with { Window = new(530, 535), MaxLateness = 10 }],
            },
        ],
        Travel = new MatrixTravel
        {
            Places = ["center", "n2", "p"],
            Minutes = [[0, 9, 10.4], [9, 0, 10.3], [10.4, 10.3, 0]],
        },
    };

    private static readonly Plan Planned = new()
    {
        Tours =
        [
            new()
            {
                Operator = "n1", Day = Weekday.Mon, Stops = [new("p", 0, 490.4), new("p", 2, 540.4)], Break = 510.4,
            },
            new() { Operator = "n2", Day = Weekday.Mon, Stops = [new("p", 1, 490.4)] },
        ],
    };

    private static Export Whole => new(Day, Planned) { Week = new DateOnly(2026, 3, 2) };

    [Fact]
    public void A_roster_shows_the_break_the_other_carer_and_the_lateness_and_reads_back_exactly()
    {
        string csv = Encoding.UTF8.GetString(RosterCsv.Write(Whole));

        Assert.Equal(
            [
                "n1,Ada,Mon,08:10,08:30,p,,1,1,20,10.4,45.1,9,Together with Ben.",
                "n1,Ada,Mon,08:30,09:00,,,,,30,,,,Break",
                "n1,Ada,Mon,09:00,09:20,p,,3,1,20,0,45.1,9,Starts 5 min late.",
                "n2,Ben,Mon,08:10,08:30,p,,2,1,20,10.3,45.1,9,Together with Ada.",
            ],
            csv.Split("\r\n")[1..^1]);
        Plan read = new RosterReader(Day).Read(Office.File(csv), null).Plan;
        Assert.Equal(Planned.Tours.SelectMany(tour => tour.Stops), read.Tours.SelectMany(tour => tour.Stops));
        Assert.Equal(510.4, read.Tours[0].Break);
    }

    [Fact]
    public void A_missed_visit_has_a_row_with_no_operator_and_reads_back()
    {
        Problem problem = Day with
        {
            Policy = new() { Serve = ServePolicy.Visit },
            Patients = [.. Day.Patients, new() { Id = "q", Location = new() { Place = "p" }, Needs = [Lift, Lift] }],
        };
        var plan = new Plan
        {
            Tours = [Planned.Tours[0] with { Stops = [new("p", 0, 490.4)] }, Planned.Tours[1]],
            Unassigned = [new("q", "no-pattern", "One day.")],
            Missed = [new("p", 2, "window", "Too late.") { Day = Weekday.Mon }],
        };

        string csv = Encoding.UTF8.GetString(RosterCsv.Write(new Export(problem, plan)));
        Plan read = new RosterReader(problem).Read(Office.File(csv), null).Plan;

        Assert.Contains("\r\n,,Mon,,,p,,3,1,20,,45.1,9,Missed (window). Too late.\r\n", csv);
        Assert.Equal(["p 2 Mon", "q 0 ", "q 1 "], read.Missed.Select(one => $"{one.Patient} {one.Need} {one.Day}"));
        Assert.Empty(PlanChecker.Check(problem, read).BrokenRules);
    }

    [Fact]
    public void A_missed_need_is_a_point_on_the_map()
    {
        Problem problem = Day with { Policy = new() { Serve = ServePolicy.Visit } };
        var plan = new Plan
        {
            Tours = [Planned.Tours[0] with { Stops = [new("p", 0, 490.4)] }, Planned.Tours[1]],
            Missed = [new("p", 2, "window", "Too late.") { Day = Weekday.Mon }],
        };

        JsonNode map = JsonNode.Parse(GeoJsonWriter.Write(new Export(problem, plan)))!;

        Assert.Equal(
            """{"kind":"missed","patient":"p","name":"p","visits":1,"days":"Mon","reason":"window"}""",
            map["features"]!.AsArray()[^1]!["properties"]!.ToJsonString());
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void The_roster_of_a_week_with_every_rule_is_accepted_with_or_without_its_breaks(int seed)
    {
        Problem town = WeekGenerator.Generate(new WeekRecipe { Patients = 60, Rules = true, Seed = seed });
        Plan plan = Planner.Solve(town, new PlanOptions { Iterations = 200, Threads = 1 });
        string[] rows = Encoding.UTF8.GetString(RosterCsv.Write(new Export(town, plan))).Split('\n');

        Assert.Contains(plan.Tours, tour => tour.Break is not null);
        Assert.All([rows, rows.Where(row => !row.Contains(",Break"))], kept => Assert.Empty(PlanChecker.Check(
            town, new RosterReader(town).Read(Office.File(string.Join('\n', kept)), null).Plan).BrokenRules));
    }

    [Theory]
    [InlineData("n1;Mon;8:10;p\nn1;Mon;9:00;p\nn2;Mon;8:10;p", "")]
    [InlineData("n1;Mon;;p\nn1;Mon;;Lunch\nn1;Mon;;p\nn2;Mon;8:12;p", "")]
    [InlineData("n1;Mon;8:10;p\nn1;Mon;8:59;p\nn2;Mon;8:10;p", "break")]
    [InlineData("n1;Mon;8:10;p\nn1;Mon;8:29;break\nn1;Mon;9:00;p\nn2;Mon;8:10;p", "break")]
    [InlineData("n1;Mon;8:10;p\nn1;Mon;9:03;p\nn2;Mon;8:11;p", "together")]
    public void A_coordinator_s_roster_is_judged_on_the_rules(string rows, string broken)
    {
        Plan plan = new RosterReader(Day).Read(Office.File($"Nurse;Day;Time;Patient\n{rows}"), null).Plan;

        Assert.Equal(broken, string.Join(' ', PlanChecker.Check(Day, plan).BrokenRules.Select(rule => rule.Rule)));
    }

    [Fact]
    public void Each_visit_and_break_has_an_event_of_its_own_and_the_first_need_keeps_its_id()
    {
        string[] lines = Encoding.UTF8.GetString(CalendarWriter.Write(Whole)).Replace("\r\n ", "").Split("\r\n");

        Assert.Equal(4, lines.Where(line => line.StartsWith("UID:", StringComparison.Ordinal)).Distinct().Count());
        Assert.Contains("SUMMARY:Break (Ada)", lines);
        Assert.Contains("DTSTART;TZID=Europe/Rome:20260302T083000", lines);

        // The first half of the SHA-256 of "0::Mon:p".
        Assert.Contains("UID:1c10d4a4f555afdd8c00748a50945789@hhc", lines);
    }

    [Fact]
    public void A_visit_for_two_carers_is_one_appointment_in_either_s_export()
    {
        static JsonNode[] Read(Export export) =>
            [.. JsonNode.Parse(Appointments.Write(export))!["entry"]!.AsArray().Select(entry => entry!["resource"]!)];

        JsonNode[] all = Read(Whole);

        Assert.Equal([3, 2], all.Select(visit => visit["participant"]!.AsArray().Count));
        Assert.True(JsonNode.DeepEquals(all[0], Read(Whole with { Operator = "n2" }).Single()));
    }

    [Fact]
    public void A_GeoJSON_tour_has_its_break() => Assert.Equal(
        "08:30", (string?)JsonNode.Parse(GeoJsonWriter.Write(Whole))!["features"]![0]!["properties"]!["break"]);
}
