using Hhc.Planning;

namespace Hhc.Formats.Text;

/// <summary>Days of the week as people write them.</summary>
internal static class DayText
{
    public static readonly string[] Short = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

    public static readonly string[] Long =
        ["Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday"];

    /// <summary>Takes an English name in any letter case, whole or cut to three letters or more.</summary>
    public static Weekday? Parse(string text)
    {
        text = text.Trim();
        for (int day = 0; day < Long.Length && text.Length >= 3; day++)
        {
            if (Long[day].StartsWith(text, StringComparison.OrdinalIgnoreCase))
            {
                return (Weekday)day;
            }
        }

        return null;
    }
}
