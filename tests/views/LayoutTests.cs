using System.Text.RegularExpressions;
using Hhc.Planning;
using Hhc.Views.Map;
using Hhc.Views.Week;

namespace Hhc.Views.Tests;

public sealed class LayoutTests
{
    [Fact]
    public void A_matrix_without_coordinates_is_sketched_in_proportion_to_its_minutes()
    {
        const double No = double.PositiveInfinity;
        Problem problem = SmallWeek.Problem with
        {
            Center = new Location(),
            Operators = [SmallWeek.Problem.Operators[0]],
            Patients = [.. SmallWeek.Problem.Patients.Take(3).Select(p => p with { Location = new Location() })],
            Travel = new MatrixTravel
            {
                Places = ["center", "p1", "p2", "p3"],
                Minutes = [[0, 30, 50, No], [30, 0, 40, No], [50, No, 0, No], [No, No, No, 0]],
            },
        };

        MapLayout map = new WeekView(problem, SmallWeek.Plan).Map;

        Point[] points = [map.Center!.Value, .. problem.Patients.Take(2).Select(p => map.Place(p)!.Value)];
        Assert.True(map.IsSketch);
        Assert.Equal(30.0 / 50, Distance(points[0], points[1]) / Distance(points[0], points[2]), 6);
        Assert.Equal(40.0 / 50, Distance(points[1], points[2]) / Distance(points[0], points[2]), 6);
        Assert.Equal(1, map.Unseen);
    }

    [Fact]
    public void At_sixty_degrees_north_a_degree_east_is_half_a_degree_north_even_over_the_date_line()
    {
        Patient east = SmallWeek.Problem.Patients[0] with { Location = Location.At(60, -179.99) };
        Patient north = SmallWeek.Problem.Patients[1] with { Location = Location.At(60.01, 179.99) };
        var problem = new Problem { Center = Location.At(60, 179.99), Operators = [], Patients = [east, north] };

        MapLayout map = new WeekView(problem, new Plan { Tours = [] }).Map;

        Point center = map.Center!.Value;
        Assert.Equal(1, (map.Place(east)!.Value.X - center.X) / (center.Y - map.Place(north)!.Value.Y), 3);
    }

    [Fact]
    public void A_plan_that_lags_behind_its_district_shows_those_who_remain()
    {
        Problem problem = SmallWeek.Problem;

        var week = new WeekView(
            problem with { Operators = [problem.Operators[0]], Patients = [problem.Patients[1]] }, SmallWeek.Plan);

        Assert.Equal("p2", Assert.Single(Assert.Single(week.Tours).Visits).Patient.Id);
        Assert.Empty(week.Unassigned);
    }

    [Fact]
    public async Task Ten_thousand_patients_all_appear_in_a_file_of_modest_size()
    {
        Problem problem = SmallWeek.Problem with
        {
            Operators = [.. Enumerable.Range(0, 1000).Select(n => new Operator { Id = $"o{n}", Capacity = 480 })],
            Patients = [.. Enumerable.Range(0, 10_000).Select(n => SmallWeek.Patient($"p{n}", null, n / 100, n % 100))],
        };
        IEnumerable<Tour> tours = problem.Patients.Chunk(10).Select((patients, n) => new Tour
        {
            Operator = $"o{n}",
            Day = Weekday.Mon,
            Stops = [.. patients.Select((patient, stop) => new Stop(patient.Id, 0, 600 + (40 * stop)))],
        });

        string html = await HtmlReport.RenderAsync(problem, new Plan { Tours = [.. tours] });

        Assert.Equal(10_000, Regex.Count(html, @"<bdi>p\d+</bdi>"));
        Assert.InRange(html.Length, 0, 8_000_000);
    }

    [Theory]
    [InlineData(492.5, "08:13")]
    [InlineData(539.6, "09:00")]
    [InlineData(1440, "24:00")]
    [InlineData(1530, "01:30 +1")]
    public void Clock_times_are_rounded_to_the_minute_and_say_when_they_pass_midnight(double minutes, string shown) =>
        Assert.Equal(shown, Wording.Clock(minutes));

    private static double Distance(Point a, Point b) => double.Hypot(a.X - b.X, a.Y - b.Y);
}
