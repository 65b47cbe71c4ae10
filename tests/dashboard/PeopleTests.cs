using System.Text.Json.Nodes;

namespace Hhc.Dashboard.Tests;

public sealed class PeopleTests(Chromium chromium, Server server) : DashboardTest(chromium, server)
{
    [Fact]
    public async Task A_patient_is_admitted_to_the_chosen_recommendation_without_a_pin()
    {
        await OpenAsync("/admit");
        await Field("X").FillAsync("25");
        await Field("Y").FillAsync("0");
        await Field("Visits a week").FillAsync("2");

        // Twice a week, Ada drives 2 × 15 minutes further, and Ben 2 × 65.
        await Expect("[data-show=travel]").ToHaveTextAsync(["+60 min", "+260 min"]);
        await Expect("[data-show=operator]").ToHaveTextAsync(["Ada", "Ben"]);
        await Page.GetByRole(AriaRole.Radio, new() { Name = "Ben" }).CheckAsync();
        await Chromium.AssertAccessibleAsync(Page);
        await Field("Name").FillAsync("Karl");
        await Field("Patient id").FillAsync("p3");
        await PressAndLeaveAsync("Admit");

        await Expect("#care h2").ToHaveTextAsync("With Ben");
        await Expect("#notice").ToHaveTextAsync("The patient is admitted.");
        Assert.Null((await GetAsync("patients/p3"))["operator"]);
    }

    [Fact]
    public async Task A_click_on_the_map_gives_the_coordinates_there_and_recommendations()
    {
        await OpenAsync("/admit", Street.OnTheGlobe());
        await ClickOnAsync("Joan");

        Assert.Equal(51.48, await Field("Latitude").EvaluateAsync<double>("field => field.valueAsNumber"), 3);
        Assert.Equal(0.02, await Field("Longitude").EvaluateAsync<double>("field => field.valueAsNumber"), 3);
        await Expect("[data-show=operator]").ToHaveTextAsync(["Ben", "Ada"]);
    }

    [Fact]
    public async Task With_a_matrix_a_click_takes_the_nearest_known_place()
    {
        JsonNode problem = Street.OnTheGlobe();
        problem["travel"] = JsonNode.Parse("""
            {"kind": "matrix", "places": ["center", "o1", "o2", "p1", "p2"],
             "minutes": [[0,9,9,9,9], [9,0,9,1,9], [9,9,0,9,1], [9,1,9,0,9], [9,9,1,9,0]]}
            """);
        await OpenAsync("/admit", problem);
        await ClickOnAsync("Joan");

        await Assertions.Expect(Field("Place in the travel matrix")).ToHaveValueAsync("p2");
        await Expect("[data-show=travel]").ToHaveTextAsync(["+0 min", "+17 min"]);
    }

    [Fact]
    public async Task A_refusal_gives_its_reason_and_a_taken_id_replaces_nobody()
    {
        await OpenAsync("/admit");
        await Field("Patient id").FillAsync("p1");
        await Field("X").FillAsync("25");
        await Field("Y").FillAsync("0");
        await Field("Skill level").FillAsync("3");
        await Expect(".options > p").ToContainTextAsync("Nobody can take this patient");

        await Button("Admit as unassigned").ClickAsync();
        await Expect(".problem").ToHaveTextAsync("Patient id: Someone already has this id.");
        Assert.Equal("Iris", (string?)(await GetAsync("patients/p1"))["name"]);

        await Field("Patient id").FillAsync("p3");
        await PressAndLeaveAsync("Admit as unassigned");
        await Expect("#care .badge").ToHaveTextAsync("Skill not on staff");
    }

    [Fact]
    public async Task A_patient_is_found_moved_pinned_and_discharged()
    {
        await OpenAsync("/patients");
        await Field("Find by name or id").FillAsync("muller JO");
        await Expect("tbody th a").ToHaveTextAsync(["Joan Müller"]);
        Assert.EndsWith("/patients", Page.Url, StringComparison.Ordinal);
        await FollowAsync("Joan Müller");

        await Button("Move…").ClickAsync();
        await Expect("[data-show=operator]").ToHaveTextAsync(["Ada"]);
        await PressAndLeaveAsync("Move");
        await Expect("#care h2").ToHaveTextAsync("With Ada");

        await PressAndLeaveAsync("Pin to this carer");
        await Expect("#care .badge").ToHaveTextAsync("Pinned");
        Assert.Equal("o1", (string?)(await GetAsync("patients/p2"))["operator"]);
        await PressAndLeaveAsync("Unpin");
        Assert.Null((await GetAsync("patients/p2"))["operator"]);

        await Button("Discharge…").ClickAsync();
        await PressAndLeaveAsync("Discharge");
        await Expect("tbody th a").ToHaveTextAsync(["Iris"]);
        Assert.Equal(404, await GoAsync("/patient?id=p2"));
    }

    [Fact]
    public async Task An_edit_names_a_bad_field_and_then_changes_only_what_was_touched()
    {
        JsonNode problem = Street.Problem();
        problem["patients"]![0]!["needs"]![0]!["window"] = new JsonArray(500.5, 700);
        await OpenAsync("/patient?id=p1", problem);
        await Field("Visits a week").FillAsync("1");
        await Button("+ Add another need").ClickAsync();
        await Page.GetByText("Days and times").Last.ClickAsync();
        await Field("Mon").Last.UncheckAsync();
        await Field("Start between, from").Last.FillAsync("14.30");
        await Field("Start between, until").Last.FillAsync("9");

        await Button("Save changes").ClickAsync();
        await Expect("[data-form=edit] .problem").ToContainTextAsync("Start between: ");
        await Expect(".need:last-child [aria-invalid]").ToHaveCountAsync(2);

        await Field("Start between, until").Last.FillAsync("15");
        await PressAndLeaveAsync("Save changes");
        await Expect("#care li").ToContainTextAsync(["Monday", "14:30"]);
        Assert.Equal(500.5, (double)(await GetAsync("patients/p1"))["needs"]![0]!["window"]![0]!);
    }

    [Fact]
    public async Task A_stale_form_does_not_undo_a_colleagues_change()
    {
        await OpenAsync("/patient?id=p1");
        await PutAsync("patients/p1", Street.Patient("p1", "Iris", 15));

        await Field("Name").FillAsync("Iris Lee");
        await Button("Save changes").ClickAsync();

        await Expect("[data-form=edit] .problem").ToContainTextAsync("Someone else changed this");
        Assert.Equal(15, (double)(await GetAsync("patients/p1"))["location"]!["x"]!);
    }

    [Fact]
    public async Task Staff_are_added_edited_and_removed()
    {
        await OpenAsync("/staff");
        await FollowAsync("Add a staff member");
        await Field("Name").FillAsync("Cleo");
        await Field("Staff id").FillAsync("o3");
        await Field("Tue").UncheckAsync();
        await Field("Shift between, until").FillAsync("13:00");
        await PressAndLeaveAsync("Add to the staff");
        await Expect("tbody tr:last-child td:nth-child(3)").ToHaveTextAsync("Mon 08:00–13:00, at most 7 h");

        await FollowAsync("Ada");
        await Field("Minutes of work a day").FillAsync("400");
        await PressAndLeaveAsync("Save changes");
        await FollowAsync("Ben");
        await Button("Remove…").ClickAsync();
        await PressAndLeaveAsync("Remove");

        // Ada now drives 180 minutes and cares for 60, of 400.
        await Expect("tbody th").ToHaveTextAsync(["Ada", "Cleo"]);
        await Expect(".utilization").ToHaveTextAsync(["60%", "0%"]);
    }

    private async Task ClickOnAsync(string name)
    {
        float[] point = await Page.Locator(".patients path", new() { HasText = name })
            .EvaluateAsync<float[]>("path => [path.getBoundingClientRect().x, path.getBoundingClientRect().y]");
        await Page.Mouse.ClickAsync(point[0], point[1]);
    }
}
