using Hhc.Planning;

namespace Hhc.Views.Tests;

public sealed class RuleTests(Chromium chromium) : BrowserTest(chromium)
{
    /// <summary>Ada works 30 + 30 + 30 + 30 of her 100 minutes, and Ben is paid 40 for his one visit.</summary>
    [Fact]
    public async Task A_report_shows_breaks_lateness_second_carers_and_what_they_cost()
    {
        Problem week = SmallWeek.Problem;
        Patient iris = SmallWeek.Patient("p1", "Iris", 30, 0);
        Need lift = iris.Needs[0];
        Need injection = lift with { Window = new(560, 570), MaxLateness = 15, Qualifications = ["<b>"] };
        var rest = new Break { Minutes = 30, Window = new(540, 560) };
        Problem problem = week with
        {
            Operators =
            [
                week.Operators[0] with { Capacity = 100, Overtime = 30, Break = rest, Qualifications = ["<b>"] },
                week.Operators[1] with { Home = null, VisitCost = 40 },
            ],
            Patients = [iris with { VisitsPerDay = 2, Needs = [lift, lift with { With = 0 }, injection] }],
        };
        var plan = new Plan
        {
            Tours =
            [
                new()
                {
                    Operator = "o1", Day = Weekday.Mon, Stops = [new("p1", 0, 510), new("p1", 2, 580)], Break = 545,
                },
                new() { Operator = "o2", Day = Weekday.Mon, Stops = [new("p1", 1, 510)] },
            ],
        };

        await OpenAsync(problem, plan with { Summary = PlanChecker.Check(problem, plan).Figures });

        // The costs are 10 + 10 of lateness, 2 * 20 of overtime and the fee. The break leaves 10 of 40 to wait.
        await Expect(".figures .value").ToHaveTextAsync(["1", "0", "2 h", "60%", "20 min", "10 min", "1", "1", "100"]);
        await Expect(".figures .alarming").ToHaveCountAsync(0);
        await Expect("#operator-0 time").ToHaveTextAsync(["08:00", "08:30", "09:05", "09:40", "10:40"]);
        await Expect("#operator-0 .notes > *").ToHaveTextAsync(["with Ben", "10 min late", "<b>"]);
        await Expect("#operator-0 h3").ToContainTextAsync("20 min overtime");
        await Expect("#operator-1 header").ToContainTextAsync("External, 1 paid visit");
        await Expect(".timeline path:is(.joint, .late, .rest)").ToHaveCountAsync(4);
        await Expect(".shared td div").ToHaveTextAsync(["08:30 Ada", "08:30 Ben", "09:40 Ada"]);
        await Chromium.AssertAccessibleAsync(Page);
    }
}
