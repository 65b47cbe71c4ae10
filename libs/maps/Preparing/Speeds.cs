using System.Xml;
using Hhc.Maps.Pbf;

namespace Hhc.Maps.Preparing;

/// <summary>
/// Kilometres an hour on an empty road. They are close to those of OSRM's stock profiles, so that a district's times
/// stay about the same when it changes from one to the other.
/// </summary>
internal static class Speeds
{
    /// <summary>For a ferry that states no duration. It is slow, to allow for the wait.</summary>
    public const float Ferry = 5;

    private const float ShareOfLimit = 0.8f;
    private const float KilometresInMile = 1.609344f;

    public static float Car(Tags tags, string highway, string directedLimit)
    {
        float? limit = Limit(tags.First(directedLimit, "maxspeed:advisory", "maxspeed"))
            ?? Limit(tags.First("maxspeed:type", "source:maxspeed"));
        float speed = (limit * ShareOfLimit) ?? highway switch
        {
            "motorway" => 90,
            "trunk" => 85,
            "primary" => 65,
            "secondary" => 55,
            "motorway_link" => 45,
            "tertiary" or "trunk_link" => 40,
            "primary_link" => 30,
            "residential" or "unclassified" or "road" or "secondary_link" => 25,
            "tertiary_link" => 20,
            "service" => 15,
            _ => 10,
        };
        return Math.Min(speed, tags["surface"] switch
        {
            "compacted" or "fine_gravel" => 80,
            "paving_stones" or "bricks" or "metal" => 60,
            "unpaved" or "gravel" or "pebblestone" or "ground" or "dirt" or "grass" or "sett" or "wood" => 40,
            "cobblestone" or "unhewn_cobblestone" => 30,
            "earth" or "sand" => 20,
            "mud" => 10,
            _ => speed,
        });
    }

    public static float Bike(Tags tags, string highway) => Math.Min(
        Math.Min(highway switch { "track" => 12, "path" => 13, _ => 15 }, Limit(tags["maxspeed"]) ?? float.MaxValue),
        tags["surface"] switch
        {
            "paving_stones" or "compacted" or "fine_gravel" or "sett" or "wood" or "ground" => 10,
            "unpaved" or "gravel" or "pebblestone" or "cobblestone" or "dirt" or "earth" or "grass" => 6,
            "sand" or "mud" => 3,
            _ => float.MaxValue,
        });

    public static float Pushing(string highway) => highway == "steps" ? 2 : 4;

    public static float Foot(Tags tags) => tags["surface"] switch
    {
        "gravel" or "fine_gravel" or "pebblestone" => 3.75f,
        "sand" or "mud" => 2.5f,
        _ => 5,
    };

    /// <summary>
    /// A crossing's <c>duration</c>: minutes, <c>H:MM</c>, <c>H:MM:SS</c> or <c>PT20M</c>. 0 for none.
    /// </summary>
    public static double Minutes(string? duration)
    {
        if (duration is ['P', ..])
        {
            try
            {
                return XmlConvert.ToTimeSpan(duration).TotalMinutes;
            }
            catch (Exception fault) when (fault is FormatException or OverflowException)
            {
                return 0;
            }
        }

        float?[] parts = [.. (duration ?? "").Split(':').Select(Figure)];
        return parts switch
        {
            [{ } minutes] => minutes,
            [{ } hours, { } minutes] => (60 * hours) + minutes,
            [{ } hours, { } minutes, { } seconds] => (60 * hours) + minutes + (seconds / 60),
            _ => 0,
        };
    }

    /// <summary>Reads <c>50</c>, <c>30 mph</c> and zones such as <c>DE:urban</c>.</summary>
    private static float? Limit(string? text)
    {
        if (text is null)
        {
            return null;
        }

        if (Figure(string.Concat(text.TakeWhile(c => char.IsAsciiDigit(c) || c == '.'))) is >= 1 and <= 200 and var n)
        {
            return text.Contains("mph", StringComparison.Ordinal) ? n * KilometresInMile : n;
        }

        return text[(text.IndexOf(':', StringComparison.Ordinal) + 1)..] switch
        {
            "walk" or "living_street" => 10,
            "zone30" or "zone:30" or "30" => 30,
            "urban" => 50,
            "rural" or "nsl_single" => 90,
            "trunk" or "nsl_dual" => 110,
            "motorway" or "none" => 130,
            _ => null,
        };
    }

    private static float? Figure(string text) =>
        float.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out float figure)
        && float.IsFinite(figure)
            ? figure
            : null;
}
