using System.Text.RegularExpressions;

namespace Hhc.Maps.Addresses;

/// <summary>States, countries and postcodes, as they end an address.</summary>
internal static partial class Regions
{
    /// <summary>Those of the US, and Canada's provinces.</summary>
    private static readonly Dictionary<string, string> States = Keyed(
        """
        al alabama ala, ak alaska, az arizona ariz, ar arkansas ark, ca california calif, co colorado colo,
        ct connecticut conn, de delaware, dc district-of-columbia, fl florida fla, ga georgia, hi hawaii, id idaho,
        il illinois ill, in indiana ind, ia iowa, ks kansas kan, ky kentucky, la louisiana, me maine, md maryland,
        ma massachusetts mass, mi michigan mich, mn minnesota minn, ms mississippi miss, mo missouri, mt montana mont,
        ne nebraska neb nebr, nv nevada nev, nh new-hampshire, nj new-jersey, nm new-mexico, ny new-york,
        nc north-carolina, nd north-dakota, oh ohio, ok oklahoma okla, or oregon ore, pa pennsylvania penn,
        ri rhode-island, sc south-carolina, sd south-dakota, tn tennessee tenn, tx texas tex, ut utah, vt vermont,
        va virginia, wa washington wash, wv west-virginia, wi wisconsin wis wisc, wy wyoming wyo, pr puerto-rico,
        ab alberta, bc british-columbia, mb manitoba, nb new-brunswick, nl newfoundland-and-labrador, ns nova-scotia,
        on ontario, pe prince-edward-island, qc quebec, sk saskatchewan
        """);

    private static readonly Dictionary<string, string> Countries = Keyed(
        """
        us usa united-states united-states-of-america, ca canada, gb uk united-kingdom great-britain england,
        ie ireland, au australia, nz new-zealand, de germany deutschland, at austria osterreich oesterreich,
        ch switzerland schweiz suisse svizzera, li fl liechtenstein furstentum-liechtenstein, it italy italia,
        fr france, es spain espana, pt portugal, nl netherlands nederland, be belgium belgie belgique,
        dk denmark danmark, se sweden sverige, no norway norge, fi finland suomi, pl poland polska, tr turkey turkiye
        """);

    /// <summary>
    /// The words as typed, joined. Unlike <see cref="Names.Key(string)"/>, it leaves CT and NE alone.
    /// </summary>
    public static string Letters(ReadOnlySpan<Word> words) => string.Concat(words.ToArray().Select(word => word.Text));

    /// <summary>The two letters of a state in North America; null for any other text.</summary>
    public static string? State(string letters) => States.GetValueOrDefault(letters);

    public static string? Country(string letters) => Countries.GetValueOrDefault(letters);

    /// <summary>
    /// Without a country's prefix, the four digits after a ZIP code, or the leading zeros that spreadsheets drop.
    /// Null for words that have the shape of no postcode.
    /// </summary>
    public static string? Postcode(ReadOnlySpan<Word> words)
    {
        string text = string.Concat(words.ToArray().Select((word, at) => at == 0 ? word.Text : word.Joint switch
        {
            Joint.None => word.Text,
            Joint.Space => " " + word.Text,
            Joint.Dash => "-" + word.Text,
            _ => "," + word.Text,
        }));
        return PostcodeShape().Match(text) is { Success: true } match
            ? string.Concat(match.Groups["code"].Value.Where(char.IsAsciiLetterOrDigit)).TrimStart('0')
            : null;
    }

    private static Dictionary<string, string> Keyed(string entries) =>
        Vocabulary.Table(entries.Replace("-", "", StringComparison.Ordinal));

    [GeneratedRegex("""
        ^(?: (?<code>\d{5}) [-\ ]? \d{4}
           | (?:[a-z]{1,2}-)? (?<code>\d{4,6} | \d{3}\ \d{2} | \d{2}-\d{3} | \d{4,5}-\d{3})
           | (?<code>\d{4}\ ?[a-z]{2} | [a-z]\d[a-z]\ ?\d[a-z]\d | [a-z]{1,2}\d[a-z\d]?\ ?\d[a-z]{2}) )$
        """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex PostcodeShape();
}
