using Hhc.Maps;
using Hhc.Planning;
using Hhc.Views.Report;
using Microsoft.Extensions.DependencyInjection;

namespace Hhc.Views;

/// <summary>A plan as one HTML file that needs nothing else, for the screen and for paper.</summary>
internal static class HtmlReport
{
    public static async Task<string> RenderAsync(Problem problem, Plan plan, StreetMap? streets = null)
    {
        await using ServiceProvider services = new ServiceCollection().BuildServiceProvider();
        return await Html.RenderAsync<ReportPage>(services, new()
        {
            [nameof(ReportPage.Problem)] = problem,
            [nameof(ReportPage.Plan)] = plan,
            [nameof(ReportPage.Streets)] = streets,
        });
    }
}
