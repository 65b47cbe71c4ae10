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

    [Fact]
    public async Task A_time_just_below_zero_is_zero_and_one_far_below_is_an_error()
    {
        osrm.Faults.Enqueue(Results.Text("""{"code": "Ok", "durations": [[-0.0, -0.1], [-1.4, 0]]}"""));
        osrm.Faults.Enqueue(Results.Text("""{"code": "Ok", "durations": [[0, -90], [1, 0]]}"""));

        var matrix = (MatrixTravel)(await ResolveAsync(Road(osrm.Url, 1))).Travel;

        Assert.Equal("[[0,0],[0,0]]", System.Text.Json.JsonSerializer.Serialize(matrix.Minutes));
        Assert.Contains("negative", (await FailureAsync(Road(osrm.Url, 1))).Message);
    }

    [Theory]
    [InlineData(429, "1", null)]
    [InlineData(503, "Mon, 01 Mar 2021 08:00:01 GMT", "Mon, 01 Mar 2021 08:00:00 GMT")]
    public async Task The_server_is_not_asked_again_before_its_Retry_After(int status, string after, string? date)
    {
        osrm.Faults.Enqueue(LocalOsrm.Busy(status, after, date));
        long began = TimeProvider.System.GetTimestamp();

        await ResolveAsync(Road(osrm.Url, 1));

        Assert.True(TimeProvider.System.GetElapsedTime(began) >= TimeSpan.FromSeconds(1));
        Assert.Single(osrm.Tables);
    }

    [Fact]
    public async Task A_long_Retry_After_fails_at_once_and_holds_for_later_requests_to_that_server_alone()
    {
        await using LocalOsrm other = await LocalOsrm.StartAsync();
        osrm.Faults.Enqueue(LocalOsrm.Busy(429, "600"));

        Assert.Contains("asks to wait", (await FailureAsync(Road(osrm.Url, 1))).Message);
        Assert.InRange((await FailureAsync(Road(osrm.Url, 2))).RetryAfter!.Value.TotalSeconds, 61, 600);
        await ResolveAsync(Road(other.Url, 1));

        Assert.Equal((0, 1), (osrm.Tables.Count, other.Tables.Count));
    }

    [Fact]
    public async Task Whoever_is_off_the_map_is_named_by_id_in_whichever_tile_they_are()
    {
        Problem problem = Road(osrm.Url, Enumerable.Range(1, 129));
        Patient far = At("far", 51.25) with { Name = "Iris Lee" };
        Problem couple = problem with { Patients = [.. problem.Patients, far, At("wife", 51.25)] };
        Problem home = problem with { Operators = [problem.Operators[0] with { Home = far.Location }] };

        string message = (await FailureAsync(couple)).Message;

        Assert.Contains("near patient \"far\", patient \"wife\" (\"NoSegment\")", message);
        Assert.DoesNotMatch("Iris|51", message);
        Assert.Contains("near the home of operator \"n1\" (", (await FailureAsync(home)).Message);
        Assert.Contains("near the center (", (await FailureAsync(problem with { Center = far.Location })).Message);
    }

    private Task<RoadsException> FailureAsync(Problem problem) =>
        Assert.ThrowsAsync<RoadsException>(() => ResolveAsync(problem));

    private async Task<Problem> ResolveAsync(Problem problem, RoadMap? known = null) =>
        (await RoadSurvey.RunAsync(client, problem, known, default)).Resolved();
}
