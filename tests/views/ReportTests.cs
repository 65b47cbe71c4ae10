using System.Text;
using System.Text.RegularExpressions;
using Hhc.Planning;
using Microsoft.Playwright;

namespace Hhc.Views.Tests;

public sealed class ReportTests(Chromium chromium) : BrowserTest(chromium)
{
    [Fact]
    public async Task Headline_figures_include_every_way_back()
    {
        await OpenAsync();

        // Travel is 120 + 60 + 20. Ada works 180 + 90 of 540 minutes, and Ben 20 + 30 of 200.
        await Expect(".figures .value").ToHaveTextAsync(["3", "1", "3 h 20 min", "50%"]);
        await Expect(".timeline .utilization").ToHaveTextAsync(["50%", "25%"]);
        await Expect(".expected").ToHaveCountAsync(0);
    }

    [Fact]
    public async Task Expected_figures_stand_beside_those_they_differ_from()
    {
        Plan plan = SmallWeek.Plan;
        await OpenAsync(
            plan: plan with { Tours = [plan.Tours[0] with { ExpectedTravel = 174 }, .. plan.Tours.Skip(1)] });

        // 54 minutes more, which is a tenth of Ada's week.
        await Expect(".figures .expected").ToHaveTextAsync(["4 h 14 min expected", "60% expected"]);
        await Expect(".timeline .expected").ToHaveTextAsync(["60% expected"]);
    }

    [Fact]
    public async Task A_day_lists_its_stops_from_departure_to_return()
    {
        await OpenAsync();

        await Expect("#operator-0 .Mon time").ToHaveTextAsync(["08:00", "08:30", "09:40", "11:00"]);
        await Expect("#operator-0 .Mon li")
            .ToContainTextAsync(["Leave the center", "Iris", "Joan", "Back at the center"]);
        await Expect("#operator-1 .stops li").ToContainTextAsync(["Leave home", "Karl", "Back at home"]);
        await Expect(".timeline tbody tr:last-child td:last-child").ToHaveTextAsync("Day off");
    }

    [Fact]
    public async Task The_unassigned_are_on_the_first_screen_with_their_reasons()
    {
        await OpenAsync();

        await Expect(".unassigned li").ToBeInViewportAsync();
        await Expect(".unassigned li > span").ToContainTextAsync(["Lena", "No room", "one more operator would help"]);
    }

    [Fact]
    public async Task Changes_warnings_and_overtime_are_told()
    {
        await OpenAsync(plan: SmallWeek.Plan with
        {
            Summary = new PlanSummary { Overtime = 75 },
            Warnings = ["p2 is far from everyone."],
            Changes =
            [
                new()
                {
                    Patient = "p3",
                    Kind = "operator",
                    FromOperator = "o1",
                    ToOperator = "o2",
                    ToDays = [Weekday.Mon],
                },
                new() { Patient = "gone", Kind = "removed", FromOperator = "o9" },
            ],
        });

        await Expect(".changes li").ToHaveTextAsync(["Karl moves from Ada to Ben, on Mon", "gone is discharged"]);
        await Expect(".warnings li").ToHaveTextAsync("p2 is far from everyone.");
        await Expect(".figures > :last-child .value").ToHaveTextAsync("1 h 15 min");
    }

    [Theory]
    [InlineData("</script></style></title><img src=x onerror=alert(1)>")]
    [InlineData("O'Neil; \"Jo\" &amp; =1+1 @x \u202Eabc 山田")]
    public async Task A_hostile_name_stays_text(string name)
    {
        Problem problem = SmallWeek.Problem;
        await OpenAsync(
            problem with
            {
                Name = name,
                Operators = [.. problem.Operators.Select(op => op with { Name = name })],
                Patients = [.. problem.Patients.Select(patient => patient with { Name = name })],
            },
            SmallWeek.Plan with { Warnings = [name], Unassigned = [new("p4", name, name)] });

        await Expect("h1").ToHaveTextAsync(name);
        await Expect(".timeline tbody th").ToHaveTextAsync([name, name]);
        await Expect(".unassigned li > span").ToContainTextAsync([name, name, name]);
        await Expect("img").ToHaveCountAsync(0);
        await Expect("script").ToHaveCountAsync(1);
    }

    [Theory]
    [InlineData(1280, ColorScheme.Light)]
    [InlineData(360, ColorScheme.Dark)]
    public async Task The_report_is_accessible_even_with_very_long_names(int width, ColorScheme scheme)
    {
        string name = new('W', 200);
        Problem problem = SmallWeek.Problem;
        await Page.SetViewportSizeAsync(width, 800);
        await Page.EmulateMediaAsync(new() { ColorScheme = scheme });
        await OpenAsync(problem with
        {
            Name = name,
            Operators = [.. problem.Operators.Select(op => op with { Name = name })],
            Patients = [.. problem.Patients.Select(patient => patient with { Name = name })],
        });

        await Chromium.AssertAccessibleAsync(Page);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public async Task A_week_with_no_patients_or_no_staff_shows_no_undefined_figure(int operators)
    {
        Problem problem = SmallWeek.Problem with
        {
            Patients = [],
            Operators =
                [.. SmallWeek.Problem.Operators.Take(operators).Select(op => op with { Days = [], Home = null })],
        };
        await OpenAsync(problem, new Plan { Tours = [] });

        await Expect(".figures .value").ToHaveTextAsync(["0", "0", "0 min", "–"]);
        Assert.DoesNotMatch("NaN|Infinity|∞", await Page.Locator("main").InnerHTMLAsync());
    }

    [Fact]
    public async Task A_small_week_prints_on_a_few_pages_without_its_controls()
    {
        await OpenAsync();
        await Page.EmulateMediaAsync(new() { Media = Media.Print });

        await Expect(".map-choices").ToBeHiddenAsync();
        string pdf = Encoding.Latin1.GetString(await Page.PdfAsync(new() { Format = "A4" }));
        Assert.InRange(Regex.Count(pdf, @"/Type\s*/Page\b"), 2, 3);
    }
}
