using Hhc.Exchange.Exports;
using Hhc.Exchange.Fhir;
using Hhc.Exchange.Rosters;
using Hhc.Exchange.Sheets.Files;
using Hhc.Planning.Generation;
using Hl7.Fhir.Serialization;

namespace Hhc.Exchange.Tests;

public sealed class ExportTests
{
    // Rome's clocks go forward on Sunday, 29 March 2026.
    private static readonly DateOnly ChangeOfClocks = new(2026, 3, 25);

    // Every leg takes 10 minutes.
    private static readonly Problem Week = new()
    {
        TimeZone = "Europe/Rome",
        Days = [Weekday.Sat, Weekday.Sun],
        Center = Location.At(45, 9),
        Operators =
        [
            new() { Id = "n1", Name = "=1+1", Capacity = 400, Shift = new(420, 900) },
            new() { Id = "n2", Capacity = 400 },
        ],
        Patients =
        [
            RoadTests.At("007", 45.1, -9.2) with { Name = "O'Neil; \"Jo\", \\n <b>", Needs = [new() { Visits = 2 }] },
            RoadTests.At("-b", 45.2) with { Name = "x;@y\r\nEND:VEVENT" },
            new() { Id = "c", Location = Location.At(45.3, 9), Needs = [new() { Visits = 1, Skill = 3 }] },
        ],
        Travel = new MatrixTravel
        {
            Places = ["center", "007", "-b", "c"],
            Minutes = [[0, 10, 10, 10], [10, 0, 10, 10], [10, 10, 0, 10], [10, 10, 10, 0]],
        },
    };

    private static readonly Plan Planned = new()
    {
        Tours =
        [
            new() { Operator = "n1", Day = Weekday.Sat, Stops = [new("007", 0, 480), new("-b", 0, 535)] },
            new() { Operator = "n1", Day = Weekday.Sun, Stops = [new("007", 0, 480)] },
        ],
        Unassigned = [new("c", "no-skill", "Needs level 3.")],
    };

    private static Export Whole => new(Week, Planned) { Week = ChangeOfClocks };

    [Fact]
    public void A_CSV_roster_lists_everyone_and_starts_no_formula()
    {
        string csv = Encoding.UTF8.GetString(RosterCsv.Write(Whole));

        Assert.StartsWith(
            "\ufeffoperator,operatorName,day,start,end,patient,patientName,need,", csv, StringComparison.Ordinal);
        Assert.Contains(
            "\r\nn1,'=1+1,Sat,08:00,08:45,007,\"O'Neil; \"\"Jo\"\", \\n <b>\",1,1,45,10,45.1,-9.2,\r\n", csv);
        Assert.Contains("08:55,09:40,'-b,\"x;'@y\r\n", csv);
        Assert.EndsWith(",c,,,,,,45.3,9,Unassigned (no-skill). Needs level 3.\r\n", csv);
    }

    [Theory]
    [InlineData(".csv")]
    [InlineData(".xlsx")]
    public async Task Every_roster_written_is_accepted_with_the_same_figures(string extension)
    {
        ExportFormat format = ExportFormat.All.Single(one => one.Extension == extension);
        Problem town = WeekGenerator.Generate(new WeekRecipe { Patients = 60, Operators = 4 });
        foreach ((Problem problem, Plan plan) in
            new[] { (Week, Planned), (town, Planner.Solve(town, new PlanOptions { Iterations = 100, Threads = 1 })) })
        {
            var file = new SheetFile("r", await format.WriteAsync(new Export(problem, plan)));

            (Plan read, IReadOnlyList<string> warnings) = new RosterReader(problem).Read(file, null);

            CheckResult verdict = PlanChecker.Check(problem, read);
            Assert.Empty(verdict.BrokenRules);
            Assert.Empty(warnings);
            Assert.Equal(PlanChecker.Check(problem, plan).Figures.Objective, verdict.Figures.Objective, 9);
        }
    }

    [Theory]
    [InlineData("N1;saturday;8.00;7\nn2;Sat;;-b\nn1;Sun;;7\n;;;c", "")]
    [InlineData("n1;Sat;8:55;-b\nn1;Sat;8:00;7\nn1;Sun;;7\n;;;c", "")]
    [InlineData("n1;Sat;8:00;7\nn1;Sat;8:54;-b\nn1;Sun;;7\n;;;c", "arrival")]
    [InlineData("n1;Sat;;7\nn2;Sun;;7\nn1;Sat;;-b", "continuity coverage")]
    public void A_coordinator_s_roster_is_judged(string rows, string broken)
    {
        Plan plan = new RosterReader(Week).Read(Office.File($"Nurse;Day;Time;Patient\n{rows}"), null).Plan;

        Assert.Equal(
            broken, string.Join(' ', PlanChecker.Check(Week, plan).BrokenRules.Select(rule => rule.Rule).Order()));
    }

    [Fact]
    public void Eight_o_clock_stays_eight_in_a_calendar_when_the_clocks_change()
    {
        string text = Encoding.UTF8.GetString(CalendarWriter.Write(Whole with { Operator = "n1" }));

        string[] lines = text.Replace("\r\n ", "").Split("\r\n");
        Assert.Contains("DTSTART;TZID=Europe/Rome:20260328T080000", lines);
        Assert.Contains("DTSTART;TZID=Europe/Rome:20260329T080000", lines);
        Assert.Contains("TZID:Europe/Rome", lines);
        Assert.Contains(lines, line =>
            line.StartsWith("RRULE:FREQ=YEARLY") && line.Contains("BYDAY=-1SU") && line.Contains("BYMONTH=3"));
        Assert.Contains("SUMMARY:O'Neil\\; \"Jo\"\\, \\\\n <b>", lines);
        Assert.Equal(
            (3, 3), (lines.Count(line => line == "END:VEVENT"), lines.Count(line => line == "RRULE:FREQ=WEEKLY")));
    }

    [Fact]
    public void A_visit_keeps_its_event_id_through_replans_but_not_across_districts()
    {
        static string[] Ids(Export export) => [.. Encoding.UTF8.GetString(CalendarWriter.Write(export)).Split("\r\n")
            .Where(line => line.StartsWith("UID:", StringComparison.Ordinal)).Order()];
        Plan later = Planned with
        {
            Tours = [.. Planned.Tours.Select(tour => tour with { Operator = "n2", Stops = [.. tour.Stops.Reverse()] })],
        };

        Assert.Equal(3, Ids(Whole).Distinct().Count());
        Assert.Equal(Ids(Whole), Ids(new Export(Week, later)));
        Assert.Empty(Ids(Whole).Intersect(Ids(Whole with { District = "south" })));
        Assert.Empty(Ids(Whole with { Operator = "n2" }));
    }

    [Fact]
    public void Appointments_are_strict_FHIR_and_take_the_offset_of_their_own_day()
    {
        string json = Encoding.UTF8.GetString(Appointments.Write(Whole));

        JsonNode[] visits = [.. JsonNode.Parse(json)!["entry"]!.AsArray().Select(entry => entry!["resource"]!)];
        Assert.Equal(
            ["2026-03-28T08:00:00+01:00", "2026-03-28T08:55:00+01:00", "2026-03-29T08:00:00+02:00"],
            visits.Select(visit => (string)visit["start"]!));
        Assert.Equal("Patient/007", (string)visits[0]["participant"]![0]!["actor"]!["reference"]!);
        var strict = new FhirJsonDeserializer(new DeserializerSettings().UsingMode(DeserializationMode.Strict));
        Assert.Equal(
            3, strict.Deserialize<Hl7.Fhir.Model.Bundle>(json).Entry.DistinctBy(entry => entry.FullUrl).Count());
    }

    [Fact]
    public void A_GeoJSON_tour_has_the_longitude_first_and_includes_the_way_back()
    {
        JsonArray features = JsonNode.Parse(GeoJsonWriter.Write(Whole))!["features"]!.AsArray();

        Assert.Equal("[[9,45],[-9.2,45.1],[9,45.2],[9,45]]", features[0]!["geometry"]!["coordinates"]!.ToJsonString());
        Assert.Equal(30, (double)features[0]!["properties"]!["travel"]!);
        Assert.Equal("tour tour visit visit visit unassigned",
            string.Join(' ', features.Select(one => one!["properties"]!["kind"])));
    }
}
