using System.Text.Json.Nodes;

namespace Hhc.Dashboard.Tests;

public sealed class AbsenceTests(Chromium chromium, Server server) : DashboardTest(chromium, server)
{
    /// <summary>The district is put where it is just past noon, so no test runs over its midnight.</summary>
    private readonly DateTime now = DateTime.UtcNow;

    private DateOnly Today => DateOnly.FromDateTime(now);

    [Fact]
    public async Task An_operator_falls_ill_and_the_substitutes_day_shows_the_visit_until_it_is_withdrawn()
    {
        await OpenAsync("/operator?id=o1", Daily());
        await FollowAsync("Record an absence");
        await Field("Away from").FillAsync("11");
        await PressAndLeaveAsync("Record");

        await Expect(".covered li").ToContainTextAsync(["Iris usually 18:00, Ada"]);
        await Expect(".covered li > :last-child").ToHaveTextAsync("18:00, Ben New to the patient");
        await Expect(".uncovered li").ToContainTextAsync(["Karl"]);
        await Expect(".uncovered .badge").ToHaveTextAsync("Nobody qualified");
        await Chromium.AssertAccessibleAsync(Page);

        await GoAsync("/patient?id=p3");
        await Expect("#care .unusual").ToContainTextAsync("Today, usually 19:00: Not covered Nobody at work holds");
        await Chromium.AssertAccessibleAsync(Page);
        await GoAsync("/patient?id=p1");
        await Expect("#care .unusual").ToHaveTextAsync("Today, usually 18:00: 18:00, Ben");

        await Page.SetViewportSizeAsync(375, 740);
        await GoAsync($"/day?operator=o2&day={Today:ddd}");
        await Expect(".stops li a").ToHaveTextAsync(["Joan Müller", "Iris"]);
        await FollowAsync("Plan");
        await Expect(".uncovered p").ToContainTextAsync("1 visit");

        await FollowAsync("Absences");
        await Expect(".rows .badge").ToHaveTextAsync(["1 not covered", "Staff"]);
        await Chromium.AssertAccessibleAsync(Page);
        await PressAndLeaveAsync($"Withdraw the absence of Ada, {Today:ddd d MMM} from 11:00");
        await Expect(".empty").ToHaveTextAsync(["Each is as in the standing week.", "Nobody, today or later."]);
    }

    [Fact]
    public async Task A_hospital_stay_that_ends_before_it_begins_is_refused_and_then_cancels_its_visits()
    {
        await OpenAsync("/patient?id=p1", Daily());
        await FollowAsync("Record a hospital stay");
        await Field("First day").FillAsync($"{Today.AddDays(2):O}");
        await Field("Last day, if later").FillAsync($"{Today:O}");
        await Button("Record").ClickAsync();
        await Expect("[data-form=absence] .problem").ToContainTextAsync("Last day, if later: Ends on");

        await Field("Last day, if later").FillAsync($"{Today.AddDays(3):O}");
        await PressAndLeaveAsync("Record");

        await Expect(".cancelled li").ToContainTextAsync(["Iris"]);
        await FollowAsync("Iris");
        await Expect("#care .note").ToContainTextAsync($"Away {Today.AddDays(2):ddd d MMM}");
    }

    /// <summary>Joan is seen at 09:00, Iris at 18:00, and Karl, whom only Ada may serve, at 19:00.</summary>
    private JsonNode Daily()
    {
        JsonNode problem = Street.Problem();
        problem["timeZone"] = $"Etc/GMT{now.Hour - 12:+0;-0}";
        problem["days"] = new JsonArray("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun");
        problem["operators"]![0]!["skill"] = 2;
        problem["patients"]!.AsArray().Add(Street.Patient("p3", "Karl", 5, skill: 2));
        problem = JsonNode.Parse(problem.ToJsonString())!;
        foreach ((JsonNode? patient, int at) in problem["patients"]!.AsArray().Zip([1080, 540, 1140]))
        {
            (patient!["needs"]![0]!["visits"], patient["needs"]![0]!["window"]) = (7, new JsonArray(at, at));
        }

        return problem;
    }
}
