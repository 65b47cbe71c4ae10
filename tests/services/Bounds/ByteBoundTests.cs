using Hhc.Infra.Districts;
using Hhc.Infra.Messaging;
using Hhc.Infra.Storage;
using Hhc.Services.Intake.Outbox;

namespace Hhc.Services.Tests.Bounds;

public sealed class ByteBoundTests
{
    [Fact]
    public void Cache_drops_the_oldest_districts_until_its_bytes_fit_but_never_the_newest()
    {
        var cache = new DistrictCache<string>(bytesOf: text => text.Length, mostBytes: 10);
        cache.Set("a", "1234");
        cache.Set("b", "1234");
        cache.Set("b", "123456");
        Assert.NotNull(cache.Find("a"));

        cache.Set("c", "1");
        Assert.Equal(("1234", null), (cache.Find("a"), cache.Find("b")));

        cache.Set("d", "12345678901");
        Assert.Equal((null, null, "12345678901"), (cache.Find("a"), cache.Find("c"), cache.Find("d")));
    }

    [Fact]
    public async Task Large_event_that_is_asked_for_every_second_goes_less_and_less_often_and_a_small_one_each_time()
    {
        var clock = new SteppedClock();
        var resends = new Resends(clock);
        (List<long> large, int small) = ([], 0);

        for (clock.Seconds = 0; clock.Seconds < 120; clock.Seconds++)
        {
            await resends.SendAsync("d", "small", () => Task.FromResult<long>(++small));
            await resends.SendAsync("d", "large", () =>
            {
                large.Add(clock.Seconds);
                return Task.FromResult(20L << 20);
            });
        }

        Assert.Equal([0, 15, 45, 105], large);
        Assert.Equal(120, small);
    }

    [Fact]
    public async Task Pieces_are_abandoned_by_their_age_beside_a_later_event_however_long_both_were_queued()
    {
        using var folder = new Folder();
        using IDocumentStore store = Stores.Open(folder.Path, "pieces", durable: false);
        List<string> joined = [];
        Task TakeAsync(long sent, int piece) => EventPieces.JoinAsync(
            store,
            new EventPiece { Id = $"{sent:D12}-a", Kind = "", Piece = piece, Pieces = 2, Bytes = [(byte)piece] },
            json => Task.Run(() => joined.Add($"{sent}: {string.Join(' ', json)}")),
            default);

        await TakeAsync(1000, 0);
        await TakeAsync(5000, 1);
        await TakeAsync(5001, 0);
        await TakeAsync(5001, 1);
        await TakeAsync(5000, 0);

        Assert.Equal(["5001: 0 1", "5000: 0 1"], joined);
        Assert.Empty(await store.KeysAsync(KeyRange.All, 10, default));
    }

    [Fact]
    public void Edits_applied_together_or_found_by_comparing_give_the_legs_of_applying_each_by_hand()
    {
        var random = new Random(1);
        for (int round = 0; round < 300; round++)
        {
            var empty = new MatrixTravel { Places = [], Minutes = [] };
            Dictionary<(string From, string To), double> legs = [];
            PlacesChanged[] edits = [.. Enumerable.Range(0, 12).Select(_ => Apply(RandomEdit(random), legs))];
            int cut = random.Next(edits.Length);

            MatrixTravel before = empty.With(edits[..cut]);
            MatrixTravel after = before.With(edits[cut..]);

            Assert.Equal(legs, LegsIn(after));
            Assert.Equal(legs, LegsIn(before.With([MatrixEdits.Between(before, after, most: 8)!])));
        }
    }

    [Fact]
    public void Place_that_moved_is_one_row_though_it_differs_in_all()
    {
        var before = (MatrixTravel)LongRoad.OnMatrix(30, 0).Travel;
        double?[] far = [.. before.Places.Select(place => place == "p20" ? 0 : (double?)99)];
        MatrixTravel after = before.With([new PlacesChanged(before.Places, [new PlaceLegs("p20", far, far)], ["p3"])]);

        PlacesChanged found = MatrixEdits.Between(before, after, most: 1)!;

        Assert.Equal(("p20", "p3"), (found.Set.Single().Place, found.Removed.Single()));
        Assert.Null(MatrixEdits.Between(before, after, most: 0));
    }

    private static PlacesChanged RandomEdit(Random random)
    {
        string[] Some(double share) =>
            [.. "abcdefgh".Select(name => $"{name}").Where(_ => random.NextDouble() < share)];
        string[] places = Some(0.8);
        double?[] Legs() => [.. places.Select(_ => random.Next(6) is > 0 and int minutes ? minutes : (double?)null)];
        return new PlacesChanged(places, [.. Some(0.25).Select(one => new PlaceLegs(one, Legs(), Legs()))], Some(0.15));
    }

    /// <summary>A place is in the matrix while it has a leg to itself.</summary>
    private static PlacesChanged Apply(PlacesChanged edit, Dictionary<(string From, string To), double> legs)
    {
        legs.Keys.Where(leg => edit.Removed.Contains(leg.From) || edit.Removed.Contains(leg.To)).ToList()
            .ForEach(leg => legs.Remove(leg));
        string[] places = [.. legs.Keys.Select(leg => leg.From).Union(edit.Set.Select(one => one.Place))];
        foreach ((string, string) leg in places.SelectMany(_ => places, (from, to) => (from, to)))
        {
            legs.TryAdd(leg, double.PositiveInfinity);
        }

        foreach (PlaceLegs set in edit.Set)
        {
            foreach ((int index, string other) in edit.Places.Index().Where(other => places.Contains(other.Item)))
            {
                legs[(set.Place, other)] = set.Row[index] ?? double.PositiveInfinity;
                legs[(other, set.Place)] = set.Column[index] ?? double.PositiveInfinity;
            }
        }

        return edit;
    }

    private static Dictionary<(string From, string To), double> LegsIn(MatrixTravel matrix) => matrix.Places.Index()
        .SelectMany(_ => matrix.Places.Index(), (from, to) => (from, to))
        .ToDictionary(leg => (leg.from.Item, leg.to.Item), leg => matrix.Minutes[leg.from.Index][leg.to.Index]);

    private sealed class SteppedClock : TimeProvider
    {
        public long Seconds { get; set; }

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;
    }
}
