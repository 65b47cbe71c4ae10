using System.Net;
using System.Text.Json;
using Polly;
using Polly.Retry;
using Polly.Timeout;

namespace Hhc.Exchange.Roads;

/// <summary>A point as OSRM takes it: longitude first, and to six decimals.</summary>
internal readonly record struct RoadPoint(double Lon, double Lat)
{
    public static RoadPoint Of(Location location) =>
        new(Math.Round(location.Lon!.Value, 6) + 0.0, Math.Round(location.Lat!.Value, 6) + 0.0);

    public override string ToString() => FormattableString.Invariant($"{Lon:0.0#####},{Lat:0.0#####}");
}

/// <summary>OSRM did not give a table. The message holds no coordinates.</summary>
internal sealed class RoadsException(string message, string? code = null, bool isPassing = false) : Exception(message)
{
    /// <summary>OSRM's own word for the cause, where it gave one.</summary>
    public string? Code => code;

    /// <summary>Whether asking again may help.</summary>
    public bool IsPassing => isPassing;

    /// <summary>The point that the server found no road for, where it said which.</summary>
    public RoadPoint? Point { get; init; }

    /// <summary>How long the server wants to be left alone, where that is too long to wait for.</summary>
    public TimeSpan? RetryAfter { get; init; }
}

/// <summary>One answer of the table service.</summary>
/// <param name="Minutes">By source, then destination; infinite where there is no route.</param>
/// <param name="Snaps">Metres from each source to the road that it was moved to.</param>
internal sealed record Tile(double[][] Minutes, double[] Snaps);

/// <summary>OSRM's table service, one request at a time.</summary>
internal sealed class OsrmClient : IDisposable
{
    private const int Retries = 3;

    /// <summary>Between two points on one stretch of road, OSRM's rounding can give a time just below zero.</summary>
    private const double RoundingSeconds = 5;

    // Only the address given is ever called. The request's path holds patients' coordinates, so it is kept out of
    // traces, which a handler with no propagator does not write.
    private readonly HttpClient http = new(new SocketsHttpHandler
    {
        AllowAutoRedirect = false,
        UseProxy = false,
        UseCookies = false,
        ActivityHeadersPropagator = null,
        AutomaticDecompression = DecompressionMethods.GZip,
        ConnectTimeout = TimeSpan.FromSeconds(5),
        PooledConnectionLifetime = TimeSpan.FromMinutes(2),
    })
    {
        MaxResponseContentBufferSize = 32 << 20,
        Timeout = Timeout.InfiniteTimeSpan,
        DefaultRequestHeaders = { { "User-Agent", "Hhc" } },
    };

    private readonly ResiliencePipeline retries;
    private readonly ResiliencePipeline deadline;
    private readonly ServerPauses pauses;

    /// <param name="timeout">For each attempt.</param>
    /// <param name="pause">Before the first retry; it doubles.</param>
    public OsrmClient(TimeSpan? timeout = null, TimeSpan? pause = null, TimeProvider? clock = null)
    {
        retries = new ResiliencePipelineBuilder { TimeProvider = clock }.AddRetry(new RetryStrategyOptions
        {
            MaxRetryAttempts = Retries,
            Delay = pause ?? TimeSpan.FromMilliseconds(400),
            BackoffType = DelayBackoffType.Exponential,
            UseJitter = true,
            ShouldHandle = attempt => ValueTask.FromResult(attempt.Outcome.Exception
                is RoadsException { IsPassing: true, RetryAfter: null }
                or HttpRequestException or TimeoutRejectedException),
        }).Build();
        deadline = new ResiliencePipelineBuilder { TimeProvider = clock }
            .AddTimeout(timeout ?? TimeSpan.FromSeconds(20)).Build();
        pauses = new ServerPauses(clock ?? TimeProvider.System);
    }

    /// <summary>The longest Retry-After that is waited for. With a longer one, the request fails at once.</summary>
    public TimeSpan LongestWait { get; init; } = TimeSpan.FromMinutes(1);

    /// <summary>Sees the server before each request, and throws to forbid it.</summary>
    public Action<OsrmTravel>? Permit { get; init; }

    /// <exception cref="RoadsException">
    /// The server cannot be reached, refuses, or answers with something else.
    /// </exception>
    public async Task<Tile> TableAsync(OsrmTravel server, RoadPoint[] from, RoadPoint[] to, CancellationToken cancel)
    {
        Permit?.Invoke(server);
        List<RoadPoint> points = [.. from.Union(to)];
        string Indices(RoadPoint[] some) => string.Join(';', some.Select(point => points.IndexOf(point)));

        // The service takes no fewer than two coordinates.
        string path = string.Join(';', points.Count > 1 ? points : [points[0], points[0]]);
        var address = new Uri($"{server.Url.TrimEnd('/')}/table/v1/{server.Profile}/{path}"
            + $"?sources={Indices(from)}&destinations={Indices(to)}&generate_hints=false");
        try
        {
            return await retries.ExecuteAsync(AttemptAsync, cancel);
        }
        catch (Exception error) when (error is HttpRequestException or TimeoutRejectedException)
        {
            string cause = error is HttpRequestException failed ? $"{failed.HttpRequestError}" : "timed out";
            throw new RoadsException($"The OSRM server gave no answer in {Retries + 1} tries ({cause}).", null, true);
        }

        async ValueTask<Tile> AttemptAsync(CancellationToken token)
        {
            await pauses.WaitAsync(server.Url, LongestWait, token);
            return await deadline.ExecuteAsync(AskAsync, token);
        }

        async ValueTask<Tile> AskAsync(CancellationToken token)
        {
            using HttpResponseMessage response = await http.GetAsync(address, token);
            pauses.Note(server.Url, response);
            return await TileInAsync(response, points, from, to.Length, token);
        }
    }

    public void Dispose() => http.Dispose();

    private static Tile Read(JsonElement answer, RoadPoint[] from, int columns)
    {
        double[][] minutes = [.. answer.GetProperty("durations").EnumerateArray().Select(row => row.EnumerateArray()
            .Select(MinutesIn).ToArray())];
        if (minutes.Length != from.Length || Array.Exists(minutes, row => row.Length != columns || row.Min() < 0))
        {
            throw new RoadsException("The OSRM server's table has the wrong size, or a negative duration.");
        }

        double[] snaps = answer.TryGetProperty("sources", out JsonElement sources)
            ? [.. sources.EnumerateArray().Zip(from, Snap)]
            : [];
        return new Tile(minutes, snaps);
    }

    private static double MinutesIn(JsonElement cell) => cell.ValueKind == JsonValueKind.Null
        ? double.PositiveInfinity
        : cell.GetDouble() switch { >= -RoundingSeconds and <= 0 => 0, var seconds => seconds / 60 };

    /// <summary>Older servers give only where the point was moved to.</summary>
    private static double Snap(JsonElement waypoint, RoadPoint asked)
    {
        const double metresPerDegree = 111_200;
        if (waypoint.TryGetProperty("distance", out JsonElement metres))
        {
            return metres.GetDouble();
        }

        JsonElement moved = waypoint.GetProperty("location");
        double east = (moved[0].GetDouble() - asked.Lon) * Math.Cos(double.DegreesToRadians(asked.Lat));
        return metresPerDegree * double.Hypot(east, moved[1].GetDouble() - asked.Lat);
    }

    private static RoadsException Refusal(string code, RoadPoint? point) => new(
        $"The OSRM server refused the request with {Quote(code)}." + code switch
        {
            "NoSegment" or "NoTable" => " Check that its map covers everyone, and that no lat and lon are swapped.",
            "InvalidUrl" or "InvalidService" => " Give travel.url without /table/v1.",
            _ => "",
        },
        code)
    { Point = point };

    /// <summary>The message of NoSegment ends with the point's index: "... for coordinate 3".</summary>
    private static RoadPoint? Blamed(JsonElement answer, List<RoadPoint> points) =>
        answer.TryGetProperty("message", out JsonElement message)
        && message.ToString().TrimEnd('.').Split(' ') is [.., "coordinate", var last]
        && int.TryParse(last, NumberStyles.None, CultureInfo.InvariantCulture, out int index) && index < points.Count
            ? points[index]
            : null;

    private static async Task<Tile> TileInAsync(
        HttpResponseMessage response, List<RoadPoint> points, RoadPoint[] from, int columns, CancellationToken cancel)
    {
        int status = (int)response.StatusCode;
        if (status is not (200 or 400))
        {
            string? code = status == 414 ? "TooBig" : null;
            throw new RoadsException(
                $"The OSRM server answered with HTTP {status}.", code, status is 408 or 429 or >= 500);
        }

        try
        {
            using JsonDocument answer = JsonDocument.Parse(await response.Content.ReadAsByteArrayAsync(cancel));
            string code = answer.RootElement.GetProperty("code").GetString() ?? "";
            return code == "Ok"
                ? Read(answer.RootElement, from, columns)
                : throw Refusal(code, code == "NoSegment" ? Blamed(answer.RootElement, points) : null);
        }
        catch (Exception error) when (error is JsonException or KeyNotFoundException or InvalidOperationException
            or FormatException or IndexOutOfRangeException)
        {
            throw new RoadsException("The server's answer is not that of OSRM's table service. Check travel.url.");
        }
    }
}
