using System.Globalization;
using System.Text.Json;
using Hhc.Formats.Text;
using Hhc.Planning;
using Hhc.Planning.Validation;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Formats.Json;

/// <summary>
/// Reads fields as values. A field that is not what was asked for gets a fault and yields a stand-in.
/// </summary>
internal static class JsonValues
{
    private const Weekday NoDay = (Weekday)(-1);

    public static T Object<T>(this JsonField field, Func<JsonFields, T> read)
    {
        field.Expect(JsonTokenType.StartObject, "an object in { }");
        var fields = new JsonFields(field);
        T result = read(fields);
        fields.Close();
        return result;
    }

    /// <summary>An object that may hold keys unknown here.</summary>
    public static T OpenObject<T>(this JsonField field, Func<JsonFields, T> read) => field.Object(fields =>
    {
        fields.AllowsOtherKeys = true;
        return read(fields);
    });

    /// <summary>A list beyond its limit is not read at all.</summary>
    public static T[] List<T>(this JsonField field, Func<JsonField, T> read, int most = int.MaxValue, string noun = "")
    {
        if (!field.Expect(JsonTokenType.StartArray, "a list in [ ]"))
        {
            return [];
        }

        IReadOnlyList<JsonField> items = field.Children;
        if (items.Count > most)
        {
            throw field.Input.Abandon(field.Offset, field.Path, FaultList.TooMany(items.Count, most, noun));
        }

        var values = new T[items.Count];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = read(items[i]);
        }

        return values;
    }

    public static string Text(this JsonField field) =>
        field.Expect(JsonTokenType.String, "text", field.Kind == JsonTokenType.Number ? " Put it in quotes." : "")
            ? field.RawText!
            : "";

    public static string[] Texts(this JsonField field) => field.List(Text);

    public static double Number(this JsonField field)
    {
        bool quoted = field.RawText is { } text && double.TryParse(text, CultureInfo.InvariantCulture, out _);
        if (field.Expect(JsonTokenType.Number, "a number", quoted ? " Remove the quotes." : "")
            && !double.IsFinite(field.RawNumber))
        {
            field.Fail("The number is too large.");
            return 0;
        }

        return field.RawNumber;
    }

    public static long Long(this JsonField field, long most = 1L << 53)
    {
        double number = field.Number();
        if (number == Math.Floor(number) && Math.Abs(number + 0.5) <= most + 0.5)
        {
            return (long)number;
        }

        string shown = number.ToString(CultureInfo.InvariantCulture);
        field.Fail(double.IsInteger(number) ? $"{shown} is too large." : $"Must be a whole number, but is {shown}.");
        return 0;
    }

    public static int Integer(this JsonField field) => (int)field.Long(int.MaxValue);

    public static bool Flag(this JsonField field) =>
        field.Kind != JsonTokenType.False && field.Expect(JsonTokenType.True, "true or false");

    /// <summary>The index of one of some words, in any letter case; -1 after a fault.</summary>
    public static int Choice(this JsonField field, string[] words)
    {
        string text = field.Text().Trim();
        int index = Array.FindIndex(words, word => word.Equals(text, StringComparison.OrdinalIgnoreCase));
        if (index < 0)
        {
            field.Fail($"{Quote(text)} is not one of {string.Join(", ", words)}.{Spelling.Hint(text, words)}");
        }

        return index;
    }

    /// <summary>One of an enum's names, which JSON writes in lower case.</summary>
    public static T Choice<T>(this JsonField field)
        where T : struct, Enum =>
        Enum.GetValues<T>()[Math.Max(0, field.Choice(Array.ConvertAll(Enum.GetValues<T>(), JsonOutput.Word)))];

    public static Weekday Day(this JsonField field)
    {
        string text = field.Text();
        if (DayText.Parse(text) is { } day)
        {
            return day;
        }

        field.Fail($"{Quote(text)} is not a day: use {string.Join(", ", DayText.Short)}, each as an item of its own."
            + Spelling.Hint(text, [.. DayText.Short, .. DayText.Long]));
        return NoDay;
    }

    public static Weekday[] Days(this JsonField field) => field.List(Day);

    /// <summary>Minutes after midnight, from a number or from <c>"08:30"</c>; null after a fault.</summary>
    public static double? Clock(this JsonField field)
    {
        const string Forms = "a clock time such as \"08:30\", or minutes after midnight such as 510";
        if (field.Kind == JsonTokenType.Number)
        {
            return field.Number();
        }

        double? minutes = field.RawText is { } text ? ClockText.Parse(text) : null;
        if (minutes is null)
        {
            field.Expect(JsonTokenType.Number, Forms);
        }

        return minutes;
    }

    /// <summary>Two clock times, of which the second may be null for no end.</summary>
    public static Window? Window(this JsonField field)
    {
        if (field.Kind != JsonTokenType.StartArray || field.Children is not [var first, var second])
        {
            field.Fail("Must be a list of two clock times, such as [\"08:00\", \"11:00\"].");
            return null;
        }

        double? from = first.Clock();
        double? to = second.IsNull ? double.PositiveInfinity : second.Clock();
        return from is null || to is null ? null : new Window(from.Value, to.Value);
    }

    /// <summary>
    /// Refuses a document of another kind or a later version. One that names no format is taken as it is.
    /// </summary>
    public static void RequireFormat(this JsonFields fields, string format)
    {
        if (fields.Optional("format") is not { } field || field.RawText?.Trim() == format)
        {
            return;
        }

        string stated = field.Text().Trim();
        string kind = format[..(format.IndexOf('/') + 1)];
        if (stated.StartsWith(kind, StringComparison.Ordinal)
            && int.TryParse(stated[kind.Length..], CultureInfo.InvariantCulture, out int version)
            && version > int.Parse(format[kind.Length..], CultureInfo.InvariantCulture))
        {
            throw field.Input.Abandon(field.Offset, field.Path,
                $"{Quote(stated)} is newer than this release, which reads {Quote(format)}. Upgrade Hhc.");
        }

        string message = $"Must be {Quote(format)}, but is {Quote(stated)}.";
        if (stated.StartsWith("hhc.", StringComparison.Ordinal) && Spelling.Nearest(stated, [format]) is null)
        {
            throw field.Input.Abandon(field.Offset, field.Path, message + " Is this the right file?");
        }

        field.Fail(message);
    }
}
