using Hhc.Maps;
using Hhc.Planning.Travel;

namespace Hhc.Exchange.Roads;

/// <summary>Turns a problem on roads into one with a matrix, asking only for the legs that are not known.</summary>
internal abstract class RoadSurvey
{
    public const double FarFromRoadMetres = 500;

    private readonly OrderedDictionary<Layer, SurveyTable> tables = [];

    /// <summary>The point of each place.</summary>
    private int[] rows = [];

    /// <summary>The problem with a row's name in each location, and its travel as it was.</summary>
    public Problem Named { get; private set; } = null!;

    /// <summary>The rows of the matrix, and where each is.</summary>
    public OrderedDictionary<string, RoadPoint> Places { get; private set; } = [];

    public IEnumerable<Layer> Layers => tables.Keys;

    /// <summary>Each distinct point of the problem. Tables are in this order.</summary>
    protected RoadPoint[] Points { get; private set; } = [];

    /// <summary>Metres from each point to the road that a car takes.</summary>
    protected double[] Snaps { get; private set; } = [];

    /// <param name="client">Asks the server.</param>
    /// <param name="problem">A valid problem whose <see cref="RoadPlaces.SourceOf"/> is a server.</param>
    /// <param name="known">An earlier result, which counts if it came from the same server and profile.</param>
    /// <param name="cancel">Gives up.</param>
    /// <exception cref="RoadsException">The server failed.</exception>
    /// <exception cref="InvalidProblemException">There are too many places.</exception>
    public static async Task<RoadSurvey> RunAsync(
        OsrmClient client, Problem problem, RoadMap? known, CancellationToken cancel)
    {
        var server = (OsrmTravel)RoadPlaces.SourceOf(problem)!;
        bool counts = known?.Matrix.Source is OsrmTravel source
            && source with { TableSize = server.TableSize } == server;
        try
        {
            return await new OsrmSurvey(client, server).FillAsync(problem, [Layer.Main], counts ? known : null, cancel);
        }
        catch (RoadsException refused) when (refused.Point is { } point)
        {
            throw new RoadsException(
                $"The OSRM server found no road near {RoadPlaces.WhoIsAt(problem, point)} (\"{refused.Code}\"). "
                    + "Check that its map covers this location, and that lat and lon are not swapped.",
                refused.Code);
        }
    }

    /// <summary>
    /// The same from an extract, with minutes and kilometres for the car and every other mode in use.
    /// </summary>
    /// <param name="map">The extract.</param>
    /// <param name="problem">A valid problem whose <see cref="RoadPlaces.SourceOf"/> is a map.</param>
    /// <param name="known">An earlier result, which counts if it names the same source. Its modes are kept.</param>
    /// <param name="cancel">Gives up.</param>
    /// <param name="extra">One more mode to work out.</param>
    /// <exception cref="InvalidProblemException">There are too many places.</exception>
    public static Task<RoadSurvey> RunAsync(
        StreetMap map, Problem problem, RoadMap? known, CancellationToken cancel, TravelMode? extra = null)
    {
        known = known?.Matrix.Source == RoadPlaces.SourceOf(problem) ? known : null;
        IEnumerable<Layer> layers = Layer.All.Where(layer => layer.Mode == TravelMode.Car || layer.Mode == extra
            || problem.Operators.Any(op => op.Mode == layer.Mode) || known?.Matrix.Table(layer) is not null);
        return new ExtractSurvey(map).FillAsync(problem, layers, known, cancel);
    }

    /// <summary>A leg between two of <see cref="Places"/>, by index.</summary>
    public double Leg(Layer layer, int from, int to) => tables[layer][rows[from], rows[to]];

    /// <summary>Metres to the nearest road, where that is far.</summary>
    public double? OffRoad(int place) => Snaps[rows[place]] > FarFromRoadMetres ? Math.Round(Snaps[rows[place]]) : null;

    /// <summary>The problem with its whole matrix.</summary>
    public Problem Resolved()
    {
        var matrix = new MatrixTravel
        {
            Places = [],
            Minutes = [],
            Source = RoadPlaces.SourceOf(Named),
            OffRoad = Places.Keys.Index().Where(place => OffRoad(place.Index) is not null)
                .ToDictionary(place => place.Item, place => OffRoad(place.Index)!.Value),
        };
        return Named with
        {
            Travel = matrix.With([.. Places.Keys], layer => tables.GetValueOrDefault(layer)?.Whole() is not { } table
                ? null
                : rows.Length == Points.Length ? table : MatrixLayers.Pick(table, rows)),
        };
    }

    protected SurveyTable Table(TravelMode mode, bool kilometres) => tables[new Layer(mode, kilometres)];

    /// <summary>Fills in the legs from some points to some others, and the snaps of the first.</summary>
    protected abstract Task FetchAsync(TravelMode mode, int[] from, int[] to, CancellationToken cancel);

    private async Task<RoadSurvey> FillAsync(
        Problem problem, IEnumerable<Layer> layers, RoadMap? known, CancellationToken cancel)
    {
        Named = RoadPlaces.Name(problem);
        Places = RoadPlaces.Points(Named);
        if (Places.Count > Limits.MatrixPlaces)
        {
            throw new InvalidProblemException(
                [new Fault("travel", FaultList.TooMany(Places.Count, Limits.MatrixPlaces, "place"))]);
        }

        Points = [.. Places.Values.Distinct()];
        rows = Positions(Places.Values, Points);
        int[] then = Positions(Points, known?.Points ?? []), all = [.. Enumerable.Range(0, Points.Length)];
        Snaps = Array.ConvertAll(
            then, row => row < 0 ? 0 : known!.Matrix.OffRoad?.GetValueOrDefault(known.Matrix.Places[row]) ?? 0);
        foreach (Layer layer in layers)
        {
            tables[layer] = new SurveyTable(known?.Matrix.Table(layer), then);
        }

        foreach ((Layer layer, SurveyTable table) in tables.Where(one => !one.Key.IsKilometres))
        {
            if (Array.FindAll(all, table.IsNew) is [_, ..] added)
            {
                await FetchAsync(layer.Mode, added, all, cancel);
                int[] old = [.. all.Except(added)];
                await (old.Length > 0 ? FetchAsync(layer.Mode, old, added, cancel) : Task.CompletedTask);
            }
        }

        return this;
    }

    /// <summary>Where each point first stands among others; -1 for one that does not.</summary>
    private static int[] Positions(IEnumerable<RoadPoint> points, IEnumerable<RoadPoint> among)
    {
        Dictionary<RoadPoint, int> rows =
            among.Index().DistinctBy(row => row.Item).ToDictionary(row => row.Item, row => row.Index);
        return [.. points.Select(point => rows.GetValueOrDefault(point, -1))];
    }
}
