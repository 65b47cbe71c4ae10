using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using System.Text;
using System.Text.RegularExpressions;

namespace Hhc.Dashboard.Tests;

/// <summary>Tests that stop the server, or need it empty or set otherwise.</summary>
public sealed class OwnServerTests(Chromium chromium, Server shared) : DashboardTest(chromium, shared)
{
    [Fact]
    public async Task A_page_rides_out_a_restart_and_tells_of_a_lost_connection_a_changed_key_and_a_broken_store()
    {
        await using Server own = Server = new Server();
        await own.InitializeAsync();
        await OpenAsync("/patient?id=p1");
        await Field("Name").FillAsync("Iris Lee");

        await own.KillAsync();
        await Expect("#connection").ToContainTextAsync("Connection lost");
        await Expect("#state").ToBeHiddenAsync();
        await Button("Save changes").ClickAsync();
        await Expect("[data-form=edit] .problem").ToContainTextAsync("The server did not answer");

        await own.InitializeAsync();
        await Expect("#connection").ToBeEmptyAsync();
        await PressAndLeaveAsync("Save changes");
        await Expect("h1").ToHaveTextAsync("Iris Lee");

        await own.KillAsync();
        own.Settings["HHC_API_KEY"] = "the-key-that-takes-the-place-of-the-first";
        await own.InitializeAsync();
        await Expect("#connection").ToContainTextAsync("You are signed out");

        own.BreakStore();
        Assert.Equal(503, await GoAsync(""));
        await Expect("h1").ToHaveTextAsync("The plans cannot be read just now");
    }

    [Fact]
    public async Task An_open_page_tells_of_its_districts_trouble_for_as_long_as_that_lasts()
    {
        await using Server own = Server = new Server();
        await own.InitializeAsync();
        await OpenAsync();
        await Expect("#trouble").ToBeHiddenAsync();

        own.Execute("assigner", "ALTER TABLE documents RENAME TO away");
        await own.CallAsync(HttpMethod.Put, $"{District}/patients/p3", Street.Patient("p3", "Kim", 20));

        await Expect("#state").ToHaveTextAsync("In trouble");
        await Expect("#trouble").ToContainTextAsync("Changes are saved, but the plan lacks some.");
        await Expect("#trouble").ToContainTextAsync("The store is full, failing or out of reach.");

        own.Execute("assigner", "ALTER TABLE away RENAME TO documents");

        await Expect("#state").ToHaveTextAsync("Up to date");
        await Expect("#trouble").ToBeHiddenAsync();
    }

    [Fact]
    public async Task A_first_district_is_added_from_a_file_and_drawn_on_the_street_tiles_that_are_set()
    {
        using var tiles = new TcpListener(IPAddress.Loopback, 0);
        tiles.Start();
        Allowed = $"http://{tiles.LocalEndpoint}";
        ConcurrentDictionary<string, TaskCompletionSource> fetched = [];
        TaskCompletionSource FetchOf(string address) =>
            fetched.GetOrAdd(address, _ => new(TaskCreationOptions.RunContinuationsAsynchronously));
        await Page.RouteAsync($"{Allowed}/**", route =>
        {
            FetchOf(route.Request.Url).TrySetResult();
            return route.FulfillAsync(
                new() { ContentType = "image/svg+xml", Body = "<svg xmlns='http://www.w3.org/2000/svg'/>" });
        });
        await using Server own = Server = new Server
        {
            Settings = { ["HHC_TILES"] = Allowed + "/{z}/{x}/{y}.png", ["HHC_TILES_CREDIT"] = "© <b>Mappers</b>" },
        };
        await own.InitializeAsync();
        await Page.GotoAsync(own.Address);
        await SignInAsync(Server.Key);
        await Expect(".blank h2").ToHaveTextAsync("No districts yet");

        await Page.GetByText("Add a district from a problem file").ClickAsync();
        await Field("Short name").FillAsync("greenwich");
        await UploadAsync("""{"center": {}}""");
        await Button("Add and plan").ClickAsync();
        await Expect(".problem").ToContainTextAsync("patients");
        await UploadAsync(Street.OnTheGlobe().ToJsonString());
        await PressAndLeaveAsync("Add and plan");

        // The first plan draws the map anew, which must not happen while it is measured.
        await Expect("#state").ToHaveTextAsync("Up to date");

        // The center lies on the meridian at 51.48° N: the left edge of the middle column, 0.332648 of the way down.
        await Expect(".map-credit").ToHaveTextAsync("© <b>Mappers</b>");
        string first = (await Page.Locator(".tiles image").First.GetAttributeAsync("href"))!;
        int zoom = int.Parse(Regex.Match(first, @"/(\d+)/\d+/\d+\.png").Groups[1].Value, null);
        string expected = $"{Allowed}/{zoom}/{1 << (zoom - 1)}/{(int)(0.332648 * (1 << zoom))}.png";
        LocatorBoundingBoxResult tile = (await Page.Locator($"image[href='{expected}']").BoundingBoxAsync())!;
        float[] center = await Page.Locator(".bases .center")
            .EvaluateAsync<float[]>("path => [path.getBoundingClientRect().x, path.getBoundingClientRect().y]");
        Assert.Equal(tile.X, center[0], 1.0);
        Assert.InRange(center[1], tile.Y, tile.Y + tile.Height);
        await FetchOf(expected).Task.WaitAsync(TimeSpan.FromMinutes(1));
    }

    private Task UploadAsync(string json) => Field("Problem file (JSON)").SetInputFilesAsync(
        new FilePayload { Name = "week.json", MimeType = "application/json", Buffer = Encoding.UTF8.GetBytes(json) });
}
