using System.Text.RegularExpressions;
using Hhc.Exchange.Sheets.Files;

namespace Hhc.Exchange.Sheets.Values;

/// <summary>Counts, coordinates and lengths of time, with a decimal point or comma.</summary>
internal static partial class NumberCell
{
    public static double? Parse(string text) =>
        double.TryParse(
            text.Replace(',', '.').Replace('\u2212', '-'), NumberStyles.Float, CultureInfo.InvariantCulture,
            out double number) && double.IsFinite(number) ? number : null;

    public static Reading<int> Whole(Cell cell) =>
        Parse(cell.Text!) is { } number && double.IsInteger(number) && Math.Abs(number) < 1e9
            && (cell.Kind == CellKind.Number || !Grouped().IsMatch(cell.Text!))
            ? (int)number
            : $"{Quote(cell.Text!)} is not a whole number, such as 2.";

    public static Reading<double> Cost(Cell cell) =>
        cell.Kind != CellKind.Number && Grouped().IsMatch(cell.Text!) ? EitherMark(cell.Text!)
        : Parse(cell.Text!) is { } cost ? cost
        : $"{Quote(cell.Text!)} is not a number. Costs are in minutes of travel, with no currency.";

    /// <param name="sides">The letters of the positive and the negative half of the globe.</param>
    public static Reading<double> Degrees(Cell cell, string sides)
    {
        string text = cell.Text!;
        int side = sides.IndexOf(char.ToUpperInvariant(text[^1]), StringComparison.Ordinal);
        return Parse((side < 0 ? text : text[..^1]).TrimEnd(' ', '°')) is { } degrees && (side < 0 || degrees >= 0)
            ? side == 1 ? -degrees : degrees
            : $"{Quote(text)} is not in decimal degrees, such as 45.4642.";
    }

    /// <summary>A latitude and a longitude in one cell, as a map gives them.</summary>
    public static Reading<(double Lat, double Lon)> Point(Cell cell)
    {
        string text = cell.Text!.Trim('(', ')').Replace(", ", ";", StringComparison.Ordinal);
        return text.Split(text.Contains(';') ? ';' : text.Contains(' ') ? ' ' : ',') is [var north, var east]
            && text.Count('.') + text.Count(',') >= 2 && Parse(north) is { } lat && Parse(east) is { } lon
            ? (lat, lon)
            : $"{Quote(cell.Text)} is not a latitude and a longitude, such as 45.4642, 9.19.";
    }

    /// <param name="unit">The minutes in one of the column's own units.</param>
    /// <param name="most">Tells whether 1.234 could be meant as thousands.</param>
    public static Reading<double> Minutes(Cell cell, double unit, double most)
    {
        string text = cell.Text!;
        if (cell.Kind == CellKind.Number)
        {
            return cell.Value * unit;
        }

        if (Grouped().IsMatch(text) && Parse(text) * 1000 * unit <= most)
        {
            return EitherMark(text);
        }

        if (Parse(text) is { } plain)
        {
            return plain * unit;
        }

        if ((cell.Kind == CellKind.Time ? cell.Value : Formats.Text.ClockText.Parse(text)) is { } clock)
        {
            return clock <= 24 * 60 ? clock : $"{Quote(text)} may be hours or minutes. Write the number of minutes.";
        }

        Match match = WithUnits().Match(text);
        double Part(string name) => Parse(match.Groups[name].Value) ?? 0;
        return match.Success
            ? (Part("hours") * 60) + Part("minutes")
            : $"{Quote(text)} is not a length of time, such as 45, 45 min, 1:30 or 1.5 h.";
    }

    private static string EitherMark(string text) =>
        $"{Quote(text)} may have a decimal mark or a thousands mark. Leave out the mark or a decimal.";

    [GeneratedRegex("^[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Grouped();

    [GeneratedRegex("""
        ^(?:(?<hours>[0-9]{1,3}(?:[.,][0-9]{1,4})?)\s?(?:h(?:ours?|rs?|eures?|oras?)?|or[ae]|std|stunden?)\.?
            (?:\s?(?<minutes>[0-9]{1,2})\s?(?:m|mn|mins?|minut(?:[ei]|e[ns]|os?))?)?
        |(?<minutes>[0-9]{1,5}(?:[.,][0-9]{1,4})?)\s?(?:m|mn|mins?|minut(?:[ei]|e[ns]|os?)|['’]))\.?$
        """, RegexOptions.IgnoreCase | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex WithUnits();
}
