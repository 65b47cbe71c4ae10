using System.Collections.Concurrent;
using Deque.AxeCore.Commons;
using Microsoft.Playwright;

[assembly: AssemblyFixture(typeof(Hhc.Views.Tests.Chromium))]

namespace Hhc.Views.Tests;

/// <summary>One real browser for all tests: the one that HHC_TEST_CHROMIUM names, or the first on PATH.</summary>
public sealed class Chromium : IAsyncLifetime
{
    private const float PatienceMilliseconds = 60_000;

    private static readonly string[] Names = ["chromium", "chromium-browser", "google-chrome"];

    private readonly ConcurrentBag<IBrowserContext> idle = [];

    private IPlaywright playwright = null!;
    private IBrowser browser = null!;

    public async ValueTask InitializeAsync()
    {
        Assertions.SetDefaultExpectTimeout(PatienceMilliseconds);
        playwright = await Playwright.CreateAsync();
        browser = await playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = Find(),
            Args = ["--disable-gpu", "--disable-quic"],
        });
    }

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        playwright.Dispose();
    }

    /// <summary>
    /// A page with cookies of its own. Script errors and refusals by its policy are added to the list.
    /// </summary>
    public async Task<IPage> NewPageAsync(List<string> errors)
    {
        // A window costs far more than a tab, so windows are used again, each held open by a blank tab.
        if (!idle.TryTake(out IBrowserContext? window))
        {
            window = await browser.NewContextAsync(new() { ViewportSize = new() { Width = 1280, Height = 800 } });
            await window.NewPageAsync();
        }

        await window.ClearCookiesAsync();
        IPage page = await window.NewPageAsync();
        page.Close += (_, _) => idle.Add(window);
        page.SetDefaultTimeout(PatienceMilliseconds);
        page.PageError += (_, error) => errors.Add(error);
        page.Console += (_, message) =>
        {
            if (message.Type == "error"
                && !message.Text.StartsWith("Failed to load resource", StringComparison.Ordinal))
            {
                errors.Add(message.Text);
            }
        };
        return page;
    }

    /// <summary>Fails on any finding by axe, however slight, and on a page that scrolls sideways.</summary>
    public static async Task AssertAccessibleAsync(IPage page)
    {
        // Run directly: these pages have no frames, and axe's runner for Playwright opens a second page for them.
        await page.EvaluateAsync($"() => {{ {new BundledAxeScriptProvider().GetScript()}\n}}");
        string[] findings = await page.EvaluateAsync<string[]>("""
            async () => (await axe.run({
                resultTypes: ["violations"],
                preload: false,
                rules: { "target-size": { enabled: location.protocol === "http:" } },
            }))
                .violations.map(rule => `${rule.id} at ${location}: ${rule.nodes[0].html}`)
            """);
        Assert.True(findings.Length == 0, string.Join('\n', findings));
        int overflow = await page.EvaluateAsync<int>(
            "document.documentElement.scrollWidth - document.documentElement.clientWidth");
        Assert.True(overflow == 0, $"{page.Url} scrolls sideways by {overflow} pixels.");
    }

    private static string Find() =>
        Environment.GetEnvironmentVariable("HHC_TEST_CHROMIUM")
        ?? (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .SelectMany(_ => Names, Path.Combine).FirstOrDefault(File.Exists)
        ?? throw new InvalidOperationException("Install Chromium, or name it in HHC_TEST_CHROMIUM.");
}
