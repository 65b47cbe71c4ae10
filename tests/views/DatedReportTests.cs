using Hhc.Planning;

namespace Hhc.Views.Tests;

/// <summary>The report of a plan on dates.</summary>
public sealed class DatedReportTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task It_shows_every_date_and_both_shifts_and_a_date_opens_its_week()
    {
        await OpenAsync(SmallMonth.Problem, SmallMonth.Plan);

        await Expect(".title p").ToHaveTextAsync("22 March – 4 April 2027");
        await Expect(".dates tbody tr:first-child td:not(:has(.utilization))")
            .ToHaveTextAsync(["1+1", "Day off", "Away", "Day off"]);
        await Expect(".unassigned small").ToHaveTextAsync("Need 1 on Mon 29 Mar");
        await Expect(".week[open] .sheet h3").ToContainTextAsync(["Monday 22 March", "Monday 22 March"]);
        await Expect(".week[open] .notes").ToContainTextAsync(["locked", "1 <b>Mill</b> Lane"]);

        await Page.Locator(".dates tbody tr:last-child a").ClickAsync();

        await Expect("#operator-1-2027-03-29 .notes:has-text('new face')").ToBeVisibleAsync();
        await Expect(".faces li").ToHaveCountAsync(1);
        await Expect(".faces li > span > span").ToHaveTextAsync(["Ada Mon 22 Mar", "Ben Mon 29 Mar"]);
    }

    [Fact]
    public async Task A_replan_lists_each_visit_that_changes_and_opens_the_present_week()
    {
        IReadOnlyList<PlanChange> changes = SmallMonth.Replan.Changes!;
        PlanChange cover = changes[0] with { ToDate = changes[0].FromDate };

        await OpenAsync(SmallMonth.Problem, SmallMonth.Replan with { Changes = [.. changes, cover] });

        await Expect(".changes li").ToHaveTextAsync(
        [
            "Iris: the visit of Mon 29 Mar at 07:40 with Ada moves to Tue 30 Mar at 07:10 with Ben",
            "Joan misses the visit of Mon 29 Mar at 18:30 with Ada",
            "Iris: the visit of Mon 29 Mar at 07:40 with Ada is now at 07:10 with Ben",
        ]);
        await Expect(".week[open] > summary h2").ToHaveTextAsync("29 March – 4 April 2027");
    }

    [Fact]
    public void Dates_in_a_row_read_as_a_range() => Assert.Equal(
        "Mon 22–Wed 24, Fri 26, Sat 27 Mar; Thu 1 Apr",
        Wording.DateList(new[] { 0, 1, 2, 4, 5, 10 }.Select(SmallMonth.First.AddDays)));

    [Fact]
    public async Task A_standing_week_lists_both_parts_of_a_split_shift()
    {
        Plan week = new() { Tours = [.. SmallMonth.Plan.Tours.Take(2).Select(tour => tour with { Date = null })] };

        await OpenAsync(SmallMonth.Problem with { Horizon = null }, week);

        await Expect("#operator-0 .stops time").ToHaveTextAsync(["07:30", "07:40", "08:30", "18:10", "18:30", "19:10"]);
    }
}
