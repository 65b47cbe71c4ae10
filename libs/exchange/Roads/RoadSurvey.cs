namespace Hhc.Exchange.Roads;

/// <summary>Turns a problem on roads into one with a matrix, asking only for the legs that are not known.</summary>
internal sealed class RoadSurvey
{
    public const double FarFromRoadMetres = 500;

    private const int RequestsAtOnce = 4;

    private readonly OsrmClient client;
    private readonly OsrmTravel server;
    private readonly RoadPoint[] points;
    private readonly double[][] minutes;
    private readonly double[] snaps;

    private RoadSurvey(OsrmClient client, OsrmTravel server, RoadPoint[] points)
    {
        (this.client, this.server, this.points) = (client, server, points);
        minutes = Array.ConvertAll(points, _ => new double[points.Length]);
        snaps = new double[points.Length];
    }

    /// <param name="client">Asks the server.</param>
    /// <param name="problem">A valid problem that <see cref="RoadPlaces.ServerOf"/> finds a server in.</param>
    /// <param name="known">An earlier result, which counts if it came from the same server and profile.</param>
    /// <param name="cancel">Gives up.</param>
    /// <exception cref="RoadsException">The server failed.</exception>
    /// <exception cref="InvalidProblemException">There are too many places.</exception>
    public static async Task<Problem> ResolveAsync(
        OsrmClient client, Problem problem, RoadMap? known, CancellationToken cancel)
    {
        OsrmTravel server = RoadPlaces.ServerOf(problem)!;
        problem = RoadPlaces.Name(problem);
        OrderedDictionary<string, RoadPoint> places = RoadPlaces.Points(problem);
        if (places.Count > Limits.MatrixPlaces)
        {
            throw new InvalidProblemException(
                [new Fault("travel", FaultList.TooMany(places.Count, Limits.MatrixPlaces, "place"))]);
        }

        var survey = new RoadSurvey(client, server, [.. places.Values.Distinct()]);
        bool counts = known?.Matrix.Source is { } source && source with { TableSize = server.TableSize } == server;
        int[] old = counts ? survey.Recall(known!) : [];
        int[] all = [.. Enumerable.Range(0, survey.points.Length)];
        int[] added = [.. all.Except(old)];
        try
        {
            await survey.FetchAsync(added, all, cancel);
            await survey.FetchAsync(old, added, cancel);
        }
        catch (RoadsException refused) when (refused.Point is { } point)
        {
            throw new RoadsException(
                $"The OSRM server found no road near {RoadPlaces.WhoIsAt(problem, point)} (\"{refused.Code}\"). "
                    + "Check that its map covers this location, and that lat and lon are not swapped.",
                refused.Code);
        }

        return problem with { Travel = survey.MatrixOf(places) };
    }

    /// <summary>Copies what is known, and gives the points that it covers.</summary>
    private int[] Recall(RoadMap known)
    {
        Dictionary<RoadPoint, int> rows =
            known.Points.Index().DistinctBy(row => row.Item).ToDictionary(row => row.Item, row => row.Index);
        (int Now, int Then)[] kept =
            [.. points.Index().Where(one => rows.ContainsKey(one.Item)).Select(one => (one.Index, rows[one.Item]))];
        foreach ((int now, int then) in kept)
        {
            double[] row = known.Matrix.Minutes[then];
            snaps[now] = known.Matrix.OffRoad?.GetValueOrDefault(known.Matrix.Places[then]) ?? 0;
            foreach ((int to, int formerly) in kept)
            {
                minutes[now][to] = row[formerly];
            }
        }

        return Array.ConvertAll(kept, one => one.Now);
    }

    private async Task FetchAsync(int[] from, int[] to, CancellationToken cancel)
    {
        for (int size = server.TableSize; from.Length > 0 && to.Length > 0; size /= 2)
        {
            try
            {
                var options =
                    new ParallelOptions { MaxDegreeOfParallelism = RequestsAtOnce, CancellationToken = cancel };
                await Parallel.ForEachAsync(Tiles(from, to, size), options, FetchTileAsync);
                return;
            }
            catch (RoadsException refused) when (refused.Code == "TooBig" && size >= 4)
            {
                // The server's limit is lower than stated.
            }
        }
    }

    /// <summary>
    /// The limit is documented as one on locations, and enforced as one on its square in cells. A tile with no more
    /// coordinates than the limit keeps both.
    /// </summary>
    private static IEnumerable<(int[] From, int[] To)> Tiles(int[] from, int[] to, int size)
    {
        if (from.Union(to).Count() <= size)
        {
            return [(from, to)];
        }

        int height = Math.Min(from.Length, size - Math.Min(to.Length, size / 2));
        return from.Chunk(height).SelectMany(rows => to.Chunk(size - height).Select(columns => (rows, columns)));
    }

    private async ValueTask FetchTileAsync((int[] From, int[] To) part, CancellationToken cancel)
    {
        Tile tile = await client.TableAsync(
            server, Array.ConvertAll(part.From, i => points[i]), Array.ConvertAll(part.To, i => points[i]), cancel);
        foreach ((int row, int from) in part.From.Index())
        {
            snaps[from] = tile.Snaps.ElementAtOrDefault(row);
            foreach ((int column, int to) in part.To.Index())
            {
                double leg = from == to ? 0 : tile.Minutes[row][column];
                minutes[from][to] = server.Round ? Math.Floor(leg + 0.5) : Math.Round(leg, 3);
            }
        }
    }

    private MatrixTravel MatrixOf(OrderedDictionary<string, RoadPoint> places)
    {
        Dictionary<RoadPoint, int> indices = points.Index().ToDictionary(one => one.Item, one => one.Index);
        int[] rows = [.. places.Values.Select(point => indices[point])];
        return new MatrixTravel
        {
            Places = [.. places.Keys],
            Minutes = rows.Length == points.Length
                ? minutes
                : Array.ConvertAll(rows, from => Array.ConvertAll(rows, to => minutes[from][to])),
            Source = server,
            OffRoad = places.Keys.Zip(rows).Where(place => snaps[place.Second] > FarFromRoadMetres)
                .ToDictionary(place => place.First, place => Math.Round(snaps[place.Second])),
        };
    }
}
