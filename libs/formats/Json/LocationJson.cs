using System.Text.Json;
using Hhc.Planning;

namespace Hhc.Formats.Json;

/// <summary>A location in JSON.</summary>
internal static class LocationJson
{
    public static Location Read(JsonField field) => field.Object(fields => new Location
    {
        Lat = fields.Optional("lat")?.Number(),
        Lon = fields.Optional("lon")?.Number(),
        X = fields.Optional("x")?.Number(),
        Y = fields.Optional("y")?.Number(),
        Place = fields.Optional("place")?.Text(),
    });

    public static void Write(Utf8JsonWriter writer, Location location)
    {
        writer.WriteStartObject();
        writer.WriteOptional("lat", location.Lat);
        writer.WriteOptional("lon", location.Lon);
        writer.WriteOptional("x", location.X);
        writer.WriteOptional("y", location.Y);
        writer.WriteOptional("place", location.Place);
        writer.WriteEndObject();
    }

    /// <summary>Writes nothing for null.</summary>
    public static void WriteLocation(this Utf8JsonWriter writer, string key, Location? location)
    {
        if (location is not null)
        {
            writer.WritePropertyName(key);
            Write(writer, location);
        }
    }
}
