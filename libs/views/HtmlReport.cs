using Hhc.Maps;
using Hhc.Planning;
using Hhc.Planning.Ahead;
using Hhc.Views.Districts;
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

    /// <summary>A map of the districts that a problem was split into.</summary>
    public static async Task<string> RenderAsync(Problem problem, Split split)
    {
        await using ServiceProvider services = new ServiceCollection().BuildServiceProvider();
        return await Html.RenderAsync<SplitPage>(services, new()
        {
            [nameof(SplitPage.Problem)] = problem,
            [nameof(SplitPage.Districts)] = split,
        });
    }
}
