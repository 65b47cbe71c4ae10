using Hhc.Planning;
using Hhc.Planning.Travel;

namespace Hhc.Views.Map;

/// <summary>
/// Positions for places known only by a travel matrix, such that near in time is near on the page.
/// This is FastMap (Faloutsos and Lin, 1995): each axis joins two distant places, and the cosine law does the rest.
/// </summary>
internal sealed class MatrixSketch
{
    private readonly TravelMap travel;
    private readonly Site[] sites;
    private readonly Dictionary<int, Point> points = [];

    public MatrixSketch(TravelMap travel, IEnumerable<Location> locations)
    {
        this.travel = travel;
        Site[] known = [.. locations.Select(travel.Find).OfType<Site>().Distinct()];
        sites = [.. known.Where(site => site == known[0] || Minutes(known[0], site) is not null)];
        if (sites.Length == 0)
        {
            return;
        }

        double[] xs = Axis(SquaredMinutes);
        double[] ys = Axis((a, b) => Math.Max(0, SquaredMinutes(a, b) - Math.Pow(xs[a] - xs[b], 2)));
        points = sites.Index().ToDictionary(site => site.Item.Row, site => new Point(xs[site.Index], ys[site.Index]));
    }

    /// <summary>Null for a place cut off from the first one.</summary>
    public Point? Place(Location location) =>
        travel.Find(location) is { } site && points.TryGetValue(site.Row, out Point point) ? point : null;

    private double[] Axis(Func<int, int, double> squared)
    {
        IEnumerable<int> all = Enumerable.Range(0, sites.Length);
        int first = all.MaxBy(site => squared(0, site));
        int last = all.MaxBy(site => squared(first, site));
        double length = Math.Sqrt(squared(first, last));
        return [.. all.Select(site =>
            length > 0 ? (squared(first, site) + (length * length) - squared(last, site)) / (2 * length) : 0)];
    }

    /// <summary>Two places with no way between them are taken to be joined through the first.</summary>
    private double SquaredMinutes(int a, int b) => a == b
        ? 0
        : Math.Pow(Minutes(sites[a], sites[b]) ?? Minutes(sites[a], sites[0]) + Minutes(sites[0], sites[b]) ?? 0, 2);

    private double? Minutes(Site a, Site b) =>
        Math.Min(travel.Minutes(a, b), travel.Minutes(b, a)) is < double.MaxValue and var minutes ? minutes : null;
}
