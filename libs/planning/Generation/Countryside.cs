namespace Hhc.Planning.Generation;

/// <summary>A main town around the office, smaller ones about it, and farms along the roads between.</summary>
internal sealed class Countryside
{
    private const double KmPerDegree = 111.2;
    private const double RuralShare = 0.16;

    // Beyond this the office is too far for early visits, so larger districts grow denser instead.
    private const double WidestRadiusKm = 15;

    private readonly Random random;
    private readonly Location center;
    private readonly List<Town> towns = [];

    public Countryside(WeekRecipe recipe, Random random)
    {
        this.random = random;
        center = recipe.Center;
        double root = Math.Sqrt(recipe.Patients);
        double radiusKm = Math.Min(WidestRadiusKm, 6 + (0.4 * root));
        int count = recipe.Towns ?? (2 + (int)(root / 3));
        double turn = random.NextDouble() * Math.Tau;
        for (int rank = 0; rank < count; rank++)
        {
            // The golden angle keeps towns apart, and their sizes fall off with rank as real ones do.
            double angle = turn + (rank * 2.4) + (0.25 * random.Normal());
            double km = rank == 0 ? 0 : radiusKm * Math.Sqrt(0.15 + (0.85 * random.NextDouble()));
            double size = 1.0 / (rank + 1.5);
            double spreadKm = (0.7 + (0.03 * root)) * Math.Sqrt(size);
            towns.Add(new Town($"town {rank + 1}", km * Math.Cos(angle), km * Math.Sin(angle), size, spreadKm));
        }
    }

    /// <summary>Somebody's home, and the name of the area that it is in.</summary>
    public (Location Location, string Area) Address()
    {
        Town town = random.Weighted(towns, one => one.Size);
        if (!random.Happens(RuralShare))
        {
            return (Near(town.East, town.North, town.SpreadKm), town.Name);
        }

        Town other = towns[random.Next(towns.Count)];
        double along = 0.2 + (0.6 * random.NextDouble());
        double east = double.Lerp(town.East, other.East, along);
        return (Near(east, double.Lerp(town.North, other.North, along), 1.5), "countryside");
    }

    private Location Near(double eastKm, double northKm, double spreadKm)
    {
        double lat = center.Lat!.Value + ((northKm + (spreadKm * random.Normal())) / KmPerDegree);
        double kmPerDegreeEast = KmPerDegree * Math.Cos(double.DegreesToRadians(center.Lat.Value));
        double lon = center.Lon!.Value + ((eastKm + (spreadKm * random.Normal())) / kmPerDegreeEast);
        return Location.At(Math.Round(Math.Clamp(lat, -90, 90), 5), Math.Round(Math.IEEERemainder(lon, 360), 5));
    }

    private sealed record Town(string Name, double East, double North, double Size, double SpreadKm);
}
