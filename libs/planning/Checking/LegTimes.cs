using Hhc.Planning.Validation;

namespace Hhc.Planning.Checking;

/// <summary>The problem's travel times, by the textbook formulas.</summary>
internal sealed class LegTimes
{
    private const double EarthRadiusKm = 6371.0088;

    private readonly TravelTimes travel;
    private readonly Dictionary<string, int> rows = [];

    public LegTimes(TravelTimes travel)
    {
        this.travel = travel;
        IReadOnlyList<string> places = (travel as MatrixTravel)?.Places ?? [];
        for (int row = 0; row < places.Count; row++)
        {
            rows[places[row]] = row;
        }
    }

    /// <summary>Null where there is no way. Both locations have their place spelt out.</summary>
    public double? Minutes(Location from, Location to, TravelMode mode)
    {
        double minutes = travel switch
        {
            MatrixTravel matrix =>
                (matrix.Modes?.GetValueOrDefault(mode)?.Minutes ?? matrix.Minutes)[rows[from.Place!]][rows[to.Place!]],
            EuclideanTravel plane => Rounded(Straight(from, to) * plane.MinutesPerUnit, plane.Round),
            HaversineTravel globe => Rounded(GreatCircleKm(from, to) * globe.Detour / globe.SpeedKmh * 60, globe.Round),
            _ => throw new InvalidOperationException($"{travel.GetType().Name} gives no minutes by itself."),
        };
        return minutes <= Limits.LegMinutes ? minutes : null;
    }

    private static double Rounded(double minutes, bool round) => round ? Math.Floor(minutes + 0.5) : minutes;

    private static double Straight(Location a, Location b) =>
        double.Hypot(a.X!.Value - b.X!.Value, a.Y!.Value - b.Y!.Value);

    private static double GreatCircleKm(Location a, Location b)
    {
        double latA = double.DegreesToRadians(a.Lat!.Value);
        double latB = double.DegreesToRadians(b.Lat!.Value);
        double north = Math.Sin((latB - latA) / 2);
        double east = Math.Sin(double.DegreesToRadians(b.Lon!.Value - a.Lon!.Value) / 2);
        double haversine = (north * north) + (Math.Cos(latA) * Math.Cos(latB) * east * east);
        return 2 * EarthRadiusKm * Math.Asin(Math.Min(1, Math.Sqrt(haversine)));
    }
}
