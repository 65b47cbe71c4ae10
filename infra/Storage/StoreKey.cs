using System.Globalization;
using System.Text;

namespace Hhc.Infra.Storage;

/// <summary>Keys are segments joined by slashes. Whatever an id holds, it stays within its segment.</summary>
internal static class StoreKey
{
    private static readonly UTF8Encoding StrictUtf8 = new(false, throwOnInvalidBytes: true);

    public static string Of(params ReadOnlySpan<string> segments)
    {
        var key = new StringBuilder();
        foreach (string segment in segments)
        {
            key.Append(key.Length > 0 ? "/" : "");
            foreach (byte unit in StrictUtf8.GetBytes(segment))
            {
                _ = char.IsAsciiLetterOrDigit((char)unit) || unit is (byte)'-' or (byte)'_' or (byte)'.'
                    ? key.Append((char)unit)
                    : key.Append(CultureInfo.InvariantCulture, $"%{unit:X2}");
            }
        }

        return key.ToString();
    }

    /// <summary>A segment that sorts as its number does.</summary>
    public static string Number(long number) => number.ToString("D12", CultureInfo.InvariantCulture);

    public static string Segment(string key, Index index) => Uri.UnescapeDataString(key.Split('/')[index]);

    public static long NumberAt(string key, Index index) =>
        long.Parse(Segment(key, index), CultureInfo.InvariantCulture);
}

/// <summary>The keys from <paramref name="From"/> up to, and without, <paramref name="Before"/>.</summary>
internal readonly record struct KeyRange(string From, string Before)
{
    public static KeyRange All => new("", "\u007f");

    /// <summary>No character of a key sorts before the exclamation mark.</summary>
    public static KeyRange Only(string key) => new(key, key + "!");

    /// <summary>The keys that begin with these segments and have more. The digit 0 follows the slash.</summary>
    public static KeyRange Under(params ReadOnlySpan<string> segments)
    {
        string prefix = StoreKey.Of(segments);
        return new KeyRange(prefix + "/", prefix + "0");
    }

    /// <summary>Of a range from <see cref="Under"/>, the keys whose next segment is above the number.</summary>
    public KeyRange Above(long number) => this with { From = From + StoreKey.Number(number + 1) };

    /// <summary>Of a range from <see cref="Under"/>, the keys whose next segment is at most the number.</summary>
    public KeyRange Through(long number) => this with { Before = From + StoreKey.Number(number + 1) };
}
