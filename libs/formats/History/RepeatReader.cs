using System.Globalization;
using System.Text;
using System.Text.Json;
using Hhc.Planning;

namespace Hhc.Formats.History;

/// <summary>
/// A long history spells out the same few stops again and again. This reads a line that has all five keys, each in
/// its plainest form, and only stops whose very bytes the careful reader has already accepted. It judges nothing:
/// whatever else it meets, it leaves to that reader.
/// </summary>
internal sealed class RepeatReader
{
    private const int MostRemembered = 50_000;
    private const int LongestStop = 512;

    private readonly Dictionary<string, VisitedStop> stops = [];
    private readonly Dictionary<string, string> operators = [];
    private readonly List<Range> ranges = [];
    private readonly List<VisitedStop> found = [];

    /// <summary>Null where the careful reader must take the line.</summary>
    public CompletedTour? TryRead(ReadOnlySpan<byte> line)
    {
        ranges.Clear();
        found.Clear();
        try
        {
            return Read(line);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return null;
        }
    }

    /// <summary>Learns the stops of the line last tried, from what the careful reader made of it.</summary>
    public void Remember(ReadOnlySpan<byte> line, CompletedTour tour)
    {
        for (int i = 0; i < ranges.Count && ranges.Count == tour.Stops.Count && stops.Count < MostRemembered; i++)
        {
            stops.TryAdd(Encoding.UTF8.GetString(line[ranges[i]]), tour.Stops[i]);
        }
    }

    private static string? Text(ref Utf8JsonReader reader) =>
        reader.Read() && reader.TokenType == JsonTokenType.String && reader.GetString() is { } text
        && !string.IsNullOrWhiteSpace(text) ? text : null;

    private CompletedTour? Read(ReadOnlySpan<byte> line)
    {
        var reader = new Utf8JsonReader(line);
        (string? id, string? op, string? date, double minutes, int keys) = (null, null, null, double.NaN, 0);
        bool hasStops = false;
        for (reader.Read(); reader.Read() && reader.TokenType == JsonTokenType.PropertyName; keys++)
        {
            if (reader.ValueTextEquals("id"u8))
            {
                id = Text(ref reader);
            }
            else if (reader.ValueTextEquals("operator"u8))
            {
                op = Text(ref reader);
            }
            else if (reader.ValueTextEquals("date"u8))
            {
                date = Text(ref reader);
            }
            else if (reader.ValueTextEquals("travelMinutes"u8))
            {
                reader.Read();
                minutes = reader.TryGetDouble(out double number) ? number : double.NaN;
            }
            else if (reader.ValueTextEquals("stops"u8))
            {
                hasStops = ReadStops(ref reader, line);
            }
            else
            {
                reader.Skip();
                keys--;
            }
        }

        if (keys != 5 || id is null || op is null || !hasStops || !double.IsFinite(minutes) || reader.Read()
            || !DateOnly.TryParseExact(date, "O", CultureInfo.InvariantCulture, default, out DateOnly day))
        {
            return null;
        }

        op = operators.TryAdd(op, op) ? op : operators[op];
        return new() { Id = id, Operator = op, Date = day, Stops = found.ToArray(), TravelMinutes = minutes };
    }

    private bool ReadStops(ref Utf8JsonReader reader, ReadOnlySpan<byte> line)
    {
        if (!reader.Read() || reader.TokenType != JsonTokenType.StartArray)
        {
            return false;
        }

        Span<char> text = stackalloc char[LongestStop];
        var known = stops.GetAlternateLookup<ReadOnlySpan<char>>();
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            int start = (int)reader.TokenStartIndex;
            reader.Skip();
            ranges.Add(start..(int)reader.BytesConsumed);
            if (Encoding.UTF8.TryGetChars(line[ranges[^1]], text, out int length)
                && known.TryGetValue(text[..length], out VisitedStop? stop))
            {
                found.Add(stop);
            }
        }

        return found.Count == ranges.Count && found.Count <= TourLines.MostStops;
    }
}
