using System.Text.Json.Nodes;

namespace Hhc.Dashboard.Tests;

/// <summary>Two coordinators at work on one person.</summary>
public sealed class ConflictTests(Chromium chromium, Server server) : DashboardTest(chromium, server)
{
    private const string Refusal = "[data-form=edit] .problem";

    private readonly Chromium browsers = chromium;

    [Fact]
    public async Task Of_two_browsers_that_save_at_once_the_loser_sees_the_other_change_and_keeps_their_own()
    {
        await OpenAsync("/patient?id=p1");
        IPage other = await browsers.NewPageAsync([]);
        await other.Context.AddCookiesAsync((await Page.Context.CookiesAsync())
            .Select(cookie => new Cookie { Name = cookie.Name, Value = cookie.Value, Url = Server.Address }));
        await other.GotoAsync(Page.Url);
        await Field("Name").FillAsync("Iris Lee");
        await other.GetByLabel("Minutes each").FillAsync("55");

        // Neither write is let through until both have been sent.
        var bothSent = new TaskCompletionSource();
        int sent = 0;
        IPage[] pages = [Page, other];
        int[] statuses = await Task.WhenAll(pages.Select(async page =>
        {
            await page.RouteAsync("**/patients/p1", async route =>
            {
                _ = Interlocked.Increment(ref sent) == 2 && bothSent.TrySetResult();
                await bothSent.Task;
                await route.ContinueAsync();
            });
            return await SaveAsync(page);
        }));

        Assert.Equal([202, 412], statuses.Order());
        IPage loser = pages[Array.IndexOf(statuses, 412)];
        await Assertions.Expect(loser.Locator(Refusal)).ToContainTextAsync(loser == Page ? "now 55" : "now Iris Lee");
        await Assertions.Expect(loser.GetByLabel("Name", new() { Exact = true })).ToHaveValueAsync("Iris Lee");
        await Assertions.Expect(loser.GetByLabel("Minutes each")).ToHaveValueAsync("55");
        Assert.Equal(202, await SaveAsync(loser));
        JsonNode saved = await GetAsync("patients/p1");
        Assert.Equal(("Iris Lee", 55), ((string?)saved["name"], (int)saved["needs"]![0]!["minutes"]!));
        await other.CloseAsync();
    }

    [Fact]
    public async Task What_was_typed_follows_its_need_when_a_colleague_changes_the_list()
    {
        await OpenAsync();
        await PutAsync("patients/p1", WithNeeds("Iris", 10, 20, 30));
        await GoAsync("/patient?id=p1");
        await Field("Name").FillAsync("Mine");
        await Field("Minutes each").Nth(2).FillAsync("33");
        await PutAsync("patients/p1", WithNeeds("<b>Theirs</b>", 20, 30, 40, 50));

        await Button("Save changes").ClickAsync();

        await Expect(Refusal).ToContainTextAsync("Name: was Iris, is now <b>Theirs</b>. You changed it too");
        await Expect(Refusal).ToContainTextAsync("The former need 1 is gone.");
        await PressAndLeaveAsync("Save changes");
        JsonNode saved = await GetAsync("patients/p1");
        Assert.Equal("Mine", (string?)saved["name"]);
        Assert.Equal([20, 33, 40, 50], saved["needs"]!.AsArray().Select(need => (int)need!["minutes"]!));
    }

    [Fact]
    public async Task A_stale_page_neither_brings_back_a_patient_nor_discharges_one_who_has_changed()
    {
        await OpenAsync("/patient?id=p1");
        await PutAsync("patients/p1", Street.Patient("p1", "Someone New", 15));
        await Button("Discharge…").ClickAsync();
        await Button("Discharge").ClickAsync();
        await Expect("#remove .problem").ToContainTextAsync("is now Someone New");
        await Page.Keyboard.PressAsync("Escape");

        await Server.CallAsync(HttpMethod.Delete, $"{District}/patients/p1");
        await Field("Name").FillAsync("Typed");
        await Button("Save changes").ClickAsync();

        await Expect(Refusal).ToContainTextAsync("has removed this person");
        await Assertions.Expect(Field("Name")).ToHaveValueAsync("Typed");
        Assert.Equal(3, (int)(await GetAsync("status"))["revision"]!);
    }

    [Fact]
    public async Task An_absence_that_a_colleague_recorded_meanwhile_is_shown_before_it_is_replaced()
    {
        await Page.RouteAsync("**/events", route => Task.CompletedTask);
        await OpenAsync("/absences?operator=o1");
        await PutAsync("operators/o1/absences/2099-03-02", new { to = "2099-03-20" });
        await Field("First day").FillAsync("2099-03-02");

        await Button("Record").ClickAsync();

        await Expect("[data-form=absence] .problem").ToContainTextAsync("from 2099-03-02 to 2099-03-20");
        await PressAndLeaveAsync("Record");
        Assert.Null((await GetAsync("operators/o1/absences/2099-03-02"))["to"]);
    }

    private static async Task<int> SaveAsync(IPage page) => (await page.RunAndWaitForResponseAsync(
        () => page.GetByRole(AriaRole.Button, new() { Name = "Save changes" }).ClickAsync(),
        response => response.Request.Method == "PUT")).Status;

    private static object WithNeeds(string name, params int[] lengths) =>
        new { name, location = new { x = 5, y = 0 }, needs = lengths.Select(minutes => new { visits = 1, minutes }) };
}
