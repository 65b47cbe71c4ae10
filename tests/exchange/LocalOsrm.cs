using System.Collections.Concurrent;
using System.Globalization;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;

namespace Hhc.Exchange.Tests;

/// <summary>
/// OSRM's table service as its HTTP documentation gives it, on loopback. Its one road runs along the ninth meridian:
/// a hundredth of a degree takes 60 s northward and 120 s southward. Beyond latitude 46 lies an island,
/// and the map ends at latitude 50.
/// </summary>
internal sealed class LocalOsrm : IAsyncDisposable
{
    private readonly WebApplication app;

    private LocalOsrm()
    {
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(new());
        builder.WebHost.UseKestrelCore().UseUrls("http://127.0.0.1:0");
        builder.Services.AddRouting();
        app = builder.Build();
        app.Run(context => Answer(context).ExecuteAsync(context));
    }

    public string Url => app.Urls.Single();

    public int MaxTableSize { get; set; } = 100;

    /// <summary>Taken, one for each request, in place of the right answer.</summary>
    public ConcurrentQueue<IResult> Faults { get; } = [];

    /// <summary>The size of each table given.</summary>
    public ConcurrentQueue<(int Rows, int Columns)> Tables { get; } = [];

    public static async Task<LocalOsrm> StartAsync()
    {
        var server = new LocalOsrm();
        await server.app.StartAsync();
        return server;
    }

    public static IResult Error(string code) => Results.Json(new { code }, statusCode: 400);

    public static IResult Busy(int status, string retryAfter, string? date = null) =>
        new Pause(status, retryAfter, date);

    public ValueTask DisposeAsync() => app.DisposeAsync();

    private static double? Seconds(double[] from, double[] to) =>
        from[1] > 46 != to[1] > 46 ? null : Math.Round((to[1] - from[1]) * (to[1] > from[1] ? 6000 : -12000), 1);

    private static object Waypoint(double[] point) =>
        new { name = "", location = new[] { 9, point[1] }, distance = Math.Abs(point[0] - 9) * 80_000 };

    private IResult Answer(HttpContext context)
    {
        if (Faults.TryDequeue(out IResult? fault))
        {
            return fault;
        }

        if (context.Request.Path.Value!.Split('/') is not ["", "table", "v1", _, var list])
        {
            return Error("InvalidUrl");
        }

        double[][] points = [.. list.Split(';')
            .Select(
                pair => Array.ConvertAll(pair.Split(','), text => double.Parse(text, CultureInfo.InvariantCulture)))];
        double[][] Pick(string option) => context.Request.Query[option].FirstOrDefault() is { } indices and not "all"
            ? [.. indices.Split(';').Select(index => points[int.Parse(index, CultureInfo.InvariantCulture)])]
            : points;
        (double[][] sources, double[][] destinations) = (Pick("sources"), Pick("destinations"));
        if (points.Length < 2 || points.Length > MaxTableSize)
        {
            return Error(points.Length < 2 ? "InvalidOptions" : "TooBig");
        }

        if (Array.FindIndex(points, point => point[1] > 50) is >= 0 and var lost)
        {
            string message = $"Could not find a matching segment for coordinate {lost}";
            return Results.Json(new { code = "NoSegment", message }, statusCode: 400);
        }

        Tables.Enqueue((sources.Length, destinations.Length));
        return Results.Json(new
        {
            code = "Ok",
            durations = sources.Select(from => destinations.Select(to => Seconds(from, to))),
            sources = sources.Select(Waypoint),
            destinations = destinations.Select(Waypoint),
        });
    }

    private sealed record Pause(int Status, string RetryAfter, string? Date) : IResult
    {
        public Task ExecuteAsync(HttpContext httpContext)
        {
            HttpResponse response = httpContext.Response;
            (response.StatusCode, response.Headers.RetryAfter, response.Headers.Date) = (Status, RetryAfter, Date);
            return Task.CompletedTask;
        }
    }
}
