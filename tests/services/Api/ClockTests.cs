using Microsoft.Extensions.Time.Testing;

namespace Hhc.Services.Tests.Api;

public sealed class ClockTests
{
    [Fact]
    public async Task The_services_go_by_the_clock_that_they_are_given()
    {
        var clock = new FakeTimeProvider(new DateTimeOffset(2031, 3, 3, 22, 30, 0, TimeSpan.Zero));
        await using var host = new Embedded { Clock = clock };
        await host.InitializeAsync();
        Live district = await host.DistrictAsync(
            Street.TwoEnds() with { TimeZone = "Europe/Rome" }, """{"when": "interval", "minutes": 60}""");
        async Task<string?> TodayAsync() =>
            (string?)(await district.GetAsync("dates/today/plan")).Success().Json["cover"]!["date"];

        long revision = (await district.AdmitAsync(Street.At("late", 1))).Revision;
        Assert.Equal("2031-03-03", await TodayAsync());
        Assert.False((bool)(await district.GetAsync("status")).Json["upToDate"]!);

        // A minute at a look, so that a timer which is set meanwhile also comes due.
        Answer plan = await district.PlanWhenAsync(one =>
        {
            clock.Advance(TimeSpan.FromMinutes(1));
            return one.Revision == revision;
        });

        Assert.True((DateTimeOffset)plan.Json["publishedAt"]! >= clock.Start.AddHours(1));
        Assert.Equal("2031-03-04", await TodayAsync());
    }
}
