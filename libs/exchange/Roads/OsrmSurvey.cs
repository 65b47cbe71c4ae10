namespace Hhc.Exchange.Roads;

/// <summary>Asks an OSRM server for legs, in tiles that it accepts.</summary>
internal sealed class OsrmSurvey(OsrmClient client, OsrmTravel server) : RoadSurvey
{
    private const int RequestsAtOnce = 4;

    protected override async Task FetchAsync(TravelMode mode, int[] from, int[] to, CancellationToken cancel)
    {
        for (int size = server.TableSize; ; size /= 2)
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
            server, Array.ConvertAll(part.From, i => Points[i]), Array.ConvertAll(part.To, i => Points[i]), cancel);
        SurveyTable minutes = Table(TravelMode.Car, kilometres: false);
        foreach ((int row, int from) in part.From.Index())
        {
            Snaps[from] = tile.Snaps.ElementAtOrDefault(row);
            foreach ((int column, int to) in part.To.Index())
            {
                double leg = from == to ? 0 : tile.Minutes[row][column];
                minutes[from, to] = server.Round ? Math.Floor(leg + 0.5) : Math.Round(leg, 3);
            }
        }
    }
}
