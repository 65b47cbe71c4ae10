using System.Collections.Concurrent;
using System.Text;
using Hhc.Maps.Storage;

namespace Hhc.Maps.Addresses;

/// <summary>Looks up what a prepared map holds about streets, houses and settlements.</summary>
internal sealed class Gazetteer
{
    private readonly PartFile file;
    private readonly Lazy<HashSet<string>> townKeys;
    private readonly Lazy<HashSet<string>> states;
    private readonly Lazy<HashSet<(string Town, string Postcode)>> postTowns;
    private readonly ConcurrentDictionary<int, string> keys = [];
    private readonly ConcurrentDictionary<int, string> postcodes = [];

    public Gazetteer(PartFile file)
    {
        this.file = file;
        postTowns = new(() =>
            [.. file.Get<Postmark>(Part.Postmarks).ToArray()
                .Select(mark => (KeyOf(mark.City), PostcodeOf(mark.Postcode)))]);
        townKeys = new(() =>
        [
            .. Areas.ToArray().Where(area => area.Level > 6).SelectMany(area => Lines(area.Keys)),
            .. Towns.ToArray().SelectMany(town => Lines(town.Keys)),
            .. postTowns.Value.Select(pair => pair.Town),
        ]);
        states = new(() =>
        [
            .. Areas.ToArray().Where(area => area.Level == 4).SelectMany(StateNames),
            .. file.Get<int>(Part.States).ToArray().Select(StateOf),
        ]);
    }

    public ReadOnlySpan<StreetEntry> Streets => file.Get<StreetEntry>(Part.Streets);

    public ReadOnlySpan<Area> Areas => file.Get<Area>(Part.Areas);

    public ReadOnlySpan<Town> Towns => file.Get<Town>(Part.Towns);

    /// <summary>All that the map mentions, as <see cref="StateOf"/> gives them.</summary>
    public IReadOnlySet<string> States => states.Value;

    public bool HasHouses => !file.Get<House>(Part.Houses).IsEmpty;

    public string Text(int index) => Encoding.UTF8.GetString(Bytes(index));

    public ReadOnlySpan<byte> Bytes(int index)
    {
        ReadOnlySpan<int> starts = file.Get<int>(Part.TextStarts);
        return file.Get<byte>(Part.Text)[starts[index]..starts[index + 1]];
    }

    public string[] Lines(int index) => Text(index).Split('\n', StringSplitOptions.RemoveEmptyEntries);

    public string KeyOf(int name) => keys.GetOrAdd(name, index => Names.Key(Text(index)));

    /// <summary>Mappers sometimes write the state before it.</summary>
    public string PostcodeOf(int text) => postcodes.GetOrAdd(text, index =>
    {
        Word[] words = Word.Split(Text(index).Split(';')[0]);
        return Regions.Postcode(words) ?? Regions.Postcode(words.AsSpan(Math.Min(1, words.Length)))
            ?? Regions.Letters(words);
    });

    public string StateOf(int text) =>
        Regions.Letters(Word.Split(Text(text))) is var letters && Regions.State(letters) is { } code ? code : letters;

    public IEnumerable<string> StateNames(Area state) => [StateOf(state.Name), .. Lines(state.Keys)];

    public bool IsTown(string key) => townKeys.Value.Contains(key);

    /// <summary>Whether some house states both.</summary>
    public bool GoTogether(string town, string postcode) => postTowns.Value.Contains((town, postcode));

    public StreetEntry? Find(string key)
    {
        ReadOnlySpan<StreetEntry> all = Streets;
        for (int low = 0, high = all.Length - 1; low <= high;)
        {
            int middle = (low + high) / 2, order = string.CompareOrdinal(Text(all[middle].Key), key);
            if (order == 0)
            {
                return all[middle];
            }

            (low, high) = order < 0 ? (middle + 1, high) : (low, middle - 1);
        }

        return null;
    }

    public House[] HousesOf(StreetEntry street) =>
        file.Get<House>(Part.Houses).Slice(street.FirstHouse, street.Houses).ToArray();

    public Spot[] SamplesOf(StreetEntry street) =>
        file.Get<Spot>(Part.Samples).Slice(street.FirstSample, street.Samples).ToArray();

    /// <summary>Nearest first.</summary>
    public List<(Postmark Mark, double Metres)> PostmarksNear(Spot spot, double metres)
    {
        Box box = new Box(spot, spot).Widened(metres);
        ReadOnlySpan<Postmark> marks = file.Get<Postmark>(Part.Postmarks);
        List<(Postmark Mark, double Metres)> near = [];
        for (int at = ~marks.BinarySearch(new SouthOf(box.SouthWest.North));
            at < marks.Length && marks[at].Spot.North <= box.NorthEast.North;
            at++)
        {
            if (box.Contains(marks[at].Spot))
            {
                near.Add((marks[at], marks[at].Spot.MetresTo(spot)));
            }
        }

        return [.. near.OrderBy(one => one.Metres)];
    }

    public bool Contains(in Area area, Spot spot)
    {
        bool isInside = false;
        if (area.Box.Contains(spot))
        {
            foreach ((Spot from, Spot to) in file.Get<Border>(Part.Borders).Slice(area.FirstBorder, area.Borders))
            {
                double share = ((double)spot.North - from.North) / ((double)to.North - from.North);
                isInside ^= from.North > spot.North != to.North > spot.North && from.Toward(to, share).East > spot.East;
            }
        }

        return isInside;
    }

    private readonly struct SouthOf(int north) : IComparable<Postmark>
    {
        public int CompareTo(Postmark other) => north <= other.Spot.North ? -1 : 1;
    }
}
