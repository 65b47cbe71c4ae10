using Hhc.Planning;
using Hhc.Views.Report;
using Microsoft.AspNetCore.Components;
using Microsoft.AspNetCore.Components.Web;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging.Abstractions;

namespace Hhc.Views;

/// <summary>A plan as one HTML file that needs nothing else, for the screen and for paper.</summary>
internal static class HtmlReport
{
    public static async Task<string> RenderAsync(Problem problem, Plan plan)
    {
        await using ServiceProvider services = new ServiceCollection().BuildServiceProvider();
        await using var renderer = new HtmlRenderer(services, NullLoggerFactory.Instance);
        var parameters = ParameterView.FromDictionary(new Dictionary<string, object?>
        {
            [nameof(ReportPage.Problem)] = problem,
            [nameof(ReportPage.Plan)] = plan,
        });
        return await renderer.Dispatcher.InvokeAsync(async () =>
            (await renderer.RenderComponentAsync<ReportPage>(parameters)).ToHtmlString());
    }
}
