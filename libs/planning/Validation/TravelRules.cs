using System.Runtime.CompilerServices;
using Hhc.Planning.Travel;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Validation;

/// <summary>Checks a problem's travel times, and that each location has what they need.</summary>
internal sealed class TravelRules
{
    private readonly TravelTimes travel;
    private readonly FaultList faults;
    private readonly Dictionary<string, int>? rows;

    public TravelRules(TravelTimes travel, FaultList faults)
    {
        this.travel = travel;
        this.faults = faults;
        switch (travel)
        {
            case HaversineTravel globe:
                faults.Positive("travel", "speedKmh", globe.SpeedKmh, 10_000);
                faults.Positive("travel", "detour", globe.Detour, 100);
                break;
            case EuclideanTravel plane:
                faults.Positive("travel", "minutesPerUnit", plane.MinutesPerUnit, 1e6);
                break;
            case OsrmTravel roads:
                CheckServer(roads);
                break;
            case MatrixTravel matrix when faults.Present("travel.places", matrix.Places)
                && faults.AtMost("travel.places", matrix.Places.Count, Limits.MatrixPlaces, "place"):
                rows = CheckPlaces(matrix.Places);
                CheckTables(matrix);
                break;
        }
    }

    /// <summary>What a location must satisfy under any kind of travel.</summary>
    public static bool CheckCoordinates(string path, Location location, FaultList faults)
    {
        int before = faults.Faults.Count;
        bool looksSwapped = location is { Lat: >= -180 and <= 180, Lon: >= -90 and <= 90 };
        faults.Between(path, "lat", location.Lat ?? 0, -90, 90, looksSwapped ? " Are lat and lon swapped?" : "");
        faults.Between(path, "lon", location.Lon ?? 0, -180, 180);
        faults.Between(path, "x", location.X ?? 0, -Limits.PlaneCoordinate, Limits.PlaneCoordinate);
        faults.Between(path, "y", location.Y ?? 0, -Limits.PlaneCoordinate, Limits.PlaneCoordinate);
        if (location.Place is "")
        {
            faults.Add(path, "place", "Must not be empty. Name a row of the matrix, or leave it out.");
        }

        CheckPair(path, "lat", location.Lat, "lon", location.Lon, faults);
        CheckPair(path, "x", location.X, "y", location.Y, faults);
        return faults.Faults.Count == before;
    }

    public void CheckLocation(string path, Location location, string? owner, string? address = null)
    {
        if (!faults.Present(path, location) || !CheckCoordinates(path, location, faults))
        {
            return;
        }

        if (!string.IsNullOrWhiteSpace(address) && location is { Lat: null, X: null }
            && travel is HaversineTravel or OsrmTravel or MapTravel or MatrixTravel { Source: not null })
        {
            faults.Add(path, "Is missing, and there is no map in which to find the address. Give \"lat\" and \"lon\", "
                + "or name an OpenStreetMap extract with --map or HHC_MAP.");
        }
        else if (travel is HaversineTravel && location.Lat is null)
        {
            faults.Add(path, "Needs \"lat\" and \"lon\", since travel.kind is \"haversine\"."
                + (location.X is null ? "" : " For x and y, set travel.kind to \"euclidean\"."));
        }
        else if (travel is MapTravel or MatrixTravel { Source: MapTravel } && location.Lat is null)
        {
            faults.Add(path, "Needs \"lat\" and \"lon\", or an address beside it, since travel times come from a map.");
        }
        else if (travel is OsrmTravel or MatrixTravel { Source: not null } && location.Lat is null)
        {
            faults.Add(path, "Needs \"lat\" and \"lon\", since travel.kind is \"osrm\".");
        }
        else if (travel is EuclideanTravel && location.X is null)
        {
            faults.Add(path, "Needs \"x\" and \"y\", since travel.kind is \"euclidean\"."
                + (location.Lat is null ? "" : " For lat and lon, set travel.kind to \"haversine\"."));
        }
        else if (rows is not null && (location.Place ?? owner) is { Length: > 0 } place && !rows.ContainsKey(place))
        {
            faults.Add(
                location.Place is null ? path : FaultList.Join(path, "place"),
                $"The matrix has no place {Quote(place)}. Add it to travel.places, or name a row with \"place\"."
                + (location.Place is null ? "" : faults.Hint(place, rows.Keys)));
        }
    }

    private static void CheckPair(string path, string first, double? a, string second, double? b, FaultList faults)
    {
        if (a is null != b is null)
        {
            faults.Add(path, a is null ? first : second, $"Is missing: {first} and {second} go together.");
        }
    }

    // Runs once over millions of cells, so it cannot wait to be found hot.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int FirstNegative(double[] row)
    {
        for (int i = 0; i < row.Length; i++)
        {
            if (!(row[i] >= 0))
            {
                return i;
            }
        }

        return -1;
    }

    private void CheckServer(OsrmTravel roads)
    {
        if (!Uri.TryCreate(roads.Url, UriKind.Absolute, out Uri? url)
            || url is not { Scheme: "http" or "https", UserInfo: "", Query: "", Fragment: "" })
        {
            faults.Add("travel.url", "Must be the server's address, such as \"http://localhost:5000\", "
                + "with no user, password or query.");
        }

        if (roads.Profile.Length is 0 or > 64 || !roads.Profile.All(char.IsAsciiLetterOrDigit))
        {
            faults.Add("travel.profile", "Must be one word of letters and digits, such as \"driving\".");
        }

        faults.Between("travel", "tableSize", roads.TableSize, 2, 1_000);
    }

    private Dictionary<string, int> CheckPlaces(IReadOnlyList<string> places)
    {
        Dictionary<string, int> seen = new(places.Count);
        for (int i = 0; i < places.Count; i++)
        {
            if (string.IsNullOrEmpty(places[i]))
            {
                faults.Add($"travel.places[{i}]", "Must not be empty.");
            }
            else if (!seen.TryAdd(places[i], i))
            {
                faults.Add(
                    $"travel.places[{i}]",
                    $"The place {Quote(places[i])} is repeated: travel.places[{seen[places[i]]}] has it too.");
            }
        }

        return seen;
    }

    private void CheckTables(MatrixTravel matrix)
    {
        if (matrix.Modes?.Keys.Any(mode => mode is not (TravelMode.Bike or TravelMode.Foot)) == true)
        {
            faults.Add("travel.modes", "Takes only bike and foot. The car's legs are travel.minutes.");
        }

        foreach (Layer layer in Layer.All)
        {
            if (matrix.Table(layer) is not null || (!layer.IsKilometres && matrix.ModeFor(layer.Mode) == layer.Mode))
            {
                CheckTable(matrix, $"travel.{layer.Path}", matrix.Table(layer)!);
            }
        }
    }

    private void CheckTable(MatrixTravel matrix, string path, IReadOnlyList<double[]> table)
    {
        if (!faults.Present(path, table))
        {
            return;
        }

        string expected = $"but the matrix has {Count(matrix.Places.Count, "place")}.";
        if (table.Count != matrix.Places.Count)
        {
            faults.Add(path, $"Has {Count(table.Count, "row")}, {expected} Give one for each.");
            return;
        }

        for (int from = 0; from < table.Count; from++)
        {
            double[] row = table[from] ?? [];
            if (row.Length != matrix.Places.Count)
            {
                faults.Add($"{path}[{from}]", $"Has {Count(row.Length, "value")}, {expected}");
            }
            else if (FirstNegative(row) is >= 0 and int to)
            {
                faults.Add(
                    $"{path}[{from}][{to}]",
                    $"Must be 0 or more, but is {Number(row[to])}. Write null where there is no way.");
            }
        }
    }
}
