using Hhc.Planning;
using Microsoft.Playwright;

namespace Hhc.Views.Tests;

/// <summary>Opens reports as files. A test also fails if the page logs an error or asks for anything else.</summary>
public abstract class BrowserTest(Chromium chromium) : IAsyncLifetime
{
    private readonly string file = Path.Combine(Path.GetTempPath(), $"hhc-report-{Guid.NewGuid():N}.html");
    private readonly List<string> errors = [];

    protected IPage Page { get; private set; } = null!;

    public async ValueTask InitializeAsync()
    {
        Page = await chromium.NewPageAsync(errors);
        Page.Request += (_, request) => errors.AddRange(request.IsNavigationRequest ? [] : [request.Url]);
    }

    public async ValueTask DisposeAsync()
    {
        await Page.CloseAsync();
        File.Delete(file);
        GC.SuppressFinalize(this);
        Assert.Empty(errors);
    }

    protected async Task OpenAsync(Problem? problem = null, Plan? plan = null)
    {
        await File.WriteAllTextAsync(
            file, await HtmlReport.RenderAsync(problem ?? SmallWeek.Problem, plan ?? SmallWeek.Plan));
        await Page.GotoAsync(new Uri(file).AbsoluteUri);
    }

    protected ILocatorAssertions Expect(string selector) => Assertions.Expect(Page.Locator(selector));
}
