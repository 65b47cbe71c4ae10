namespace Hhc.Maps.Addresses;

/// <summary>
/// How the rest of a typed address, around its street and number, fits one house. Every word must be accounted for,
/// as a flat, a town, a postcode, a state or a country, and none may disagree with the map.
/// </summary>
internal readonly record struct Fit
{
    private const int LongestPart = 7;

    /// <summary>Null where no town was typed.</summary>
    public Agreement? Town { get; private init; }

    public string? TownKey { get; private init; }

    public Agreement? Postcode { get; private init; }

    /// <summary>The flat that was typed; null for none.</summary>
    public string? Unit { get; private init; }

    /// <summary>Words were passed over, such as the name of a care home.</summary>
    private bool HasRemark { get; init; }

    private bool HasRegion { get; init; }

    /// <summary>Of houses that fit, only those with the best count.</summary>
    public int Strength => (Town == Agreement.Sure ? 1 : 0) + (Postcode == Agreement.Sure ? 1 : 0);

    public bool IsConfirmed => Town >= Agreement.Likely || Postcode >= Agreement.Likely;

    /// <summary>A town or a postcode that the map cannot check will do only beside one that it can.</summary>
    private bool IsEnough => HasRemark ? Town >= Agreement.Likely : IsConfirmed || (Town is null && Postcode is null);

    /// <summary>Null where the address does not fit the house.</summary>
    public static Fit? Of(Reading reading, Surroundings house, Gazetteer map)
    {
        // For each position, the ways to have accounted for all words before it.
        var fits = new HashSet<Fit>?[reading.Words.Length + 1];
        fits[0] = [default];
        for (int start = 0; start < reading.Words.Length; start++)
        {
            int limit = start < reading.Start ? reading.Start : reading.Words.Length;
            foreach (Fit sofar in fits[start] ?? [])
            {
                if (start == reading.Start)
                {
                    (fits[reading.End] ??= []).Add(sofar);
                    continue;
                }

                int last = Array.FindIndex(reading.Words, start + 1, word => word.Joint == Joint.Comma);
                for (int end = start + 1; end <= (last < 0 ? limit : Math.Min(last, limit)); end++)
                {
                    (fits[end] ??= []).UnionWith(sofar.With(reading, start..end, house, map));
                }
            }
        }

        return fits[^1]?.Where(fit => fit.IsEnough).Cast<Fit?>()
            .MaxBy(fit => (fit!.Value.Strength, fit.Value.IsConfirmed, fit.Value.Unit is not null));
    }

    /// <summary>A flat with no word for it, as in <i>12 Main St 4B</i> and <i>Hauptstrasse 12/3</i>.</summary>
    private static bool IsBareFlat(Reading reading, Word[] part) =>
        Flats.IsId(part, 3) && (part.Any(word => word.IsNumber) || part is [{ IsLetter: true }])
        && !part.Any(word => word.IsOrdinal) && (part.Length > 1 || Vocabulary.Direction(part[0].Text) is null)
        && (part[0].Joint is Joint.Comma or Joint.Slash || (reading.IsNumberFirst
            && Vocabulary.Kind(reading.Words[reading.End - 1].Text) is not (null or "road" or "route" or "highway")));

    /// <summary>A whole part between commas that names nothing which could be on a map.</summary>
    private static bool IsRemark(Word[] part, Gazetteer map) =>
        part[0].Joint == Joint.Comma && !map.IsTown(Names.Key(part)) && Regions.State(Regions.Letters(part)) is null
        && !part.Any(word => word.IsNumber) && !part.All(word => Vocabulary.Direction(word.Text) is not null);

    /// <summary>This fit, once for each thing that some more words could be.</summary>
    private IEnumerable<Fit> With(Reading reading, Range range, Surroundings house, Gazetteer map)
    {
        Word[] part = reading.Words[range];
        (int start, int end) = (range.Start.Value, range.End.Value);
        bool endsAtComma = end == reading.Words.Length || reading.Words[end].Joint == Joint.Comma;
        if (endsAtComma && part is [{ Text: "c" }, { Text: "o", Joint: Joint.Slash }, _, ..])
        {
            yield return this;
        }
        else if (endsAtComma && Town is null && IsRemark(part, map))
        {
            yield return this with { HasRemark = true };
        }

        if (part.Length > LongestPart || (!endsAtComma && reading.Words[end].Joint == Joint.None && part[^1].IsNumber))
        {
            yield break;
        }

        if (Flats.IsOne(part, out string? unit))
        {
            yield return this with { Unit = unit ?? Unit };
        }
        else if (start == reading.End && IsBareFlat(reading, part))
        {
            yield return this with { Unit = Regions.Letters(part) };
        }

        if (Postcode is null && Regions.Postcode(part) is { } code
            && house.InPostcode(code) is > Agreement.No and var post)
        {
            yield return this with { Postcode = post };
        }

        (string key, string letters) = (Names.Key(part), Regions.Letters(part));
        if (!HasRegion && house.InTown(key) is > Agreement.Unknown and var town)
        {
            yield return Town >= town ? this : this with { Town = town, TownKey = key };
        }

        // Right after a street, NE and CT are part of its name. New York, with no town before it, is the town.
        bool mayBeRegion = start >= reading.End && (Town is not null || !map.IsTown(key))
            && (start > reading.End || (Vocabulary.Direction(letters) ?? Vocabulary.Kind(letters)) is null);
        if (mayBeRegion && (house.InState(letters) > Agreement.No || house.InCountry(letters) > Agreement.No
            || house.InDistrict(key) > Agreement.No))
        {
            yield return this with { HasRegion = true };
        }

        if (Town is null && !HasRegion && start >= reading.End && !part.Any(word => word.IsNumber)
            && part[0].Joint == Joint.Comma && letters.Length > 2 && house.InTown(key) == Agreement.Unknown)
        {
            yield return this with { Town = Agreement.Unknown };
        }
    }
}
