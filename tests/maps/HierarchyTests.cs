using Hhc.Maps.Preparing;
using Hhc.Maps.Roads;
using Hhc.Maps.Synthetic;
using Hhc.Planning;

namespace Hhc.Maps.Tests;

public sealed class HierarchyTests : IDisposable
{
    private readonly Sketch sketch = new();
    private readonly Random random = new(7);

    public HierarchyTests() => new SyntheticTown(28).Save(sketch.Path);

    public static TheoryData<TravelMode> Modes => [.. Enum.GetValues<TravelMode>()];

    public void Dispose() => sketch.Dispose();

    [Theory]
    [MemberData(nameof(Modes))]
    public void Every_leg_weighs_what_a_plain_search_of_the_whole_graph_finds(TravelMode mode)
    {
        Streets streets = sketch.Map.Streets;
        var graph = new TurnGraph(streets, mode);
        ILookup<int, Arc> arcs = graph.Arcs().ToLookup(one => one.From, one => one.Arc);
        Network network = sketch.Map.For(mode);
        int[] lanes =
        [
            .. Enumerable.Range(0, 60).Select(_ => 2 * random.Next(streets.Segments.Length))
                .Where(lane => streets.CostOf(lane, mode) is not null && streets.CostOf(lane + 1, mode) is not null)
                .Where(lane => network.MetresToRoad(streets.ShapeOf(lane / 2)[1]) < 0.01).Distinct(),
        ];
        Spot[] spots = Array.ConvertAll(lanes, lane => streets.ShapeOf(lane / 2)[1]);
        int Part(int lane, bool before) =>
            streets.KerbOf(lane / 2, streets.ShapeOf(lane / 2)[1]).Along(lane) is var along
            ? streets.CostOf(lane, mode, before ? along : 1 - along)!.Value.Weight
            : 0;

        Cost[][] table = network.Table(spots, spots);

        Assert.True(lanes.Length > 30);
        foreach ((int row, int start) in lanes.Index())
        {
            Dictionary<int, int> entering = [];
            HashSet<int> settled = [];
            var queue = new PriorityQueue<int, int>(new[] { start, start + 1 }
                .Select(lane => (graph.Arrivals[lane].Vertex, Part(lane, false) + graph.Arrivals[lane].Cost.Weight)));
            while (queue.TryDequeue(out int vertex, out int weight))
            {
                foreach (Arc arc in settled.Add(vertex) ? arcs[vertex] : [])
                {
                    entering.TryAdd(~arc.Via, weight);
                    queue.Enqueue(arc.Other, weight + arc.Cost.Weight);
                }
            }

            Assert.Equal(
                lanes.Select(end => end == start ? 0 : new[] { end, end + 1 }
                    .Min(lane => entering.GetValueOrDefault(lane, Cost.Endless) + Part(lane, true))),
                table[row].Select(cost => cost.Weight));
        }
    }

    [Theory]
    [MemberData(nameof(Modes))]
    public void A_route_is_as_long_as_its_leg_and_one_new_place_gets_the_legs_of_the_whole_table(TravelMode mode)
    {
        Spot[] spots = [.. Enumerable.Range(0, 25)
            .Select(_ => SyntheticTown.At(27 * random.NextDouble(), 27 * random.NextDouble()))];
        Network network = sketch.Map.For(mode);

        Cost[][] table = network.Table(spots, spots);

        Assert.Equal(table[3], network.Table([spots[3]], spots)[0]);
        Assert.Equal(table.Select(row => row[3]), network.Table(spots, [spots[3]]).Select(row => row[0]));
        foreach ((int from, int to) in Enumerable.Range(0, 25 * 25).Select(cell => Math.DivRem(cell, 25)))
        {
            List<Spot> line = network.Route(spots[from], spots[to]);
            Assert.Equal(table[from][to].Kilometres * 1000, line.Zip(line.Skip(1), (a, b) => a.MetresTo(b)).Sum(), 2.0);
        }
    }
}
