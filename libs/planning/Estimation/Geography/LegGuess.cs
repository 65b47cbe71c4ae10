using System.Collections.Concurrent;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Estimation.Geography;

/// <summary>
/// Minutes for a leg that a matrix lacks, such as one to a discharged patient: a line fitted to the matrix's minutes
/// against distance, bent by how the roads run between the nearest places that the matrix does have.
/// </summary>
internal sealed class LegGuess
{
    private const int MostPairs = 20_000;
    private const double TypicalLegByDefault = 10;

    private readonly TravelMap map;
    private readonly Spot[] charted;
    private readonly ConcurrentDictionary<Spot, Spot?> nearest = [];
    private readonly double fixedMinutes;
    private readonly double minutesPerKm = new HaversineTravel().Detour * Frame.MinutesPerKm;
    private readonly double typicalLeg;

    /// <param name="map">The problem's travel times.</param>
    /// <param name="known">The center, then the patients.</param>
    public LegGuess(TravelMap map, IReadOnlyList<Spot> known)
    {
        this.map = map;
        Spot[] mapped = [.. known.Where(spot => spot.Site is not null)];
        charted = [.. mapped.Where(spot => spot.Position is not null)];
        IEnumerable<double> fromCenter = mapped.Skip(1).Select(spot => OnMap(mapped[0], spot) / 2);
        typicalLeg = Statistics.Median(fromCenter.Where(double.IsFinite), TypicalLegByDefault);

        var random = new Random(1);
        List<(double Km, double Minutes)> pairs = [];
        for (int i = 0; i < Math.Min(MostPairs, 4L * charted.Length * charted.Length); i++)
        {
            (Spot a, Spot b) = (charted[random.Next(charted.Length)], charted[random.Next(charted.Length)]);
            pairs.Add((a.Position!.Value.DistanceTo(b.Position!.Value), OnMap(a, b)));
        }

        // A line through the medians of the shortest fifth and of the rest: one wrong position cannot tilt it.
        pairs = [.. pairs.Where(pair => pair.Km > Spot.SameAddressKm && double.IsFinite(pair.Minutes)).Order()];
        minutesPerKm = Statistics.Median(pairs.Select(pair => pair.Minutes / pair.Km), minutesPerKm);
        if (charted.Length >= 10 && pairs.Count >= 10)
        {
            (double nearKm, double near) = Middle(pairs[..(pairs.Count / 5)]);
            (double farKm, double far) = Middle(pairs[(pairs.Count / 5)..]);
            double slope = (far - near) / (farKm - nearKm);
            if (slope > 0 && slope * nearKm <= near)
            {
                (minutesPerKm, fixedMinutes) = (slope, near - (slope * nearKm));
            }
        }
    }

    public double Minutes(Spot from, Spot to)
    {
        if (from.Position is not { } a || to.Position is not { } b)
        {
            return from == to ? 0 : typicalLeg;
        }

        double straight = ByDistance(a, b);
        if (Nearest(from) is not { Position: { } nearA } start || Nearest(to) is not { Position: { } nearB } end
            || start == end || OnMap(start, end) is not (< double.PositiveInfinity and var known))
        {
            return straight;
        }

        // The neighbours' roads say less the further they lie, compared with the leg's own length.
        double km = a.DistanceTo(b);
        double trust = km / (km + a.DistanceTo(nearA) + b.DistanceTo(nearB) + 1e-9);
        return straight * Math.Pow((known + 1) / (ByDistance(nearA, nearB) + 1), trust);
    }

    private static (double Km, double Minutes) Middle(List<(double Km, double Minutes)> pairs) =>
        (Statistics.Median(pairs.Select(pair => pair.Km)), Statistics.Median(pairs.Select(pair => pair.Minutes)));

    private double OnMap(Spot from, Spot to) => map.Minutes(from.Site!.Value, to.Site!.Value);

    private double ByDistance(Point a, Point b)
    {
        double km = a.DistanceTo(b);
        return (fixedMinutes * Math.Min(1, km / Spot.SameAddressKm)) + (minutesPerKm * km);
    }

    private Spot? Nearest(Spot spot)
    {
        if (spot.Site is not null)
        {
            return spot;
        }

        if (!nearest.TryGetValue(spot, out Spot? found))
        {
            Point here = spot.Position!.Value;
            nearest[spot] = found = charted.MinBy(other => other.Position!.Value.DistanceTo(here));
        }

        return found;
    }
}
