using Hhc.Exchange.Roads;
using Microsoft.AspNetCore.Http;

namespace Hhc.Exchange.Tests;

public sealed class RoadTests : IAsyncLifetime
{
    private readonly OsrmClient client = new(pause: TimeSpan.FromMilliseconds(1));
    private LocalOsrm osrm = null!;

    public async ValueTask InitializeAsync() => osrm = await LocalOsrm.StartAsync();

    public ValueTask DisposeAsync()
    {
        client.Dispose();
        return osrm.DisposeAsync();
    }

    /// <summary>Patient n lives n thousandths of a degree north of the center.</summary>
    internal static Problem Road(string url, params IEnumerable<int> patients) => new()
    {
        Center = Location.At(45, 9),
        Operators = [new() { Id = "n1", Capacity = 400 }],
        Patients = [.. patients.Select(n => At($"{n}", 45 + (n / 1000.0)))],
        Travel = new OsrmTravel { Url = url },
    };

    internal static Patient At(string id, double lat, double lon = 9) =>
        new() { Id = id, Location = Location.At(lat, lon), Needs = [new() { Visits = 1 }] };

    [Theory]
    [InlineData(100)]
    [InlineData(60)]
    public async Task A_table_beyond_the_server_s_limit_comes_in_tiles(int limit)
    {
        osrm.MaxTableSize = limit;

        var matrix = (MatrixTravel)(await ResolveAsync(Road(osrm.Url, Enumerable.Range(1, 129)))).Travel;

        Assert.All(matrix.Minutes.Index(), row => Assert.Equal(
            Enumerable.Range(0, 130).Select(to => (to > row.Index ? to - row.Index : 2 * (row.Index - to)) / 10.0),
                row.Item));
    }

    [Fact]
    public async Task An_admission_fetches_one_row_and_one_column_and_a_neighbour_none()
    {
        RoadMap known = RoadMap.Read(RoadMap.Of(await ResolveAsync(Road(osrm.Url, 10, 20, 30)))!.ToBytes());
        osrm.Tables.Clear();
        Problem problem = Road(osrm.Url, 40, 10, 30);

        problem = await ResolveAsync(problem with { Patients = [.. problem.Patients, At("wife", 45.01)] }, known);

        Assert.Equal([(1, 4), (3, 1)], osrm.Tables);
        Assert.Equal([2, 3, 0, 2, 0], ((MatrixTravel)problem.Travel).Minutes[4]);
    }

    [Fact]
    public async Task A_stored_cache_is_used_for_its_own_profile_only()
    {
        RoadMap stored = RoadMap.Read(Encoding.UTF8.GetBytes($$"""
            {"format": "hhc.roads/1", "points": [[9, 45], [9, 45.01]], "travel": {"kind": "matrix",
             "places": ["center", "10"], "minutes": [[0, 77], [null, 0]], "osrm": {"url": "{{osrm.Url}}"} } }
            """));
        Problem problem = Road(osrm.Url, 10);
        Problem cycling = problem with { Travel = new OsrmTravel { Url = osrm.Url, Profile = "bike" } };

        Assert.Equal(77, ((MatrixTravel)(await ResolveAsync(problem, stored)).Travel).Minutes[0][1]);
        Assert.Equal(1, ((MatrixTravel)(await ResolveAsync(cycling, stored)).Travel).Minutes[0][1]);
    }

    [Fact]
    public async Task A_null_cell_is_no_way_and_a_far_snap_is_a_warning()
    {
        Problem problem = Road(osrm.Url) with
        {
            Operators = [new() { Id = "farm", Capacity = 400, Home = Location.At(45.02, 9) }],
            Patients = [At("island", 46.5), At("farm", 45.05, 9.01), At("center", 45.02)],
        };

        Plan plan = Planner.Solve(await ResolveAsync(problem), new PlanOptions { Iterations = 50, Threads = 1 });

        Assert.Equal(("island", "unreachable"), (plan.Unassigned.Single().Patient, plan.Unassigned[0].Reason));
        Assert.Contains(
            plan.Warnings, warning => warning.StartsWith("Patient \"farm\" is 800 m from", StringComparison.Ordinal));
        Assert.Equal(3 + 6, plan.Summary!.Travel, 6);
    }

    [Fact]
    public async Task Passing_failures_are_retried_three_times()
    {
        Array.ForEach([503, 429, 500], status => osrm.Faults.Enqueue(Results.StatusCode(status)));
        await ResolveAsync(Road(osrm.Url));
        Assert.Single(osrm.Tables);

        Array.ForEach([503, 503, 503, 502], status => osrm.Faults.Enqueue(Results.StatusCode(status)));
        Assert.Contains("502", (await Assert.ThrowsAsync<RoadsException>(() => ResolveAsync(Road(osrm.Url)))).Message);
    }

    [Fact]
    public async Task A_refusal_a_redirect_or_a_strange_answer_is_an_error_at_once()
    {
        IResult[] answers =
        [
            LocalOsrm.Error("NoSegment"), Results.Redirect(osrm.Url + "/elsewhere"), Results.Text("<html>"),
            Results.Text("""{"code": "Ok", "durations": [[0]]}"""),
            Results.Text("""{"code": "Ok", "durations": [[0, "1"], [1, 0]]}"""),
        ];
        foreach ((IResult answer, string cause) in answers.Zip(
            ["NoSegment", "302", "not that of", "size", "not that of"]))
        {
            osrm.Faults.Enqueue(answer);
            Assert.Contains(
                cause, (await Assert.ThrowsAsync<RoadsException>(() => ResolveAsync(Road(osrm.Url, 10)))).Message);
        }

        Assert.Empty(osrm.Tables);
    }

    private Task<Problem> ResolveAsync(Problem problem, RoadMap? known = null) =>
        RoadSurvey.ResolveAsync(client, problem, known, default);
}
