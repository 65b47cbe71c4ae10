using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Hhc.Dashboard.Tests;

public sealed class PlanTests(Chromium chromium, Server server) : DashboardTest(chromium, server)
{
    [Fact]
    public async Task The_overview_follows_each_district_and_says_when_its_plan_is_behind()
    {
        JsonNode problem = Street.Problem();
        problem["replan"] = new JsonObject { ["when"] = "batch", ["size"] = 5 };
        await OpenAsync(problem: problem);
        await FollowAsync("Districts");
        string card = $".districts li:has(a[href$='{District}'])";

        // Each operator works 2 × (20 + 30) of 1,000 minutes.
        await Expect($"{card} dd").ToHaveTextAsync(["0", "10%", "1 h 20 min"]);
        await Expect($"{card} .badge").ToHaveTextAsync("Up to date");

        await Server.CallAsync(HttpMethod.Put, $"{District}/patients/p3", Street.Patient("p3", "Karl", 20));
        await Expect($"{card} .badge").ToHaveTextAsync("1 change waiting");
    }

    [Fact]
    public async Task A_district_updates_live_and_keeps_what_the_map_shows()
    {
        await OpenAsync();
        await Button("Tue").ClickAsync();
        await Field("Carer shown").SelectOptionAsync("o1");
        await Field("Zoom in").ClickAsync();
        string? view = await Page.Locator(".drawing").GetAttributeAsync("viewBox");

        await PutAsync("patients/p3", Street.Patient("p3", "Karl", 20));
        await PutAsync("patients/p4", Street.Patient("p4", "Lena", 30, skill: 3));

        await Expect(".unassigned li > span").ToContainTextAsync(["Lena", "Skill not on staff", "3"]);
        await Expect(".figures .value").ToHaveTextAsync(["3", "1", "2 h", "20%"]);
        await Expect(".feed .changes li").ToHaveTextAsync(["Lena is unassigned", "Karl joins Ada on Mon, Tue"]);
        await Expect(".tours g:not(.off)").ToHaveAttributeAsync("data-tours", "0:Tue");
        await Expect(".drawing").ToHaveAttributeAsync("viewBox", view!);
        await Assertions.Expect(Field("Zoom in")).ToBeFocusedAsync();
    }

    [Fact]
    public async Task A_replan_shows_the_travel_saved_and_who_moves_before_it_is_applied()
    {
        await OpenAsync();
        await Server.ChangeAsync(HttpMethod.Post, $"{District}/patients/p1/move", new { @operator = "o2" });
        await PreviewAsync();

        // Ben drives 2 × 180 minutes, where the two together need 80.
        await Expect(".figures > :first-child .value").ToHaveTextAsync("4 h 40 min");
        await Expect("#preview .changes li").ToHaveTextAsync("Iris moves from Ben to Ada, on Mon, Tue");
        Assert.Equal(360, (double)(await GetAsync("plan"))["summary"]!["travel"]!);
        await Chromium.AssertAccessibleAsync(Page);

        await PressAndLeaveAsync("Apply this plan");
        await Expect(".figures .value").ToHaveTextAsync(["2", "0", "1 h 20 min", "10%"]);
    }

    [Fact]
    public async Task A_preview_overtaken_by_an_admission_says_so_and_can_still_be_applied()
    {
        await OpenAsync();
        await Server.ChangeAsync(HttpMethod.Post, $"{District}/patients/p1/move", new { @operator = "o2" });
        await PreviewAsync();

        await PutAsync("patients/p3", Street.Patient("p3", "Karl", 95));

        await Expect("#preview .note").ToContainTextAsync("has changed since");
        await PressAndLeaveAsync("Apply this plan");

        // Karl lies on Ben's way to Joan.
        await Expect(".figures .value").ToContainTextAsync(["3", "0", "1 h 20 min"]);
    }

    [Fact]
    public async Task An_operator_reads_the_day_on_a_phone_and_reports_it_and_learning_shows_it()
    {
        await OpenAsync("/learning");
        await Expect(".blank h2").ToHaveTextAsync("Nothing learned yet");
        await Server.CallAsync(HttpMethod.Post, $"{District}/tours", JsonNode.Parse("""
            {"id": "first", "operator": "o1", "date": "2026-03-02", "stops": [{"patient": "p1"}], "travelMinutes": 20}
            """));
        await Expect(".blank h2").ToHaveTextAsync("Learning has begun, from 1 round");
        await Page.SetViewportSizeAsync(375, 740);
        await Page.AddInitScriptAsync(
            "Date = class extends Date { constructor(...at) { super(...(at.length ? at : ['2026-03-03T12:00'])); } }");
        await GoAsync("/day?operator=o1");

        await Expect("h1").ToHaveTextAsync("Ada, Tuesday");
        await Expect(".stops time").ToHaveTextAsync(["08:00", "08:10", "08:50"]);
        await LoadedAsync();
        await Field("Minutes on the road").FillAsync("25");
        await Button("Send report").ClickAsync();
        await Expect("#report").ToContainTextAsync("The round of 2026-03-03 is reported");

        // The map and the first tour both said 20 minutes, which is a fifth short of 25.
        await FollowAsync("Learning");
        await Expect(".figures .value").ToHaveTextAsync(["2", "25 min", "20%", "20%"]);
        await Expect(".chart .series circle").ToHaveCountAsync(2);
        await Chromium.AssertAccessibleAsync(Page);
    }

    [Fact]
    public async Task Odd_tours_are_shown_and_can_be_corrected_or_withdrawn()
    {
        await OpenAsync("/learning");
        await Server.CallAsync(HttpMethod.Post, $"{District}/tours", JsonNode.Parse("""
            [{"id": "typed", "operator": "o1", "stops": [{"patient": "p1"}], "travelMinutes": 200},
             {"id": "<b>a/b", "operator": "o1", "stops": [{"patient": "p1"}], "travelMinutes": 300}]
            """));
        await Expect("[aria-labelledby=odd] strong").ToHaveTextAsync(["<b>a/b", "typed"]);
        await Chromium.AssertAccessibleAsync(Page);

        await Button("Withdraw round <b>a/b").ClickAsync();
        await Expect("[aria-labelledby=odd] strong").ToHaveTextAsync(["typed"]);
        await LoadedAsync();
        await Field("Minutes on the road").FillAsync("20");
        await Button("Correct round typed").ClickAsync();

        await Expect(".blank h2").ToHaveTextAsync("Learning has begun, from 1 round");
        await Expect("[aria-labelledby=odd]").ToHaveCountAsync(0);
    }

    [Fact]
    public async Task A_report_holds_the_visits_made_in_the_order_driven_and_counts_once()
    {
        JsonNode problem = Street.Problem();
        problem["operators"]!.AsArray().RemoveAt(1);
        problem["patients"]!.AsArray().Add(Street.Patient("p3", "Karl", 50));
        await OpenAsync("/day?operator=o1&day=Mon", problem);
        string[] planned = await Page.Locator("#report li input")
            .EvaluateAllAsync<string[]>("stops => stops.map(stop => stop.value)");

        await Page.Locator("#report li input").First.UncheckAsync();
        await Page.Locator("#report li button").Last.ClickAsync();
        await Field("Minutes on the road").FillAsync("200");
        IRequest sent = await Page.RunAndWaitForRequestAsync(() => Button("Send report").ClickAsync(), "**/tours");

        JsonArray stops = JsonNode.Parse(sent.PostData!)!["stops"]!.AsArray();
        Assert.Equal([planned[2], planned[1]], stops.Select(stop => (string?)stop!["patient"]));
        await Expect("#report").ToContainTextAsync("Thank you");

        await Page.ReloadAsync();
        await Field("Minutes on the road").FillAsync("210");
        await Button("Send report").ClickAsync();
        await Expect("#report .problem").ToContainTextAsync("already reported");
    }

    [Fact]
    public async Task A_day_of_fourteen_visits_prints_on_one_page_with_positions_and_room_for_the_minutes_driven()
    {
        JsonNode problem = Street.OnTheGlobe();
        JsonNode iris = problem["patients"]![0]!;
        for (int number = 3; number <= 15; number++)
        {
            JsonNode neighbour = iris.DeepClone();
            (neighbour["id"], neighbour["operator"], iris["operator"]) = ($"p{number}", "o1", "o1");
            problem["patients"]!.AsArray().Add(neighbour);
        }

        await OpenAsync("/day?operator=o1&day=Mon", problem);
        await Expect(".position[href^='geo:51.48,-0.02']").ToHaveCountAsync(14);
        await Page.EmulateMediaAsync(new() { Media = Media.Print });

        await Expect(".on-paper").ToBeVisibleAsync();
        await Expect("#report").ToBeHiddenAsync();
        string pdf = Encoding.Latin1.GetString(await Page.PdfAsync(new() { Format = "A4" }));
        Assert.Equal(1, Regex.Count(pdf, @"/Type\s*/Page\b"));
    }

    private async Task PreviewAsync()
    {
        await FollowAsync("Replan");
        await Page.GetByLabel("Patients may change carer").CheckAsync();
        await Page.GetByLabel("Search for").SelectOptionAsync("1");
        await PressAndLeaveAsync("Preview");
    }
}
