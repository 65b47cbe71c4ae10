using System.Text.Json.Nodes;
using Hhc.Exchange.Exports;
using Hhc.Exchange.Fhir;
using Hhc.Exchange.Sheets;
using Hhc.Formats.Json;
using Ical.Net.CalendarComponents;
using Ical.Net.DataTypes;
using static Hhc.Exchange.Tests.Office;

namespace Hhc.Exchange.Tests;

public sealed class AbsenceTests
{
    private static readonly DateOnly Monday = new(2026, 3, 23);

    // Everyone lives at the center, and n1 is away on the Monday after Rome's clocks go forward.
    private static readonly Problem Week = new()
    {
        TimeZone = "Europe/Rome",
        Center = Location.At(45, 9),
        Operators = [new() { Id = "n1", Capacity = 400 }, new() { Id = "n2", Capacity = 400 }],
        Patients = [new() { Id = "p", Location = Location.At(45, 9), Needs = [new() { Visits = 1 }] }],
        Absences = [new() { Operator = "n1", From = Monday.AddDays(7) }],
    };

    private static readonly Plan Planned =
        new() { Tours = [new() { Operator = "n1", Day = Weekday.Mon, Stops = [new("p", 0, 540)] }] };

    [Fact]
    public void A_sheet_of_absences_knows_people_by_name_and_comes_back_from_JSON()
    {
        Problem problem =
            Away("Nurse;Client;From;To;Leaves;Returns\nada;;13/03/2026;;11:00;\n;7;02/03/2026;04/03/2026;;2pm");

        Absence[] expected =
        [
            new() { Operator = "n1", From = new(2026, 3, 13), Leaves = 660 },
            new() { Patient = "007", From = new(2026, 3, 2), To = new(2026, 3, 4), Returns = 840 },
        ];
        Assert.Equal(expected, problem.Absences);
        Assert.Equal(expected, ProblemJson.Read(ProblemJson.ToBytes(problem)).Absences);
    }

    [Theory]
    [InlineData("n9,,2026-03-02,", "No operator has the id")]
    [InlineData("n1,p2,2026-03-02,", "either")]
    [InlineData("n1,,2026-03-02,2026-03-01", "before it begins")]
    [InlineData("n1,,2026-03-02 11:00,", "time of day")]
    [InlineData("n1,,soon,", "not a date")]
    public void A_bad_absence_is_refused_with_its_row(string row, string cause)
    {
        InputFault fault = Assert.Single(Faults(() => Away($"operator,patient,from,to\nn2,,2026-03-02,\n{row}")));

        Assert.Contains("row 3", fault.Path);
        Assert.Contains(cause, fault.Message);
    }

    [Theory]
    [InlineData("n1", "03-23 09:00, 04-06 09:00")]
    [InlineData("n2", "03-30 09:00")]
    public void A_covered_visit_leaves_one_calendar_and_enters_the_other_on_that_date_alone(string op, string visits)
    {
        byte[] file = CalendarWriter.Write(new Export(Week, Planned) { Week = Monday, Operator = op });

        IEnumerable<string> starts = Ical.Net.Calendar.Load(Encoding.UTF8.GetString(file))!
            .GetOccurrences(new CalDateTime(2026, 3, 20)).Where(one => one.Source is CalendarEvent)
            .Select(one => one.Period.StartTime.Value).TakeWhile(start => start < new DateTime(2026, 4, 10))
            .Select(start => $"{start:MM-dd HH:mm}");
        Assert.Equal(visits, string.Join(", ", starts));
    }

    [Fact]
    public void The_appointments_of_that_week_name_the_substitute()
    {
        JsonNode bundle = JsonNode.Parse(Appointments.Write(new Export(Week, Planned) { Week = Monday.AddDays(9) }))!;

        JsonNode visit = Assert.Single(bundle["entry"]!.AsArray())!["resource"]!;
        Assert.Equal(
            "2026-03-30T09:00:00+02:00 Practitioner/n2",
            $"{visit["start"]} {visit["participant"]![1]!["actor"]!["reference"]}");
    }

    private static Problem Away(string sheet) =>
        SheetImport.Read([File(Patients), File(Operators, "o.csv"), File(sheet, "a.csv")], Settings).Problem;
}
