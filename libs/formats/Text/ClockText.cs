using System.Globalization;

namespace Hhc.Formats.Text;

/// <summary>Clock times as people write them.</summary>
internal static class ClockText
{
    /// <summary>
    /// Minutes after midnight of <c>8:30</c>, <c>08:30</c> or <c>08:30:00</c>; null for anything else.
    /// </summary>
    public static double? Parse(string text)
    {
        string[] parts = text.Trim().Split(':');
        if (parts.Length is not (2 or 3) || parts[0].Length > 2 || Digits(parts[0]) is not { } hours)
        {
            return null;
        }

        return (hours * 60) + Sixtieths(parts[1]) + (parts.Length == 3 ? Sixtieths(parts[2]) / 60.0 : 0);
    }

    private static int? Sixtieths(string text) => text.Length == 2 && Digits(text) is < 60 and int value ? value : null;

    private static int? Digits(string text) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int value) ? value : null;
}
