using Hhc.Exchange.Exports;
using Hhc.Exchange.Fhir;
using Hhc.Exchange.Rosters;
using Hhc.Exchange.Sheets.Files;
using Hhc.Views.Tests;
using Hl7.Fhir.Serialization;
using Ical.Net.CalendarComponents;

namespace Hhc.Exchange.Tests;

/// <summary>A hand-made plan on dates, in each form that other programs take.</summary>
public sealed class DatedExportTests
{
    private static readonly Export Planned = new(SmallMonth.Problem, SmallMonth.Plan);
    private static readonly Export Replanned = new(SmallMonth.Problem, SmallMonth.Replan);

    [Fact]
    public void A_dated_event_happens_once_at_its_local_time()
    {
        CalendarEvent[] events = Events(Planned);

        Assert.Equal(
            ["03-22 06:40", "03-22 17:30", "03-29 05:10"], events.Select(one => $"{one.Start!.AsUtc:MM-dd HH:mm}"));
        Assert.All(events, one => Assert.Null(one.RecurrenceRule));
        Assert.Equal("1 <b>Mill</b> Lane", events[0].Location);
        Assert.EndsWith("\nPhone: +1 555 0100", events[0].Description);
        Assert.Single(Events(Planned with { Week = SmallMonth.First.AddDays(9) }));
    }

    [Fact]
    public void A_moved_visit_keeps_its_uid_and_is_withdrawn_from_the_operator_who_had_it()
    {
        string uid = Events(Planned)[2].Uid!;

        CalendarEvent moved = Assert.Single(Events(Replanned), one => one.Uid == uid);
        CalendarEvent[] withdrawn = [.. Events(Replanned with { Operator = "o1" }).Where(one => !one.IsActive)];

        Assert.Equal((30, true, true), (moved.Start!.Day, moved.IsActive, moved.Sequence > 0));
        Assert.Equal(["Visit withdrawn", "Visit withdrawn"], withdrawn.Select(one => one.Summary));
        Assert.Equal(uid, withdrawn[0].Uid);
        Assert.Equal(withdrawn[1].Uid, Assert.Single(Events(Replanned), one => !one.IsActive).Uid);
    }

    [Fact]
    public void An_appointment_keeps_its_id_on_another_date_and_a_missed_one_is_cancelled()
    {
        static Hl7.Fhir.Model.Appointment[] Read(Export export) =>
        [
            .. new FhirJsonDeserializer(new DeserializerSettings().UsingMode(DeserializationMode.Strict))
                .Deserialize<Hl7.Fhir.Model.Bundle>(Encoding.UTF8.GetString(Appointments.Write(export)))
                .Entry.Select(entry => (Hl7.Fhir.Model.Appointment)entry.Resource!),
        ];

        var after = Read(Replanned);

        Assert.Equal(Read(Planned).Select(one => one.Id), after[..3].Select(one => one.Id));
        Assert.Equal(
            ["iris-2 Booked 03-30 07:10 +02", "joan-2 Cancelled "],
            after[2..].Select(one => $"{one.Identifier[0].Value} {one.Status} {one.Start:MM-dd HH:mm zz}"));
    }

    [Fact]
    public void Hours_are_summed_for_each_operator_and_week() => Assert.Equal(
        [
            "o1,Ada,2027-03-22,2027-03-28,1,2,2,1,1,0,0,2,0,10,66.7",
            "o1,Ada,2027-03-29,2027-04-04,0,0,0,0,0,0,0,0,0,10,",
            "o2,Ben,2027-03-22,2027-03-28,0,0,0,0,0,0,0,0,0,,",
            "o2,Ben,2027-03-29,2027-04-04,1,1,1,0.67,0.33,0,0,1,0,,22.2",
        ],
        Lines(Hours.Write(Planned))[1..]);

    [Fact]
    public void Hours_count_waiting_and_a_break_in_the_span_and_overtime_once()
    {
        // Ben leaves at 07:00 and is back at 10:20: 60 of care, 40 on the road, 30 of break and 70 waiting.
        Operator ben = SmallMonth.Problem.Operators[1] with
        {
            Capacity = 85,
            WeeklyCapacity = 70,
            Break = new() { Minutes = 30, Window = new(480, 540) },
        };
        Stop[] stops = [new("p1", 0, 430), new("p2", 0, 580)];
        Tour tour = SmallMonth.Plan.Tours[2] with { Date = null, Break = 480, Stops = stops };

        byte[] hours = Hours.Write(
            new Export(SmallMonth.Problem with { Horizon = null, Operators = [ben] }, new Plan { Tours = [tour] }));

        Assert.Equal("o2,Ben,,,1,1,2,1,0.67,1.17,0.5,3.33,0.5,1.17,44.5", Lines(hours)[1]);
    }

    [Fact]
    public void GeoJSON_has_dates_shifts_and_the_missed_visit()
    {
        JsonArray features = JsonNode.Parse(GeoJsonWriter.Write(Planned))!["features"]!.AsArray();

        JsonNode Of(Index index) => features[index]!["properties"]!;
        Assert.Equal("2027-03-22 1", $"{Of(1)["date"]} {Of(1)["shift"]}");
        Assert.Equal("iris-2 2027-03-29", $"{Of(^2)["visit"]} {Of(^2)["date"]}");
        Assert.Equal("missed 2027-03-29", $"{Of(^1)["kind"]} {Of(^1)["dates"]}");
    }

    [Theory]
    [InlineData(".csv")]
    [InlineData(".xlsx")]
    public async Task A_dated_roster_comes_back_with_its_shifts_ids_locks_and_missed_visits(string extension)
    {
        static string[] Spelt(Plan plan) =>
        [
            .. plan.Tours.SelectMany(tour => tour.Stops, (tour, stop) =>
                $"{tour.Operator} {tour.Date} {tour.Shift} {stop with { Start = Math.Round(stop.Start + 0.1) }}"),
            .. plan.Missed.Select(visit => $"{visit.Visit} {visit.Date}"),
        ];
        var file = new SheetFile("r", await ExportFormat.Of(extension)!.WriteAsync(Planned));

        (Plan read, IReadOnlyList<string> warnings) = new RosterReader(SmallMonth.Problem).Read(file, null);

        Assert.Equal(Spelt(SmallMonth.Plan), Spelt(read));
        Assert.Empty(warnings);
        Assert.Empty(PlanChecker.Check(SmallMonth.Problem, read).BrokenRules);
    }

    [Fact]
    public void A_coordinator_s_roster_needs_dates_and_its_times_tell_the_shifts()
    {
        static Plan Read(string text) => new RosterReader(SmallMonth.Problem).Read(Office.File(text), null).Plan;

        Plan plan = Read("Nurse;Date;Time;Patient;Status;Shift\nAda;22/3/2027;18:30;Joan;;1\n"
            + "Ada;22/3/2027;07:30;Iris\nBen;29/3/2027;07:30;Iris\nAda;29/3/2027;18:30;Joan;Cancelled");

        Assert.Equal([1, 0, 0], plan.Tours.Select(tour => tour.Shift));
        Assert.Equal([new OrderedVisit("p2", 0, new(2027, 3, 29))], plan.Cancelled);
        Assert.Empty(PlanChecker.Check(SmallMonth.Problem, plan).BrokenRules);
        Assert.Contains("not enough", Office.Faults(() => Read("Nurse;Day;Patient\nAda;Mon;Iris"))[0].Message);
        Assert.Contains(
            "is a Monday", Office.Faults(() => Read("Nurse;Date;Day;Patient\nAda;2027-03-22;Tue;Iris"))[0].Message);
    }

    private static CalendarEvent[] Events(Export export) =>
        [.. Ical.Net.Calendar.Load(Encoding.UTF8.GetString(CalendarWriter.Write(export)))!.Events];

    private static string[] Lines(byte[] csv) => Encoding.UTF8.GetString(csv).TrimEnd().Split("\r\n");
}
