using System.Collections.Concurrent;
using Hhc.Maps.Storage;

namespace Hhc.Maps.Roads;

/// <summary>Times, lengths and routes for one mode. Any number of threads may ask at once.</summary>
internal sealed class Network(Streets streets, TravelMode mode, PartFile file)
{
    /// <summary>The handicap of a segment on which no trip starts.</summary>
    public const byte NoDoors = byte.MaxValue;

    /// <summary>About 100 MB.</summary>
    private const int MostHubsKept = 4_000_000;

    private readonly Hierarchy hierarchy = new(file);

    /// <summary>The places asked about lately, so that a new one costs only its own two searches.</summary>
    private readonly ConcurrentDictionary<Spot, Door> doors = [];
    private int hubsKept;

    /// <summary>Says that a lane can be entered from a vertex other than its junction's own.</summary>
    public static long Entrance(int lane, int vertex) => ((long)lane << 32) | (uint)vertex;

    /// <summary>Metres to the road on which trips from a place start; null for a place off the map.</summary>
    public double? MetresToRoad(Spot place) => DoorOf(place).Kerb?.Metres;

    /// <summary>By origin, then destination.</summary>
    public Cost[][] Table(
        IReadOnlyList<Spot> origins, IReadOnlyList<Spot> destinations, CancellationToken cancel = default)
    {
        Door[] from = Each(origins.Count, at => DoorOf(origins[at]), cancel);
        Door[] to = Each(destinations.Count, at => DoorOf(destinations[at]), cancel);
        Cost[][] rows;
        if (to.Length <= from.Length)
        {
            var index = new HubIndex(Array.ConvertAll(to, door => door.Down));
            rows = Each(from.Length, row => index.Meet(from[row].Up), cancel);
        }
        else
        {
            var index = new HubIndex(Array.ConvertAll(from, door => door.Up));
            Cost[][] columns = Each(to.Length, column => index.Meet(to[column].Down), cancel);
            rows = Each(from.Length, row => Array.ConvertAll(columns, column => column[row]), cancel);
        }

        ILookup<int?, int> neighbours = Enumerable.Range(0, to.Length).ToLookup(column => to[column].Kerb?.Segment);
        for (int row = 0; row < from.Length; row++)
        {
            foreach (int column in neighbours[from[row].Kerb?.Segment])
            {
                Cost direct = origins[row] == destinations[column] ? default : Direct(from[row], to[column]).Cost;
                rows[row][column] = direct.Weight <= rows[row][column].Weight ? direct : rows[row][column];
            }
        }

        return rows;
    }

    /// <summary>The line of the best route, from kerb to kerb; empty where there is none.</summary>
    public List<Spot> Route(Spot origin, Spot destination)
    {
        (Door from, Door to) = (DoorOf(origin), DoorOf(destination));
        (Cost best, int lane) = Direct(from, to);
        (int top, int bottom) = (-1, -1);
        Dictionary<int, int> downs = to.Down.Index().ToDictionary(hub => hub.Item.Vertex, hub => hub.Index);
        foreach ((int up, Hub hub) in from.Up.Index())
        {
            if (downs.TryGetValue(hub.Vertex, out int down) && hub.Cost + to.Down[down].Cost is var cost
                && cost.Weight < Cost.Endless && cost.Beats(best))
            {
                (best, top, bottom) = (cost, up, down);
            }
        }

        List<Spot> line = [];
        if (best.Weight >= Cost.Endless || from.Kerb is not { } start || to.Kerb is not { } end)
        {
            return line;
        }

        if (top < 0)
        {
            streets.Trace(line, lane, start.Along(lane), end.Along(lane));
            return line;
        }

        (int first, int last) = (LaneAtPlace(from.Up, top), LaneAtPlace(to.Down, bottom));
        streets.Trace(line, first, start.Along(first));
        hierarchy.Lanes(from.Up, top, to.Down, bottom).ForEach(whole => streets.Trace(line, whole));
        streets.Trace(line, last, 0, end.Along(last));
        return line;
    }

    private static int LaneAtPlace(Hub[] hubs, int at) =>
        hubs[at].Parent < 0 ? hubs[at].Via : LaneAtPlace(hubs, hubs[at].Parent);

    private static T[] Each<T>(int count, Func<int, T> make, CancellationToken cancel)
    {
        const int Batch = 128;
        var all = new T[count];
        Parallel.For(0, (count + Batch - 1) / Batch, new ParallelOptions { CancellationToken = cancel }, batch =>
        {
            for (int at = batch * Batch; at < Math.Min(count, (batch + 1) * Batch); at++)
            {
                all[at] = make(at);
            }
        });
        return all;
    }

    /// <summary>The way between two places on one segment that passes no junction.</summary>
    private (Cost Cost, int Lane) Direct(Door from, Door to)
    {
        if (from.Kerb is not { } start || to.Kerb is not { } end || start.Segment != end.Segment)
        {
            return (Cost.NoWay, 0);
        }

        int lane = (2 * start.Segment) + (end.Share < start.Share ? 1 : 0);
        double share = Math.Abs(end.Share - start.Share);
        return (share == 0 ? default : streets.CostOf(lane, mode, share) ?? Cost.NoWay, lane);
    }

    private Door DoorOf(Spot place)
    {
        if (doors.TryGetValue(place, out Door? door))
        {
            return door;
        }

        door = Snap(place) is { } kerb
            ? new Door(kerb, hierarchy.Climb(Departures(kerb), true), hierarchy.Climb(Approaches(kerb), false))
            : new Door(null, [], []);
        if (Interlocked.Add(ref hubsKept, door.Up.Length + door.Down.Length + 8) > MostHubsKept)
        {
            doors.Clear();
            hubsKept = 0;
        }

        return doors[place] = door;
    }

    private Kerb? Snap(Spot place)
    {
        ReadOnlySpan<byte> handicaps = file.Get<byte>(Part.Handicaps);
        (Kerb? best, double least) = (null, double.MaxValue);
        foreach (double radius in (ReadOnlySpan<double>)[60, 500, MapTravel.Reach])
        {
            foreach (int segment in streets.Within(new Box(place, place).Widened(radius)))
            {
                if (handicaps[segment] != NoDoors
                    && streets.KerbOf(segment, place) is { Metres: <= MapTravel.Reach } kerb
                    && kerb.Metres + (10 * handicaps[segment]) is var counted
                    && (counted < least || (counted == least && segment < best?.Segment)))
                {
                    (best, least) = (kerb, counted);
                }
            }

            if (least <= radius)
            {
                break;
            }
        }

        return best;
    }

    private List<Hub> Departures(Kerb kerb)
    {
        List<Hub> firsts = [];
        for (int lane = 2 * kerb.Segment; lane <= (2 * kerb.Segment) + 1; lane++)
        {
            Arrival arrival = file.Get<Arrival>(Part.Arrivals)[lane];
            if (kerb.Along(lane) == 1 && !IsBarred(streets.Head(lane)))
            {
                firsts.Add(new Hub(streets.Head(lane), default, -1, lane));
            }
            else if (streets.CostOf(lane, mode, 1 - kerb.Along(lane)) is { } cost)
            {
                firsts.Add(new Hub(arrival.Vertex, cost + arrival.Cost, -1, lane));
            }
        }

        return firsts;
    }

    private List<Hub> Approaches(Kerb kerb)
    {
        ReadOnlySpan<long> entrances = file.Get<long>(Part.Entrances);
        List<Hub> firsts = [];
        for (int lane = 2 * kerb.Segment; lane <= (2 * kerb.Segment) + 1; lane++)
        {
            if ((kerb.Along(lane) == 0 ? default(Cost) : streets.CostOf(lane, mode, kerb.Along(lane))) is { } cost)
            {
                firsts.Add(new Hub(streets.Tail(lane), cost, -1, lane));
                for (int at = ~entrances.BinarySearch(Entrance(lane, 0));
                    at < entrances.Length && entrances[at] >> 32 == lane; at++)
                {
                    firsts.Add(new Hub((int)entrances[at], cost, -1, lane));
                }
            }
        }

        return firsts;
    }

    private bool IsBarred(int junction) => streets.Junctions[junction].HasFlag((Obstacles)(1 << (int)mode));

    /// <summary>Where a place meets the road, and its hubs for leaving and for arriving.</summary>
    private sealed record Door(Kerb? Kerb, Hub[] Up, Hub[] Down);
}
