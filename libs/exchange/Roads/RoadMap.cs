using Hhc.Formats.Json;

namespace Hhc.Exchange.Roads;

/// <summary>
/// A matrix from OSRM or an extract, and the point that each of its rows stands for. It is the cache of the next.
/// </summary>
internal sealed record RoadMap(MatrixTravel Matrix, IReadOnlyList<RoadPoint> Points)
{
    private const string Format = "hhc.roads/1";

    /// <summary>The map of a problem that has been resolved; null for any other.</summary>
    public static RoadMap? Of(Problem? problem)
    {
        if (problem?.Travel is not MatrixTravel { Source: not null } matrix)
        {
            return null;
        }

        OrderedDictionary<string, RoadPoint> points = RoadPlaces.Points(problem);
        return new RoadMap(matrix, [.. matrix.Places.Select(place => points[place])]);
    }

    /// <exception cref="InvalidInputException">The bytes are not what <see cref="ToBytes"/> gives.</exception>
    public static RoadMap Read(ReadOnlyMemory<byte> bytes) => JsonInput.Read(bytes, root => root.Object(fields =>
    {
        fields.RequireFormat(Format);
        double[][] points = fields.Required("points").List(TravelJson.ReadRow);
        var matrix = TravelJson.Read(fields.Required("travel")) as MatrixTravel;
        var faults = new FaultList();
        _ = new TravelRules(matrix ?? (TravelTimes)new HaversineTravel(), faults);
        if (matrix?.Source is null || faults.Faults.Count > 0 || matrix.Places.Count != points.Length
            || Array.Exists(points, point => point.Length != 2))
        {
            throw root.Input.Abandon(0, "", "This is no cache of road times, or it is damaged. Name another file.");
        }

        return new RoadMap(matrix, [.. points.Select(point => new RoadPoint(point[0], point[1]))]);
    }));

    public byte[] ToBytes() => JsonOutput.ToBytes(writer =>
    {
        writer.WriteStartObject();
        writer.WriteString("format", Format);
        writer.WriteRows("points", Points, (line, point) => TravelJson.WriteRow(line, [point.Lon, point.Lat]));
        writer.WritePropertyName("travel");
        TravelJson.Write(writer, Matrix);
        writer.WriteEndObject();
    });
}
