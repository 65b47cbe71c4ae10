using System.Text.Json.Nodes;

namespace Hhc.Dashboard.Tests;

public sealed class BoardTests(Chromium chromium, Server server) : DayTest(chromium, server)
{
    [Fact]
    public async Task A_dragged_visit_shows_its_cost_before_the_drop_and_is_undone()
    {
        await OpenAsync(problem: Day());
        string before = await PlaceAsync("p1");
        LocatorBoundingBoxResult from = (await Round("Ada").BoundingBoxAsync())!;

        await Page.Mouse.MoveAsync(from.X + 20, from.Y + 20);
        await Page.Mouse.DownAsync();
        await Page.Mouse.MoveAsync(from.X + 20, from.Y + 74, new() { Steps = 3 });

        // Ada no longer drives 2 × 10 minutes, and Ben drives 2 × 80 further.
        await Expect("#drop-tip").ToContainTextAsync(", Ben · 2 h 20 min more travel");
        Assert.Equal(before, await PlaceAsync("p1"));
        await Page.Mouse.UpAsync();
        await Assertions.Expect(Round("Ben")).ToContainTextAsync(["Iris", "Joan"]);
        await Expect(".visit.locked").ToContainTextAsync("Iris");
        await UndoAsync();
        await Assertions.Expect(Round("Ada")).ToContainTextAsync(["Iris"]);
        Assert.Equal(before, await PlaceAsync("p1"));
    }

    [Fact]
    public async Task Keys_move_a_visit_and_a_rule_is_overridden_only_on_purpose()
    {
        await OpenAsync(problem: Day());
        await Round("Ben").FocusAsync();

        await PressAsync(" ", "Shift+ArrowRight");
        await Expect("#drop-tip").ToContainTextAsync("Outside the agreed times");
        await PressAsync("Enter");
        await Expect("#panel .verdict").ToContainTextAsync("Breaks a rule · Today 14:30, Ben");
        Assert.Equal("o2 840 planned", await PlaceAsync("p2"));
        await Button("Move anyway").ClickAsync();

        await Expect("#notice").ToHaveTextAsync("The visit to Joan Müller is now Today 14:30, Ben.");
        Assert.Equal("o2 870 planned", await PlaceAsync("p2"));
        await Assertions.Expect(Round("Ben")).ToBeFocusedAsync();
    }

    [Fact]
    public async Task In_the_week_a_visit_is_dragged_to_another_date_and_carer()
    {
        JsonNode problem = Day();
        DateOnly monday = Today.AddDays(7 - (Today.DayNumber % 7));
        problem["patients"]![0]!["needs"] = JsonNode.Parse("""[{"visits": 1, "minutes": 30, "days": ["Wed"]}]""");
        await OpenAsync($"/week?date={monday:O}", problem);

        await Page.Locator("a.visit", new() { HasText = "Iris" })
            .DragToAsync(Page.Locator($"[data-operator=o2][data-date='{monday.AddDays(3):O}']"));
        await Expect("#panel .verdict").ToContainTextAsync("Not on the agreed days");
        await Button("Move anyway").ClickAsync();

        await Expect($"[data-operator=o2][data-date='{monday.AddDays(3):O}'] .locked").ToContainTextAsync("Iris");
    }

    [Fact]
    public async Task On_a_phone_a_visit_is_locked_cancelled_restored_and_moved_from_its_panel()
    {
        await Page.SetViewportSizeAsync(375, 740);
        await OpenAsync(problem: Day());
        foreach ((string button, string shown) in new[]
        {
            ("Lock here", "locked"), ("Cancel this visit", "cancelled"), ("Restore this visit", "planned"),
        })
        {
            await Page.Locator("a.visit", new() { HasText = "Iris" }).ClickAsync();
            await Button(button).ClickAsync();
            await Expect($"a.visit.{shown}:has-text('Iris')").ToBeVisibleAsync();
        }

        await Round("Ada").ClickAsync();
        await Expect("#panel .facts").ToContainTextAsync("10 Long Street");
        await Page.Locator("[data-way]", new() { HasText = "Ben" }).ClickAsync();
        await Expect("#panel .verdict").ToContainTextAsync("Fits");
        await Chromium.AssertAccessibleAsync(Page);
        await Button("Move").ClickAsync();
        await Assertions.Expect(Round("Ben")).ToHaveCountAsync(2);
    }

    [Fact]
    public async Task The_second_of_two_coordinators_is_shown_the_firsts_change_and_undoes_nothing_of_theirs()
    {
        await OpenAsync(problem: Day());
        await Round("Ada").ClickAsync();
        await Page.Locator("#panel [name=start]").FillAsync("12:30");
        await Expect("#panel .verdict").ToContainTextAsync("Fits");
        await ChangeVisitAsync("p1", "move", new { start = "12:00" });

        await Button("Move").ClickAsync();

        await Expect("#panel .note").ToContainTextAsync("Your change was not made");
        await Expect("#panel header").ToContainTextAsync("Today 12:00, Ada");
        Assert.Equal("o1 720 planned", await PlaceAsync("p1"));
        await Button("Move").ClickAsync();
        await Expect("#notice").ToContainTextAsync("is now Today 12:30, Ada");

        await ChangeVisitAsync("p1", "move", new { start = "11:15" });
        await Button("Undo last change").ClickAsync();
        await Expect("#notice").ToHaveTextAsync("Not undone. It has been changed again since.");
        Assert.Equal("o1 675 planned", await PlaceAsync("p1"));
    }

    [Theory]
    [InlineData(1280)]
    [InlineData(375)]
    public async Task A_sick_call_takes_three_clicks_and_says_whom_to_phone(int width)
    {
        await Page.SetViewportSizeAsync(width, 800);
        await OpenAsync(problem: Day(Daily("p3", "Karl", 20, 16, 16, skill: 2)));
        string before = await PlaceAsync("p1");

        await Page.GetByRole(AriaRole.Link, new() { Name = "Ada is off sick?" }).ClickAsync();
        await PressAndLeaveAsync("Find cover");
        await Expect("[data-left] legend").ToHaveTextAsync("Karl, Today");
        await Expect("[aria-labelledby=cover] li").ToContainTextAsync(["Ben"]);
        await Chromium.AssertAccessibleAsync(Page);
        Assert.Equal(before, await PlaceAsync("p1"));
        await PressAndLeaveAsync("Confirm");

        await Expect("[aria-label=Patients] .phone").ToHaveTextAsync(["07700 900010", "07700 900020"]);
        await Expect("[aria-label=Staff] .phone").ToHaveTextAsync(["07700 900100", "07700 900101"]);
        await Chromium.AssertAccessibleAsync(Page);
        await FollowAsync("Back to today");
        await Expect(".attention li").ToContainTextAsync(["Not covered Karl"]);
        await UndoAsync();
        await Expect(".attention h2").ToHaveTextAsync("Nothing needs attention");
        Assert.Equal(before, await PlaceAsync("p1"));
    }

    [Fact]
    public async Task What_leave_leaves_over_is_placed_by_a_ranked_option_though_the_district_has_moved_on()
    {
        // Joan is seen by 14:00 and Karl at 14:00 too, so Ben can make both only if one is late.
        await OpenAsync("/absences?operator=o1", Day(Daily("p3", "Karl", 20, 14, 14)));
        await Field("First day").FillAsync($"{Today.AddDays(1):O}");
        await PressAndLeaveAsync("See what changes");
        await Page.Locator("[data-left] label", new() { HasText = "Outside the agreed times" }).First.ClickAsync();
        await PutAsync($"patients/p1/absences/{Today.AddDays(100):O}", new { });

        await PressAndLeaveAsync("Confirm");

        await Expect("h1").ToHaveTextAsync("Whom to phone");
        JsonNode visits = (await GetAsync($"visits?from={Today.AddDays(1):O}&to={Today.AddDays(1):O}"))["visits"]!;
        Assert.Equal(["o2", "o2", "o2"], visits.AsArray().Select(visit => (string?)visit!["operator"]));
    }

    [Theory]
    [InlineData(1280)]
    [InlineData(375)]
    public async Task A_one_off_visit_is_proposed_added_and_shown_in_the_patients_calendar(int width)
    {
        await Page.SetViewportSizeAsync(width, 740);
        await OpenAsync("/week", Day());
        await Field("Find a person").FillAsync("muller");
        await Expect(".finder a").ToContainTextAsync(["90 Long Street"]);
        await FollowAsync("Joan Müller 90 Long Street");
        await Page.GetByRole(AriaRole.Link, new() { Name = "Add a one-off visit" }).ClickAsync();
        await Field("What for").FillAsync("blood test");
        await Page.Locator("#panel").GetByLabel("Start between, from").FillAsync("16");
        await PressAndLeaveAsync("Find a time");
        await Expect(".shifts-of-visits li").ToContainTextAsync(["New: Today 16:00, Ben"]);
        await PressAndLeaveAsync("Confirm");

        await GoAsync("/patient?id=p2");
        await Expect(".calendar .today .visit").ToContainTextAsync(["14:00", "16:00"]);
        await UndoAsync();
        await Expect(".calendar .today .visit").ToHaveCountAsync(1);
    }

    [Theory]
    [InlineData(1280, ColorScheme.Light)]
    [InlineData(360, ColorScheme.Dark)]
    public async Task Every_dated_page_is_accessible_and_shows_hostile_names_as_text(int width, ColorScheme scheme)
    {
        const string name = "<img src=x onerror=alert(1)> O'Neil \"Jo\"";
        await Page.SetViewportSizeAsync(width, 800);
        await Page.EmulateMediaAsync(new() { ColorScheme = scheme });
        await OpenAsync(problem: Day(Daily("a&b #", name, 20, 16, 16), Daily("p4", name, 30, 20, 20)));

        string[] pages = width > 400
            ? ["", "/week", "/patient?id=a%26b%20%23", "/rounds", "/extra", "/operator?id=o1", "/settings"]
            : ["", "/week", "/patient?id=a%26b%20%23", "/day?operator=o1", "/map", "/audit", "/hire"];
        foreach ((int index, string page) in pages.Index())
        {
            Assert.Equal(200, await GoAsync(page));
            await (index < 5 ? Expect("main").ToContainTextAsync(name) : Task.CompletedTask);
            await Expect("main img").ToHaveCountAsync(0);
            await Chromium.AssertAccessibleAsync(Page);
        }
    }

    [Fact]
    public async Task Released_addresses_answer_on_dates_and_a_viewer_can_only_look()
    {
        await OpenAsync(problem: Day(), key: Server.ReadKey);
        await Round("Ada").ClickAsync();
        await Expect("#panel h1").ToHaveTextAsync("Iris");
        await Expect("#panel form, [data-visit]").ToHaveCountAsync(0);

        string[] pages =
        [
            $"/date?date={Today:O}", "/date?date=2020-01-01", "/day?operator=o1&day=Sun", "/changes?version=1",
            "/patients", "/staff", "/absences", "/learning", "/files", "/calls", "/week?date=2099-01-01",
            "/sick", "/move?id=x", "/visit?id=x",
        ];
        int[] statuses = await Page.EvaluateAsync<int[]>(
            "pages => Promise.all(pages.map(async page => (await fetch(location.pathname + page)).status))", pages);
        Assert.Equal([.. Enumerable.Repeat(200, 11), 403, 403, 404], statuses);
    }

    private async Task PressAsync(params string[] keys)
    {
        foreach (string key in keys)
        {
            await Page.Keyboard.PressAsync(key);
        }
    }
}
