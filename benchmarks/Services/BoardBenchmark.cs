using System.CommandLine;
using System.Diagnostics;
using Hhc.Planning;
using Hhc.Planning.Generation;
using Hhc.Services.Tests.Rig;
using Microsoft.Playwright;
using static Hhc.Benchmarks.Services.ServicesBenchmark;

namespace Hhc.Benchmarks.Services;

/// <summary>Times the Today page of a synthetic district in headless Chromium, against one <c>hhc serve</c>.</summary>
internal sealed class BoardBenchmark : Command
{
    private const int WarmUp = 2;
    private const int Samples = 8;

    private const string NoteWhenDrawn = """
        window.drawn = new Promise(done => addEventListener("load", () =>
            requestAnimationFrame(() => requestAnimationFrame(() => done(performance.now())))));
        """;

    /// <summary>Gives the time between frames while the rows scroll, with or without a visit in the hand.</summary>
    private const string Scroll = """
        async () => {
            const [lanes, times] = [document.querySelector(".lanes"), []];
            for (let frame = 0; frame <= 100; frame++) {
                times.push(await new Promise(requestAnimationFrame));
                lanes.scrollTop += 20;
            }
            lanes.scrollTop = 0;
            return times.slice(1).map((time, index) => time - times[index]);
        }
        """;

    public BoardBenchmark()
        : base("board", "How fast Today is drawn, scrolls, and shows a check-in.")
    {
        var patients = new Option<int>("--patients") { DefaultValueFactory = _ => 1000 };
        var browser = new Option<string>("--chromium") { DefaultValueFactory = _ => "/usr/bin/chromium" };
        Add(patients);
        Add(browser);
        SetAction(given => RunAsync(given.GetValue(patients), given.GetValue(browser)!));
    }

    private static async Task RunAsync(int patients, string chromium)
    {
        DirectoryInfo store = Directory.CreateTempSubdirectory("hhc-board-");
        try
        {
            using Child server = Child.Of(
                "Hhc.Cli",
                "hhc",
                ["serve", "--urls", "http://127.0.0.1:0"],
                new Dictionary<string, string> { ["HHC_STORE"] = store.FullName, ["HHC_API_KEY"] = Cluster.Key });
            string address = await Cluster.AddressOf(server);
            using var api = new ApiClient(address, Cluster.Key);

            // It is between 06:00 and 07:00 there, so the whole day is still to come.
            int offset = ((6 - DateTime.UtcNow.Hour + 36) % 24) - 12;
            Problem town = WeekGenerator.Generate(new WeekRecipe { Patients = patients, Days = 7 }) with
            {
                TimeZone = $"Etc/GMT{-offset:+0;-0}",
                Horizon = new Horizon { Weeks = 2 },
            };
            await api.PlanAfterAsync("town", api.DefineAsync("town", town));

            using IPlaywright playwright = await Playwright.CreateAsync();
            await using IBrowser browser =
                await playwright.Chromium.LaunchAsync(new() { ExecutablePath = chromium, Args = ["--disable-gpu"] });
            IPage page = await browser.NewPageAsync(new()
            {
                ViewportSize = new() { Width = 1440, Height = 900 },
                ExtraHTTPHeaders = [new("Authorization", $"Bearer {Cluster.Key}")],
            });
            await MeasureAsync(page, api, $"{address}/districts/town");
        }
        finally
        {
            store.Delete(recursive: true);
        }
    }

    private static async Task MeasureAsync(IPage page, ApiClient api, string today)
    {
        await page.AddInitScriptAsync(NoteWhenDrawn);
        (List<double> draws, List<double> checkIns) = ([], []);
        while (draws.Count < WarmUp + Samples)
        {
            await page.GotoAsync(today);
            draws.Add(await page.EvaluateAsync<double>("drawn"));
            await Task.Delay(500);
        }

        ILocator visits = page.Locator(".track [data-visit]");
        Report($"Today with {await visits.CountAsync()} visits is drawn", draws.Skip(WarmUp));
        Report("a frame while scrolling", await page.EvaluateAsync<double[]>(Scroll));
        await visits.First.HoverAsync();
        await page.Mouse.DownAsync();
        await page.Mouse.MoveAsync(700, 600, new() { Steps = 3 });
        Report("a frame while dragging over the rows", await page.EvaluateAsync<double[]>(Scroll));
        await page.Keyboard.PressAsync("Escape");
        await page.Mouse.UpAsync();

        while (checkIns.Count < WarmUp + Samples)
        {
            await Task.Delay(1000);
            string id = (await visits.First.GetAttributeAsync("data-visit"))!;
            long began = Stopwatch.GetTimestamp();
            (await api.PostAsync(
                $"town/visits/{id}/events",
                $$"""{"id": "1", "kind": "left", "at": "{{DateTime.UtcNow:s}}Z"}""")).Success();
            await page.WaitForFunctionAsync("id => document.getElementById(id)?.matches('.done')", $"v-{id}");
            checkIns.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
        }

        Report("a check-in reaches the board", checkIns.Skip(WarmUp));
    }
}
