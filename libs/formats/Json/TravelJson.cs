using System.Text.Json;
using Hhc.Planning;
using Hhc.Planning.Validation;

namespace Hhc.Formats.Json;

/// <summary>A problem's travel times in JSON.</summary>
internal static class TravelJson
{
    private static readonly string[] Kinds = ["haversine", "euclidean", "matrix", "osrm", "map"];

    // Stands in for travel that could not be read: it asks nothing of any location.
    private static readonly MatrixTravel Unreadable = new() { Places = null!, Minutes = null! };

    public static TravelTimes Read(JsonField field) => field.Object<TravelTimes>(fields => ReadKind(fields) switch
    {
        "haversine" => ReadHaversine(fields, new HaversineTravel()),
        "euclidean" => ReadEuclidean(fields, new EuclideanTravel()),
        "matrix" => ReadMatrix(fields),
        "osrm" => ReadOsrm(fields),
        "map" => new MapTravel(),
        _ => GiveUp(field),
    });

    /// <summary>One row of a matrix, with infinity for null.</summary>
    public static double[] ReadRow(JsonField field) =>
        field.Packed ?? field.List(cell => cell.IsNull ? double.PositiveInfinity : cell.Number());

    public static void Write(Utf8JsonWriter writer, TravelTimes travel)
    {
        writer.WriteStartObject();
        switch (travel)
        {
            case HaversineTravel globe:
                writer.WriteString("kind", "haversine");
                writer.WriteNumber("speedKmh", globe.SpeedKmh);
                writer.WriteNumber("detour", globe.Detour);
                writer.WriteBoolean("round", globe.Round);
                break;
            case EuclideanTravel plane:
                writer.WriteString("kind", "euclidean");
                writer.WriteNumber("minutesPerUnit", plane.MinutesPerUnit);
                writer.WriteBoolean("round", plane.Round);
                break;
            case MatrixTravel matrix:
                writer.WriteString("kind", "matrix");
                writer.WriteRows("places", matrix.Places, (line, place) => line.WriteStringValue(place));
                WriteTables(writer, matrix.Minutes, matrix.Kilometres);
                WriteModes(writer, matrix);
                WriteSource(writer, matrix);
                break;
            case OsrmTravel roads:
                writer.WriteString("kind", "osrm");
                WriteOsrm(writer, roads);
                break;
            case MapTravel:
                writer.WriteString("kind", "map");
                break;
            default:
                throw new ArgumentException($"{travel.GetType().Name} has no JSON form.", nameof(travel));
        }

        writer.WriteEndObject();
    }

    public static void WriteRow(Utf8JsonWriter writer, double[] row)
    {
        writer.WriteStartArray();
        foreach (double minutes in row)
        {
            if (double.IsFinite(minutes))
            {
                writer.WriteNumberValue(minutes);
            }
            else
            {
                writer.WriteNullValue();
            }
        }

        writer.WriteEndArray();
    }

    private static string? ReadKind(JsonFields fields)
    {
        if (fields.Optional("kind") is not { } kind)
        {
            return fields.Owner.Kind == JsonTokenType.StartObject ? Kinds[0] : null;
        }

        return Kinds.ElementAtOrDefault(kind.Choice(Kinds));
    }

    private static HaversineTravel ReadHaversine(JsonFields fields, HaversineTravel defaults) => new()
    {
        SpeedKmh = fields.Optional("speedKmh")?.Number() ?? defaults.SpeedKmh,
        Detour = fields.Optional("detour")?.Number() ?? defaults.Detour,
        Round = fields.Optional("round")?.Flag() ?? defaults.Round,
    };

    private static EuclideanTravel ReadEuclidean(JsonFields fields, EuclideanTravel defaults) => new()
    {
        MinutesPerUnit = fields.Optional("minutesPerUnit")?.Number() ?? defaults.MinutesPerUnit,
        Round = fields.Optional("round")?.Flag() ?? defaults.Round,
    };

    private static MatrixTravel ReadMatrix(JsonFields fields)
    {
        // Only computed legs are rounded, so beside a matrix the key is lawful and idle.
        fields.Optional("round")?.Flag();
        JsonField places = fields.Required("places");
        ModeMatrix car = ReadTables(fields);
        var matrix = new MatrixTravel
        {
            Places = places.List(JsonValues.Text, Limits.MatrixPlaces, "place"),
            Minutes = car.Minutes,
            Kilometres = car.Kilometres,
            Modes = fields.Optional("modes")?.Object(ReadModes),
            Source = (TravelTimes?)fields.Optional("osrm")?.Object(ReadOsrm)
                ?? (fields.Optional("map")?.Text() is { } extract ? new MapTravel { Extract = extract } : null),
            OffRoad = fields.Optional("offRoad")?.OpenObject(all => all.Owner.Children
                .DistinctBy(one => one.Key).ToDictionary(one => one.Key ?? "", one => one.Number())),
        };
        return places.Kind == JsonTokenType.StartArray ? matrix : Unreadable;
    }

    private static ModeMatrix ReadTables(JsonFields fields) => new()
    {
        Minutes = fields.Required("minutes").List(ReadRow, Limits.MatrixPlaces, "row"),
        Kilometres = fields.Optional("kilometres")?.List(ReadRow, Limits.MatrixPlaces, "row"),
    };

    private static Dictionary<TravelMode, ModeMatrix> ReadModes(JsonFields fields) =>
        new[] { TravelMode.Bike, TravelMode.Foot }
            .Select(mode => (Mode: mode, Legs: fields.Optional(JsonOutput.Word(mode))?.Object(ReadTables)))
            .Where(given => given.Legs is not null).ToDictionary(given => given.Mode, given => given.Legs!);

    private static void WriteTables(
        Utf8JsonWriter writer, IReadOnlyList<double[]> minutes, IReadOnlyList<double[]>? kilometres)
    {
        writer.WriteRows("minutes", minutes, WriteRow);
        if (kilometres is not null)
        {
            writer.WriteRows("kilometres", kilometres, WriteRow);
        }
    }

    private static void WriteModes(Utf8JsonWriter writer, MatrixTravel matrix)
    {
        if (matrix.Modes is { Count: > 0 } modes)
        {
            writer.WriteStartObject("modes");
            foreach ((TravelMode mode, ModeMatrix own) in modes.OrderBy(one => one.Key))
            {
                writer.WriteStartObject(JsonOutput.Word(mode));
                WriteTables(writer, own.Minutes, own.Kilometres);
                writer.WriteEndObject();
            }

            writer.WriteEndObject();
        }
    }

    private static OsrmTravel ReadOsrm(JsonFields fields)
    {
        var usual = new OsrmTravel { Url = fields.Required("url").Text() };
        return usual with
        {
            Profile = fields.Optional("profile")?.Text() ?? usual.Profile,
            TableSize = fields.Optional("tableSize")?.Integer() ?? usual.TableSize,
            Round = fields.Optional("round")?.Flag() ?? usual.Round,
        };
    }

    private static void WriteOsrm(Utf8JsonWriter writer, OsrmTravel roads)
    {
        writer.WriteString("url", roads.Url);
        writer.WriteString("profile", roads.Profile);
        writer.WriteNumber("tableSize", roads.TableSize);
        writer.WriteBoolean("round", roads.Round);
    }

    private static void WriteSource(Utf8JsonWriter writer, MatrixTravel matrix)
    {
        writer.WriteOptional("map", matrix.Source is MapTravel map ? map.Extract ?? "" : null);
        if (matrix.Source is OsrmTravel source)
        {
            writer.WriteStartObject("osrm");
            WriteOsrm(writer, source);
            writer.WriteEndObject();
        }

        if (matrix.OffRoad is { Count: > 0 } offRoad)
        {
            writer.WriteStartObject("offRoad");
            foreach ((string place, double metres) in offRoad)
            {
                writer.WriteNumber(place, metres);
            }

            writer.WriteEndObject();
        }
    }

    private static MatrixTravel GiveUp(JsonField field)
    {
        field.Input.Settle(field.Path);
        return Unreadable;
    }
}
