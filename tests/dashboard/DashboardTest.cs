using System.Text.Json.Nodes;

namespace Hhc.Dashboard.Tests;

/// <summary>
/// Gives each test a browser page and a district of its own. A test also fails if a script does, if the content
/// security policy refuses anything, or if the page asks another server for something.
/// </summary>
public abstract class DashboardTest(Chromium chromium, Server server) : IAsyncLifetime
{
    private readonly List<string> errors = [];

    protected Server Server { get; set; } = server;

    protected IPage Page { get; private set; } = null!;

    protected string District { get; } = $"d{Guid.NewGuid():N}"[..12];

    /// <summary>The start of the only foreign addresses that the page may fetch.</summary>
    protected string? Allowed { get; set; }

    public async ValueTask InitializeAsync()
    {
        Page = await chromium.NewPageAsync(errors);
        await Page.AddInitScriptAsync("addEventListener('load', () => (document.documentElement.dataset.loaded = ''))");
        Page.Request += (_, request) =>
        {
            if (!request.Url.StartsWith(Server.Address, StringComparison.Ordinal)
                && !request.Url.StartsWith(Allowed ?? Server.Address, StringComparison.Ordinal))
            {
                errors.Add(request.Url);
            }
        };
    }

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        GC.SuppressFinalize(this);
        Assert.Empty(errors);
    }

    /// <summary>Plans the district, asks for one of its pages and signs in there.</summary>
    protected async Task OpenAsync(string page = "", JsonNode? problem = null, string key = Server.Key)
    {
        await Server.ChangeAsync(HttpMethod.Put, District, problem ?? Street.Problem());
        await GoAsync(page);
        await SignInAsync(key);
    }

    protected async Task<int> GoAsync(string page) =>
        (await Page.GotoAsync($"{Server.Address}/districts/{District}{page}"))!.Status;

    protected async Task SignInAsync(string key)
    {
        await Field("Key").FillAsync(key);
        await PressAndLeaveAsync("Sign in");
    }

    protected ILocator Field(string label) => Page.GetByLabel(label, new() { Exact = true });

    protected ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    protected Task PressAndLeaveAsync(string name) => LeaveByAsync(Button(name));

    protected Task FollowAsync(string name) =>
        LeaveByAsync(Page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true }).First);

    protected ILocatorAssertions Expect(string selector) => Assertions.Expect(Page.Locator(selector));

    protected Task<JsonNode> GetAsync(string path) => Server.CallAsync(HttpMethod.Get, $"{District}/{path}");

    protected Task PutAsync(string path, object body) => Server.ChangeAsync(HttpMethod.Put, $"{District}/{path}", body);

    /// <summary>
    /// Waits for the page's own mark. Playwright's WaitForLoadState misses a load that comes while it subscribes.
    /// </summary>
    protected Task LoadedAsync() => Expect("html[data-loaded]:not([data-left])").ToBeAttachedAsync();

    /// <summary>
    /// Clicks, and waits until the next page has run its scripts, even where its address is the same.
    /// </summary>
    private async Task LeaveByAsync(ILocator control)
    {
        await Page.EvaluateAsync("document.documentElement.dataset.left = ''");
        await control.ClickAsync();
        await LoadedAsync();
    }
}
