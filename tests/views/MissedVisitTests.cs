using Hhc.Planning;
using Hhc.Planning.Plans;

namespace Hhc.Views.Tests;

public sealed class MissedVisitTests(Chromium chromium) : BrowserTest(chromium)
{
    /// <summary>Iris loses her Tuesday, and Joan's visit starts 45 minutes after Ada can be there.</summary>
    [Fact]
    public async Task A_report_shows_missed_visits_with_their_reasons_waiting_and_moved_visits()
    {
        Problem problem = SmallWeek.Problem with { Policy = new() { Serve = ServePolicy.Visit } };
        Plan before = SmallWeek.Plan;
        Tour monday = before.Tours[0] with { Stops = [new("p1", 0, 510), new("p2", 0, 625)] };
        MissedVisit[] missed = [new("p1", 0, UnassignedReasons.NoCapacity, "<b>Full</b>") { Day = Weekday.Tue }];
        Plan plan = before with
        {
            Tours = [monday, before.Tours[2]],
            Missed = PlanAssembly.AllMissed(problem, missed, before.Unassigned),
        };

        await OpenAsync(problem, plan with { Changes = PlanDiff.Between(before, plan) });

        await Expect(".figures .value").ToHaveTextAsync(["3", "1", "1", "2 h 20 min", "33%", "45 min"]);
        await Expect("#missed").ToHaveTextAsync("1 visit missed");
        await Expect("#missed + ul li > span").ToContainTextAsync(["Need 1 on Tue", "No room", "<b>Full</b>"]);
        await Expect("#operator-0 h3").ToContainTextAsync("45 min waiting");
        await Expect(".changes li").ToHaveTextAsync(
        [
            "Iris gets fewer visits for need 1: Mon in place of Mon, Tue",
            "Joan is visited at 10:25, not 09:40, on Mon",
        ]);
        await Chromium.AssertAccessibleAsync(Page);
    }
}
