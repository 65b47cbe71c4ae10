using System.Text.Json.Nodes;

namespace Hhc.Dashboard.Tests;

public sealed class CareRuleTests(Chromium chromium, Server server) : DashboardTest(chromium, server)
{
    private const string EveryField = """
        {"id": "p1", "name": "Iris", "location": {"x": 10, "y": 0}, "visitsPerDay": 2, "prefers": ["o1"],
         "continuity": "need", "maxOperators": 2,
         "needs": [
           {"skill": 1, "visits": 2, "minutes": 10, "window": ["18:00", "19:00"], "request": "order-1"},
           {"skill": 1, "visits": 2, "minutes": 30, "window": ["08:00", "08:30"], "maxLateness": 90,
            "request": "order-2"},
           {"skill": 1, "visits": 2, "minutes": 30, "with": 1, "qualifications": ["hoist"], "operator": "o2"},
           {"skill": 1, "visits": 2, "minutes": 15, "after": 1, "gap": [300, null]}]}
        """;

    [Fact]
    public async Task A_patient_for_two_carers_is_admitted_with_a_team_and_one_need_is_moved()
    {
        JsonNode problem = Street.Problem();
        problem["operators"]!.AsArray().Add(JsonNode.Parse("""{"id": "o3", "name": "Cleo", "capacity": 500}"""));
        await OpenAsync("/admit", problem);
        await Field("Patient id").FillAsync("p3");
        await Field("Visits a week").FillAsync("2");
        await Button("+ Add another need").ClickAsync();
        await Page.GetByText("Second carer or follow-up").Last.ClickAsync();
        await Page.Locator(".need:last-child .link select").SelectOptionAsync("with");
        await Page.GetByText("Wishes and continuity").ClickAsync();
        await Page.Locator("[data-key=refuses]").GetByLabel("Ben").CheckAsync();
        await Field("X").FillAsync("20");
        await Field("Y").FillAsync("0");

        await Expect("[data-show=days]").ToContainTextAsync(["Mon, Tue, with", "Mon, Tue, with"]);
        await Page.Locator(".options label:has([data-show=operator]:text-is('Ada')) input").CheckAsync();
        await Chromium.AssertAccessibleAsync(Page);
        await PressAndLeaveAsync("Admit");
        await Expect("#care h2").ToHaveTextAsync("With Ada and Cleo");

        await Button("Move one need…").ClickAsync();
        await Page.GetByLabel("Move it to").SelectOptionAsync("o2");
        await Button("Move the need").ClickAsync();
        await Expect("#hand-over .problem").ToContainTextAsync("refuses");
        await Page.GetByLabel("Move it to").SelectOptionAsync("o3");
        await PressAndLeaveAsync("Move the need");
        await Expect("#care h2").ToHaveTextAsync("With Cleo and Ada");
    }

    [Fact]
    public async Task Saving_keeps_every_rule_and_links_follow_their_need_when_an_earlier_one_is_removed()
    {
        await Page.SetViewportSizeAsync(375, 740);
        await OpenAsync("/patient?id=p1", WithEveryRule());
        JsonNode expected = await GetAsync("patients/p1");
        await Chromium.AssertAccessibleAsync(Page);

        await Button("Remove need").First.ClickAsync();
        await Field("Most minutes from that visit’s start").Last.FillAsync("400");
        await PressAndLeaveAsync("Save changes");

        JsonArray needs = expected["needs"]!.AsArray();
        needs.RemoveAt(0);
        (needs[1]!["with"], needs[2]!["after"], needs[2]!["gap"]![1]) = (0, 0, 400);
        Assert.Equal(expected.ToJsonString(), (await GetAsync("patients/p1")).ToJsonString());
    }

    [Fact]
    public async Task An_operators_break_is_set_shown_beside_lateness_and_the_second_carer_and_taken_away()
    {
        await OpenAsync("/operator?id=o1", WithEveryRule());
        await Page.GetByText("Break", new() { Exact = true }).ClickAsync();
        await Field("Minutes of break").FillAsync("30");
        await Field("Break starts between, from").FillAsync("12");
        await Field("Break starts between, until").FillAsync("12");
        await Page.GetByText("Qualifications, overtime and cost").ClickAsync();
        await Field("Qualifications held").FillAsync("insulin, wound care,");
        await Field("Overtime minutes a day").FillAsync("45");
        await Chromium.AssertAccessibleAsync(Page);
        await PressAndLeaveAsync("Save changes");

        // Ben drives 90 minutes from 08:00, and the window closed at 08:30.
        await GoAsync("/day?operator=o1&day=Mon");
        await Expect(".stops .rest").ToContainTextAsync("12:00");
        await Expect(".stops .late").ToHaveTextAsync("1 h late");
        await Expect(".stops .joint").ToHaveTextAsync("with Ben");
        await Chromium.AssertAccessibleAsync(Page);

        await GoAsync("/operator?id=o1");
        await Field("Minutes of break").ClearAsync();
        await Field("Break starts between, from").ClearAsync();
        await Field("Break starts between, until").ClearAsync();
        await PressAndLeaveAsync("Save changes");
        JsonNode op = await GetAsync("operators/o1");
        Assert.Equal("""["insulin","wound care"] 45""", $"{op["qualifications"]!.ToJsonString()} {op["overtime"]}");
        Assert.Null(op["break"]);
    }

    [Fact]
    public async Task A_patient_is_erased()
    {
        await OpenAsync("/patient?id=p2");

        await Button("Erase…").ClickAsync();
        await PressAndLeaveAsync("Erase");

        await Expect("tbody th a").ToHaveTextAsync(["Iris"]);
        await Server.CallAsync(HttpMethod.Get, $"{District}/erasures/2?wait=120");
        Assert.DoesNotContain("\"p2\"", (await GetAsync("plans")).ToJsonString());
    }

    private static JsonNode WithEveryRule()
    {
        JsonNode problem = Street.Problem();
        problem["operators"]![1]!["qualifications"] = new JsonArray("hoist");
        problem["patients"]![0] = JsonNode.Parse(EveryField);
        return problem;
    }
}
