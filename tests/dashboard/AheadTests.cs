using System.Text.Json.Nodes;

namespace Hhc.Dashboard.Tests;

public sealed class AheadTests(Chromium chromium, Server server) : DayTest(chromium, server)
{
    /// <summary>Without Ada, Ben drives 90 minutes to Iris and back on both days, past Joan.</summary>
    [Fact]
    public async Task A_viewer_sees_a_leaver_beside_today()
    {
        await OpenAsync("/what-if", key: Server.ReadKey);
        await Expect(".demand tbody td:last-child").ToHaveTextAsync("3 of 33");

        await Page.Locator("[name=without]").SelectOptionAsync("o1");
        await PressAndLeaveAsync("Compare");

        await Expect("#comparison .demand tbody td:last-child").ToHaveTextAsync(["3 of 33", "8 of 17"]);
        await Expect("#comparison .figures").ToContainTextAsync("today 1 h 20 min");
        await Chromium.AssertAccessibleAsync(Page);
    }

    [Fact]
    public async Task A_neighbour_is_borrowed_for_a_visit_and_then_takes_the_patient_over()
    {
        await using Server own = Server = new Server();
        await own.InitializeAsync();
        JsonNode south = Day();
        (south["patients"], south["operators"]![1]!["skill"]) = (new JsonArray(), 3);
        await own.ChangeAsync(HttpMethod.Put, "south", south);
        await OpenAsync(problem: Day(Daily("p3", "Karl", 80, 15, 16, skill: 3)));

        await GoAsync($"/visit?id={(await VisitAsync("p3", 1))["id"]}");
        await FollowAsync("Ask a neighbour");
        await Expect(".offer").ToContainTextAsync("Ben of south");
        await Chromium.AssertAccessibleAsync(Page);
        await PressAndLeaveAsync("Borrow for the day");
        await GetAsync($"operators/o2.south.{Today.AddDays(1):O}");

        await GoAsync("/patient?id=p3");
        await FollowAsync("Ask a neighbour");
        await PressAndLeaveAsync("Transfer");

        Assert.EndsWith("/districts/south/patient?id=p3", Page.Url);
        Assert.Equal($"{Today:O}", (string?)(await GetAsync("patients/p3"))["ends"]);
    }

    [Fact]
    public async Task An_offered_handover_is_accepted_with_one_press()
    {
        await OpenAsync();
        await Server.ChangeAsync(HttpMethod.Post, $"{District}/patients/p1/move", new { @operator = "o2" });
        await GoAsync("/replan");
        await Expect(".offer").ToContainTextAsync("Iris from Ben to Ada");

        await PressAndLeaveAsync("Accept");

        Assert.Equal(80, (double)(await GetAsync("plan?revision=3"))["summary"]!["travel"]!);
    }
}
