using Hhc.Maps.Roads;

namespace Hhc.Maps.Preparing;

/// <summary>
/// The graph that one mode travels on. Most junctions are one vertex. A restriction or a barrier bans a sequence of
/// lanes, and whoever is part of the way through such a sequence is at a vertex of its own, which lacks the last lane.
/// </summary>
internal sealed class TurnGraph
{
    private const double LightsSeconds = 2;
    private const double GateSeconds = 900;

    private readonly Streets streets;
    private readonly TravelMode mode;

    /// <summary>The open lanes out of each junction.</summary>
    private readonly int[] exitStarts;
    private readonly int[] exits;

    // Sequences of lanes, as text so that they can be keys: two characters for each lane.
    private readonly HashSet<string> bans = [];
    private readonly OrderedDictionary<string, int> beginnings = [];

    public TurnGraph(Streets streets, TravelMode mode)
    {
        (this.streets, this.mode) = (streets, mode);
        int junctions = streets.Junctions.Length;
        exits = [.. Enumerable.Range(0, 2 * streets.Segments.Length).Where(IsOpen)];
        int[] tails = Array.ConvertAll(exits, streets.Tail);
        Array.Sort(tails, exits);
        exitStarts = new int[junctions + 1];
        Array.ForEach(tails, tail => exitStarts[tail + 1]++);
        for (int junction = 0; junction < junctions; junction++)
        {
            exitStarts[junction + 1] += exitStarts[junction];
        }

        BanBarriers();
        BanRestricted();
        Vertices = junctions + beginnings.Count;
        Arrivals = new Arrival[2 * streets.Segments.Length];
        FindArrivals();
    }

    public int Vertices { get; }

    /// <summary>By lane.</summary>
    public Arrival[] Arrivals { get; }

    /// <summary>Every arc, in the order of the vertices that they leave.</summary>
    public IEnumerable<(int From, Arc Arc)> Arcs()
    {
        int junctions = exitStarts.Length - 1;
        for (int vertex = 0; vertex < Vertices; vertex++)
        {
            string? sofar = vertex < junctions ? null : beginnings.GetAt(vertex - junctions).Key;
            foreach (int lane in Exits(sofar is null ? vertex : streets.Head((sofar[^2] << 16) | sofar[^1])))
            {
                if ((sofar is null ? Arrivals[lane].Vertex : After(sofar + Key(lane), lane)) is >= 0 and int next)
                {
                    Cost cost = streets.CostOf(lane, mode)!.Value + Arrivals[lane].Cost;
                    yield return (vertex, new Arc(next, ~lane, cost));
                }
            }
        }
    }

    private static string Key(params IEnumerable<int> lanes) =>
        string.Concat(lanes.Select(lane => $"{(char)(lane >> 16)}{(char)lane}"));

    private bool IsOpen(int lane) => streets.CostOf(lane, mode) is not null;

    private ArraySegment<int> Exits(int junction) =>
        new(exits, exitStarts[junction], exitStarts[junction + 1] - exitStarts[junction]);

    /// <summary>The vertex after these lanes; negative where they end in a banned sequence.</summary>
    private int After(string lanes, int last)
    {
        int vertex = streets.Head(last);
        for (int start = lanes.Length - 2; start >= 0; start -= 2)
        {
            if (bans.Contains(lanes[start..]))
            {
                return -1;
            }

            vertex = beginnings.GetValueOrDefault(lanes[start..], vertex);
        }

        return vertex;
    }

    private void Ban(params int[] lanes)
    {
        bans.Add(Key(lanes));
        for (int length = 1; length < lanes.Length; length++)
        {
            beginnings.TryAdd(Key(lanes[..length]), exitStarts.Length - 1 + beginnings.Count);
        }
    }

    private void BanBarriers()
    {
        foreach (int lane in exits.Where(lane => streets.Junctions[streets.Head(lane)].HasFlag(Barrier)))
        {
            foreach (int onward in Exits(streets.Head(lane)).Where(onward => onward != (lane ^ 1)))
            {
                Ban(lane, onward);
            }
        }
    }

    private Obstacles Barrier => (Obstacles)(1 << (int)mode);

    /// <summary>Cyclists and walkers can cross on foot, so restrictions bind only cars.</summary>
    private void BanRestricted()
    {
        for (ReadOnlySpan<int> rest = mode == TravelMode.Car ? streets.Restrictions : []; !rest.IsEmpty;)
        {
            (bool isOnly, int[] lanes) = (rest[0] < 0, rest.Slice(1, Math.Abs(rest[0])).ToArray());
            rest = rest[(1 + lanes.Length)..];
            if (!lanes.All(IsOpen))
            {
                continue;
            }

            for (int at = isOnly ? 1 : lanes.Length - 1; at < lanes.Length; at++)
            {
                foreach (int onward in Exits(streets.Head(lanes[at - 1])))
                {
                    if ((onward == lanes[at]) != isOnly)
                    {
                        Ban([.. lanes[..at], onward]);
                    }
                    else if (at == lanes.Length - 1 && Exits(streets.Head(onward)).Count > 1)
                    {
                        // Nor may the driver turn round just past the junction, unless the road ends there.
                        Ban([.. lanes[..at], onward, onward ^ 1]);
                    }
                }
            }
        }
    }

    private void FindArrivals()
    {
        var meeting = new int[streets.Junctions.Length];
        var greatest = new RoadClass[meeting.Length];
        var least = new RoadClass[meeting.Length];
        Array.Fill(least, RoadClass.Motorway);
        for (int lane = 0; lane < Arrivals.Length; lane++)
        {
            (int head, RoadClass rank) = (streets.Head(lane), streets.KindOf(lane / 2).Class);
            if (rank >= RoadClass.Street)
            {
                meeting[head]++;
                greatest[head] = rank > greatest[head] ? rank : greatest[head];
                least[head] = rank < least[head] ? rank : least[head];
            }
        }

        Dictionary<int, int> firsts = beginnings.Where(one => one.Key.Length == 2)
            .ToDictionary(one => (one.Key[0] << 16) | one.Key[1], one => one.Value);
        foreach (int lane in exits)
        {
            (int head, RoadClass rank) = (streets.Head(lane), streets.KindOf(lane / 2).Class);
            Obstacles there = streets.Junctions[head];

            // A turn takes a few seconds. Whoever meets a greater road mostly turns; others do so now and then.
            double seconds = (there.HasFlag(Obstacles.Lights) ? LightsSeconds : 0) + mode switch
            {
                TravelMode.Car when rank < greatest[head] && meeting[head] > 1 => 4,
                TravelMode.Car when meeting[head] > 2 => rank == least[head] ? 1 : 0.3,
                TravelMode.Bike when meeting[head] > 2 => 1.2,
                _ => 0,
            };
            Arrivals[lane] = new Arrival(
                firsts.GetValueOrDefault(lane, head),
                Cost.Of(seconds).Time,
                there.HasFlag(Obstacles.PrivateGate) ? Cost.Of(GateSeconds).Weight : 0);
        }
    }
}
