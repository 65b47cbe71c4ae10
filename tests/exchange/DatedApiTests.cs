using Ical.Net.CalendarComponents;

namespace Hhc.Exchange.Tests;

/// <summary>A dated district that is made from a workbook, gets orders, and gives calendars and hours.</summary>
public sealed class DatedApiTests(Agency agency) : IClassFixture<Agency>
{
    [Fact]
    public async Task A_single_visit_reaches_the_calendar_and_leaves_it_when_it_is_cancelled()
    {
        DateOnly date = DateOnly.FromDateTime(DateTime.UtcNow).AddDays(5);
        var problem = new Problem
        {
            TimeZone = "UTC",
            Horizon = new() { Weeks = 3 },
            Days = Enum.GetValues<Weekday>(),
            Center = Location.At(45, 9),
            Operators = [new() { Id = "n1", Capacity = 480 }],
            Patients = [],
        };
        string order = FhirFeed.Request("r1", occurrence: $"'occurrenceDateTime': '{date:O}T10:00:00Z',");
        async Task<CalendarEvent> EventAsync() => Assert.Single(
            Ical.Net.Calendar.Load(await agency.SendAsync(200, "GET dated/plan.ics?operator=n1"))!.Events);

        await agency.PlanAfterAsync(
            "POST dated/sheets", new ByteArrayContent(await Exporter.WriteProblemAsync(".xlsx", problem)));
        JsonNode plan = await agency.PlanAfterAsync(
            "POST dated/fhir", Office.Bundle(FhirFeed.Person(), order).Replace('\'', '"'));
        CalendarEvent booked = await EventAsync();
        string hours = await agency.SendAsync(200, "GET dated/plan.hours.csv");
        await agency.PlanAfterAsync($"POST dated/visits/{plan["tours"]![0]!["stops"]![0]!["visit"]}/cancel");
        CalendarEvent cancelled = await EventAsync();

        Assert.Equal(date.ToDateTime(new(10, 0)), booked.Start!.AsUtc);
        Assert.Contains(",1,1,1,0.75,", hours);
        Assert.Equal((booked.Uid, "CANCELLED"), (cancelled.Uid, cancelled.Status));
        Assert.True(cancelled.Sequence > booked.Sequence);
    }
}
