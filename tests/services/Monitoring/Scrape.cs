using System.Globalization;
using System.Text;

namespace Hhc.Services.Tests.Monitoring;

/// <summary>A service's <c>/metrics</c>, as someone without a key gets it.</summary>
internal sealed record Scrape(string Text)
{
    /// <summary>The value of a series, written with its labels; null where there is none.</summary>
    public double? this[string series] => Text.Replace("{}", "").Split('\n')
        .Where(line => line.StartsWith(series + " ", StringComparison.Ordinal))
        .Select(line => (double?)double.Parse(line.Split(' ')[1], CultureInfo.InvariantCulture))
        .SingleOrDefault();

    public static async Task<Answer> GetAsync(Child service, string path)
    {
        using var stranger = new ApiClient(await Cluster.AddressOf(service), null);
        return await stranger.GetAsync(path);
    }

    public static async Task<Scrape> OfAsync(Child service) =>
        new(Encoding.UTF8.GetString((await GetAsync(service, "/metrics")).Success().Body));

    public static Task<Scrape> WhenAsync(Child service, Func<Scrape, bool> willDo) =>
        Eventually.SeenAsync(() => OfAsync(service), willDo);
}
