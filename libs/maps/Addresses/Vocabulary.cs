namespace Hhc.Maps.Addresses;

/// <summary>The words that people shorten in addresses. In each entry, the first form is the full one.</summary>
internal static class Vocabulary
{
    /// <summary>
    /// Stands for <i>St</i>, which may be Street or Saint, and for the same words in other languages.
    /// </summary>
    public const string Street = "$";

    /// <summary>The kinds of street, with the US Postal Service's abbreviations and the common others.</summary>
    private static readonly Dictionary<string, string> Kinds = Table(
        """
        $ st str street strasse straat saint sankt, alley aly, avenue ave av avn, bend bnd, boulevard blvd bd bvd boul,
        bypass byp, causeway cswy, circle cir circ crcl, close cl, court ct crt, cove cv, crescent cres, crossing xing,
        drive dr drv doctor doktor, expressway expy expwy, extension ext, freeway fwy, highway hwy hiway, lane ln,
        loop lp, motorway mtwy, parade pde, parkway pkwy pky, passage psge, path, pike, place pl platz, plaza plz,
        road rd, route rte rt, row, run, square sq, terrace ter terr tce, trace trce, trail trl tr, turnpike tpke tpk,
        walk, way wy, allee, avenida avda, calle, carrer, chemin chem, corso, gasse, impasse imp, largo, paseo, piazza,
        rua, rue, ulica ul, via, viale, vicolo, weg
        """);

    private static readonly Dictionary<string, string> Others = Table(
        """
        annex anx, arcade arc, bayou byu, beach bch, bluff blf, bottom btm, branch br, bridge brg, brook brk, camp cp,
        canyon cyn, cape cpe, center ctr centre cntr, cliff clf, cliffs clfs, club clb, common cmn, commons cmns,
        corner cor, corners cors, county cnty, course crse, courts cts, creek crk, crest crst, crossroad xrd,
        curve curv, dale dl, divide dv, estate est, estates ests, falls fls, ferry fry, field fld, fields flds,
        flats flts, ford frd, forest frst, forge frg, fork frk, forks frks, fort ft, garden gdn, gardens gdns,
        gateway gtwy, glen gln, green grn, grove grv, harbor hbr harbour, haven hvn, heights hts, hill hl, hills hls,
        hollow holw, inlet inlt, island isl, junction jct, junior jr, knoll knl, knolls knls, lake lk, lakes lks,
        landing lndg, lodge ldg, manor mnr, meadow mdw, meadows mdws, mill ml, mills mls, mission msn, mount mt,
        mountain mtn, orchard orch, overpass opas, park pk, pines pnes, plain pln, plains plns, point pt, port prt,
        prairie pr, ranch rnch, rapids rpds, ridge rdg, river riv, shoal shl, shoals shls, shore shr, shores shrs,
        skyway skwy, spring spg, springs spgs, station sta, summit smt, township twp, trafficway trfy, tunnel tunl,
        union un, valley vly, viaduct, view vw, village vlg, vista vis, wells wls, martinlutherking mlk, general gen,
        professor prof, reverend rev, sainte ste, and und
        """);

    private static readonly Dictionary<string, string> Directions = Table(
        "N n north, S s south, E e east, W w west, NE ne northeast, NW nw northwest, SE se southeast, SW sw southwest");

    /// <summary>What is short only before a road's number, and what a dot cuts in two.</summary>
    private static readonly Dictionary<string, string> Phrases = Table(
        """
        stateroute sr, statehighway sh, countyroad cr, countyhighway ch cth, interstate i ih, farmtomarketroad fm,
        ushighway us, viale v+le, piazza p+za p+zza, piazzale p+le, corso c+so, largo l+go
        """);

    private static readonly string[] Ordinals =
        ("first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth thirteenth fourteenth "
            + "fifteenth sixteenth seventeenth eighteenth nineteenth").Split(' ');

    private static readonly string[] Tens = ["twent", "thirt", "fort", "fift", "sixt", "sevent", "eight", "ninet"];

    private static readonly string[] Cardinals =
        ["one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven", "twelve"];

    public static string? Kind(string word) => Kinds.GetValueOrDefault(word);

    public static string InFull(string word) => Kind(word) ?? Others.GetValueOrDefault(word, word);

    /// <summary>In capitals, so that <i>S Park</i> never joins to <i>Spark</i>.</summary>
    public static string? Direction(string word) => Directions.GetValueOrDefault(word);

    public static string? Phrase(string words) => Phrases.GetValueOrDefault(words);

    /// <summary>5 for <i>fifth</i>, 20 for <i>twentieth</i>; 0 for other words.</summary>
    public static int Ordinal(string word) => word.EndsWith("ieth", StringComparison.Ordinal)
        ? Ten(word[..^4] + "y")
        : Array.IndexOf(Ordinals, word) + 1;

    public static int Ten(string word) =>
        word[^1] == 'y' && Array.IndexOf(Tens, word[..^1]) is >= 0 and int at ? 10 * (at + 2) : 0;

    public static int Cardinal(string word) => Array.IndexOf(Cardinals, word) + 1;

    /// <summary>Each form, to the first of its entry.</summary>
    public static Dictionary<string, string> Table(string entries) => entries.Split(',')
        .Select(entry => entry.Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries))
        .SelectMany(forms => forms.Select(form => KeyValuePair.Create(form, forms[0])))
        .ToDictionary();
}
