using System.Text.Json.Nodes;
using Hhc.Maps.Synthetic;

namespace Hhc.Dashboard.Tests;

public sealed class OfficeTests(Chromium chromium, Server server) : DayTest(chromium, server)
{
    [Theory]
    [InlineData(1280)]
    [InlineData(375)]
    public async Task A_district_is_set_up_from_nothing_staffed_given_a_patient_and_deleted(int width)
    {
        await Page.SetViewportSizeAsync(width, 800);
        await Page.GotoAsync($"{Server.Address}/new");
        await SignInAsync(Server.Key);
        await Field("Name").FillAsync(District.ToUpperInvariant());
        await Field("Time zone").FillAsync((string)Day()["timeZone"]!);
        await Field("Latitude").FillAsync("51.48");
        await Field("Longitude").FillAsync("0");
        await PressAndLeaveAsync("Set up");

        await FollowAsync("Add a staff member");
        await Field("Name").FillAsync("Cleo");
        await Button("+ Add another shift").ClickAsync();
        await Field("From").Last.FillAsync("18");
        await Field("Until").Last.FillAsync("21.30");
        await Field("Most hours a week").FillAsync("37.5");
        await PressAndLeaveAsync("Add to the staff");
        JsonNode cleo = (await GetAsync("operators"))["operators"]![0]!;
        Assert.Equal((2, 2250), (cleo["shifts"]!.AsArray().Count, (int)cleo["weeklyCapacity"]!));

        await GoAsync("/admit");
        await Field("Name").FillAsync("Karl");
        await Field("Address").FillAsync("1 Long Street");
        await Expect(".address").ToContainTextAsync("Addresses cannot be looked up here");
        await Field("Care starts").FillAsync($"{Today.AddDays(1):O}");
        await Page.GetByText("Days and times").ClickAsync();
        await Field("Start between, from").FillAsync("19");
        await Field("Latitude").FillAsync("51.49");
        await Field("Longitude").FillAsync("0");
        await Expect("[data-show=days]").ToContainTextAsync("19:00");
        await PressAndLeaveAsync("Admit");
        await Expect(".calendar").ToContainTextAsync("Cleo");

        await FollowAsync("History");
        await Expect("#audit td:last-child").ToContainTextAsync(["Admitted Karl", "Added Cleo", "Set up"]);
        await FollowAsync("Settings");
        await Page.GetByLabel("to confirm").FillAsync(District);
        await PressAndLeaveAsync("Delete the district");
        await Expect($"a[href='/districts/{District}']").ToHaveCountAsync(0);
        Assert.Equal(404, await GoAsync(""));
    }

    [Fact]
    public async Task With_a_map_a_patient_is_admitted_by_an_address_that_was_in_doubt()
    {
        await using Server own = Server = new Server();
        string map = Path.Combine(own.Folder, "town.osm.pbf");
        new SyntheticTown(12).Save(map);
        (own.Settings["HHC_MAP"], own.Settings["HHC_MAP_CACHE"]) = (map, own.Folder);
        await own.InitializeAsync();
        await Page.GotoAsync($"{Server.Address}/new");
        await SignInAsync(Server.Key);
        await Field("Name").FillAsync(District);
        await Field("Address of the office").FillAsync("202 Elm Street, Westbank");
        await Expect(".address").ToContainTextAsync("Found on the map");
        await PressAndLeaveAsync("Set up");
        await PutAsync("operators/o1", new { name = "Ada", capacity = 400 });

        await GoAsync("/admit");
        await Field("Address").FillAsync("302 Elm St");
        await Page.Locator(".address button", new() { HasText = "Eastbank" }).ClickAsync();
        await Expect("[data-show=operator]").ToHaveTextAsync(["Ada"]);
        await PressAndLeaveAsync("Admit");

        await Expect(".calendar").ToContainTextAsync("Ada");
        Assert.Contains("Eastbank", (string?)(await GetAsync("patients"))["patients"]![0]!["address"]);
    }

    [Fact]
    public async Task A_daily_patient_is_offered_a_carer_with_a_colleague_for_their_days_off()
    {
        JsonNode problem = Day();
        problem["operators"]![0]!["days"] = new JsonArray("Mon", "Tue", "Wed", "Thu", "Fri");
        await OpenAsync("/admit", problem);
        await Field("Visits a week").FillAsync("7");
        await Field("X").FillAsync("5");
        await Field("Y").FillAsync("0");

        ILocator ada =
            Page.Locator(".options label", new() { Has = Page.Locator("strong", new() { HasText = "Ada" }) });
        await Assertions.Expect(ada).ToContainTextAsync("with Ben");
        await ada.ClickAsync();
        await PressAndLeaveAsync("Admit");

        await Expect(".calendar").ToContainTextAsync("Ada");
        await Expect(".calendar").ToContainTextAsync("Ben");
        await Expect(".calendar .uncovered").ToHaveCountAsync(0);
    }

    [Fact]
    public async Task Settings_put_a_standing_week_on_dates_and_are_undone()
    {
        await OpenAsync("/settings");
        await Page.Locator("[name=weeks]").SelectOptionAsync("2");
        await PressAndLeaveAsync("Save settings");
        await Expect(".tabs").ToContainTextAsync("Today");
        Assert.Equal(2, (int)(await Server.CallAsync(HttpMethod.Get, District))["horizon"]!["weeks"]!);

        await UndoAsync();

        await FollowAsync("Plan");
        await Expect(".figures .value").ToContainTextAsync(["2", "0", "1 h 20 min"]);
    }

    [Fact]
    public async Task A_discharge_is_undone_with_the_patients_carer_and_absence()
    {
        await OpenAsync("/patient?id=p1");
        await PutAsync("patients/p1/absences/2099-03-02", new { });
        await Server.ChangeAsync(HttpMethod.Post, $"{District}/patients/p1/move", new { @operator = "o2" });
        await GoAsync("/patient?id=p1");
        await Button("Discharge…").ClickAsync();
        await PressAndLeaveAsync("Discharge");

        await UndoAsync();

        await Expect("tbody tr:has-text('Iris') .carer").ToHaveTextAsync("Ben");
        Assert.Single((await GetAsync("absences"))["absences"]!.AsArray());
    }
}
