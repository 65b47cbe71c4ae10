using Hhc.Maps.Pbf;

namespace Hhc.Maps.Synthetic;

/// <summary>
/// A made-up map in the open Atlantic: a grid of streets on both banks of a river, which only main roads cross.
/// Westbank and Eastbank use the same street names. It has one-way streets, banned turns, gaps and footpaths.
/// </summary>
/// <param name="size">Junctions along each side. The map has about 4.7 road nodes for each junction.</param>
/// <param name="housed">How many junctions along each side, around the middle, have houses.</param>
internal sealed class SyntheticTown(int size = 24, int housed = 24)
{
    private const double BlockMetres = 140;
    private const int MainEvery = 8;
    private const int HighwayEvery = 64;

    private static readonly Spot Origin = Spot.At(38, -50);

    private static readonly string[] Trees =
        ["Alder", "Birch", "Cedar", "Dogwood", "Elm", "Fir", "Ginkgo", "Hazel", "Juniper", "Linden", "Maple", "Oak"];

    private readonly PbfWriter map = new();
    private readonly Random random = new(1);
    private readonly List<(string, Spot)> addresses = [];

    /// <summary>Each house as a person would write it, and where it is.</summary>
    public IReadOnlyList<(string Address, Spot Spot)> Addresses => addresses;

    public int RoadNodes { get; private set; }

    public static Spot At(double row, double column) => Origin.Moved(row * BlockMetres, column * BlockMetres);

    public SyntheticTown Save(string path)
    {
        var junctions = new long[size, size];
        for (int cell = 0; cell < size * size; cell++)
        {
            (int row, int column) = Math.DivRem(cell, size);
            string[] tags = IsMain(row) && IsMain(column) ? ["highway=traffic_signals"] : [];
            junctions[row, column] = RoadNode(row, column, tags);
        }

        for (int cell = 0; cell < size * size; cell++)
        {
            (int row, int column) = Math.DivRem(cell, size);
            bool isBridge = column + 1 == size / 2;
            long east = column + 1 < size && (!isBridge || IsMain(row)) ? Block(junctions, row, column, 0, 1) : 0;
            long north = row + 1 < size ? Block(junctions, row, column, 1, 0) : 0;
            if (IsMain(row) && column % MainEvery == 2 && east > 0 && north > 0)
            {
                Member via = new(ElementKind.Node, junctions[row, column], "via");
                map.Relation(
                    [new(ElementKind.Way, north, "from"), via, new(ElementKind.Way, east, "to")],
                    "type=restriction",
                    "restriction=no_left_turn");
            }
        }

        Boundary("Westbank", -1, (size / 2) - 0.5);
        Boundary("Eastbank", (size / 2) - 0.5, size);
        map.Save(path);
        return this;
    }

    private static bool IsMain(int line) => line % MainEvery == 4;

    private static string Ordinal(int number) =>
        number + (number / 10 % 10 == 1 ? "th" : (number % 10) switch { 1 => "st", 2 => "nd", 3 => "rd", _ => "th" });

    private long RoadNode(double row, double column, params string[] tags)
    {
        RoadNodes++;
        return map.Node(
            At(row + ((random.NextDouble() - 0.5) / 12), column + ((random.NextDouble() - 0.5) / 12)), tags);
    }

    /// <summary>The way from one junction to the next; 0 where the grid has a gap.</summary>
    private long Block(long[,] junctions, int row, int column, int up, int across)
    {
        int line = up == 0 ? row : column, fate = IsMain(line) ? int.MaxValue : random.Next(100);
        if (fate < 8)
        {
            return 0;
        }

        int fromRiver = column < size / 2 ? (size / 2) - column : column + 1 - (size / 2);
        string kind = (row / Trees.Length) switch { 0 => "Street", 1 => "Road", var round => $"Lane {round}" };
        string name = up == 1 ? $"{Ordinal(fromRiver)} Avenue" : $"{Trees[row % Trees.Length]} {kind}";
        string highway =
            line % HighwayEvery == 36 ? "primary" : IsMain(line) ? "tertiary" : fate < 12 ? "footway" : "residential";
        long way = map.Way(
            [
                junctions[row, column],
                RoadNode(row + (up / 3.0), column + (across / 3.0)),
                RoadNode(row + (up / 1.5), column + (across / 1.5)),
                junctions[row + up, column + across],
            ],
            $"highway={highway}",
            $"name={name}",
            $"oneway={(line % MainEvery) switch { 6 => "yes", 7 => "-1", _ => "no" }}");
        if (Math.Abs((2 * row) - size) <= housed && Math.Abs((2 * column) - size) <= housed)
        {
            int number = (100 * (up == 1 ? row + 1 : fromRiver)) + 2;
            Spot Beside(double along, double aside) =>
                At(row + (up * along) + (across * aside), column + (across * along) + (up * aside));
            House(name, number, Beside(0.3, 0.12), column);
            House(name, number + 3, Beside(0.7, -0.12), column);
        }

        return way;
    }

    private void House(string street, int number, Spot spot, int column)
    {
        (string town, string zip) = column < size / 2 ? ("Westbank", "00101") : ("Eastbank", "00102");
        map.Node(
            spot, $"addr:housenumber={number}", $"addr:street={street}", $"addr:city={town}", $"addr:postcode={zip}");
        addresses.Add(($"{number} {street}, {town}", spot));
    }

    private void Boundary(string name, double west, double east)
    {
        long[] corners =
            [map.Node(At(-1, west)), map.Node(At(-1, east)), map.Node(At(size, east)), map.Node(At(size, west))];
        map.Relation(
            [new(ElementKind.Way, map.Way([.. corners, corners[0]]), "outer")],
            "type=boundary",
            "boundary=administrative",
            "admin_level=8",
            $"name={name}");
    }
}
