using Hhc.Planning;
using Hhc.Planning.Travel;

namespace Hhc.Views.Map;

/// <summary>How a problem's locations are laid flat.</summary>
/// <param name="Kind">"globe", "plane" or "sketch"; map.js turns points back into coordinates by it.</param>
/// <param name="LeastSpan">How much to show around a lone point.</param>
/// <param name="Place">Null for a location that lacks what this projection needs.</param>
internal sealed record Projection(string Kind, double LeastSpan, Func<Location, Point?> Place)
{
    /// <summary>Street tiles end here.</summary>
    private const double LastLatitude = 85.0511;

    /// <summary>A tenth of a degree or so, as a share of the equator.</summary>
    private const double Town = 1.0 / 4000;

    public bool IsSketch => Kind == "sketch";

    /// <summary>Follows the problem's travel; with a matrix, whichever coordinates half the locations have.</summary>
    public static Projection For(TravelTimes times, TravelMap travel, IReadOnlyList<Location> locations)
    {
        bool Suits(Projection projection) =>
            2 * locations.Count(location => projection.Place(location) is not null) >= locations.Count;

        double meridian = locations.Select(location => location.Lon).FirstOrDefault(lon => lon is not null) ?? 0;
        var globe = new Projection("globe", Town, location => Mercator(location, meridian));
        var plane = new Projection("plane", 0, at => at is { X: { } x, Y: { } y } ? new Point(x, -y) : null);
        return times switch
        {
            HaversineTravel => globe,
            EuclideanTravel => plane,
            _ when Suits(globe) => globe,
            _ when Suits(plane) => plane,
            _ => new Projection("sketch", 0, new MatrixSketch(travel, locations).Place),
        };
    }

    /// <summary>
    /// The unit square that street tiles divide, continued past the date line on the district's side.
    /// </summary>
    private static Point? Mercator(Location location, double meridian)
    {
        if (location is not { Lat: { } lat, Lon: { } lon })
        {
            return null;
        }

        double east = meridian + Math.IEEERemainder(lon - meridian, 360);
        double north = Math.Asinh(Math.Tan(double.DegreesToRadians(Math.Clamp(lat, -LastLatitude, LastLatitude))));
        return new Point(0.5 + (east / 360), 0.5 - (north / Math.Tau));
    }
}
