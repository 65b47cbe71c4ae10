using Hhc.Exchange.Exports;
using Hhc.Exchange.Roads;
using Hhc.Maps;
using Hhc.Planning.Travel;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Files;

/// <summary>
/// Keeps the matrix of a district on roads in step with its people. Only intake reads the map or calls OSRM: the
/// answers go into the change log with the edit that needed them, so the district is its own cache and the other
/// services see a matrix.
/// </summary>
internal sealed class LiveRoads : IDisposable
{
    private const string Setting = "HHC_OSRM_URLS";
    private const int Attempts = 5;

    /// <summary>Someone is waiting for the answer, so a longer Retry-After is passed on to them.</summary>
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(10);

    private readonly ChangeLog log;
    private readonly LiveMap map;
    private readonly TimeProvider clock;
    private readonly HashSet<string> allowed;
    private readonly Lazy<OsrmClient> client;
    private readonly SemaphoreSlim[] turns = [.. Enumerable.Range(0, 64).Select(_ => new SemaphoreSlim(1))];

    public LiveRoads(ChangeLog log, LiveMap map, IConfiguration configuration, TimeProvider clock)
    {
        this.log = log;
        this.map = map;
        this.clock = clock;
        client = new(() => new OsrmClient(clock: clock) { Permit = RequireAllowed, LongestWait = LongestWait });
        allowed =
        [
            .. (Settings.Read(configuration, Setting) ?? "").Split([',', ' '], StringSplitOptions.RemoveEmptyEntries)
                .Select(url => Plain(url) ?? throw new SettingException(
                    $"{Setting} must be addresses that begin with http:// or https://, with commas between.")),
        ];
    }

    /// <summary>A district as it was given: with its server or map, and not the matrix that came from it.</summary>
    public static Problem AsGiven(Problem problem) =>
        problem.Travel is MatrixTravel { Source: { } server } ? problem with { Travel = server } : problem;

    /// <summary>Readies a valid problem to be a district, in place of the one that has the id, if any.</summary>
    public async Task<Problem> FoundAsync(string id, Problem problem, CancellationToken cancel)
    {
        if (problem.TimeZone is { } zone && TimeZones.Fault(zone) is { } fault)
        {
            throw new Refusal(400, "timeZone", fault);
        }

        if (map.Map is { } streets && (AsGiven(problem).Travel is MapTravel || Locator.Adopts(streets, problem)))
        {
            problem = problem with { Travel = new MapTravel { Extract = streets.Fingerprint } };
        }

        return AsGiven(problem).Travel is OsrmTravel or MapTravel
            ? (await SurveyAsync(problem, (await log.CurrentAsync(id, cancel))?.State.Problem, null, cancel)).Resolved()
            : problem;
    }

    /// <summary>
    /// The rows that a district would need for other people; null where it needs none, or is not on roads.
    /// The problem that comes with them has its rows named, and still the old matrix.
    /// </summary>
    /// <param name="before">The district.</param>
    /// <param name="after">The same with other people, who are checked.</param>
    /// <param name="subject">The path of the one person that the request's body is.</param>
    /// <param name="cancel">Gives up.</param>
    public async Task<(Problem Problem, PlacesChanged? Places)> ExtendAsync(
        Problem before, Problem after, string? subject, CancellationToken cancel)
    {
        if (before.Travel is not MatrixTravel { Source: not null } matrix)
        {
            DistrictWriter.Require(after, subject);
            return (after, null);
        }

        RoadSurvey survey = await SurveyAsync(after, before, subject, cancel);
        (OrderedDictionary<string, RoadPoint> then, OrderedDictionary<string, RoadPoint> now) =
            (RoadPlaces.Points(before), survey.Places);

        // The first operator with another mode brings that mode's tables, as a row for every place.
        Layer[] added = [.. survey.Layers.Except(matrix.Layers())];
        IEnumerable<PlaceLegs?> set = now.Select((place, at) =>
            !then.Contains(place) ? LegsOf(survey, at, survey.Layers, withColumns: true)
            : added.Length > 0 ? LegsOf(survey, at, added, withColumns: false)
            : null);
        var places = new PlacesChanged([.. now.Keys], [.. set.OfType<PlaceLegs>()], [.. then.Keys.Except(now.Keys)]);
        return (survey.Named, places.Set.Count + places.Removed.Count > 0 ? places : null);
    }

    /// <summary>
    /// Appends edits together with the rows that they need. The server is asked outside the log's turn, so that
    /// readers do not wait for it; if the people change meanwhile, the edits are decided again.
    /// </summary>
    public async Task<long> AppendAsync(
        string id,
        Func<District, IEnumerable<Edit>> decide,
        Func<Problem, string>? subject,
        Func<Func<District, IEnumerable<Edit>>, Task<long>> append,
        CancellationToken cancel)
    {
        (Problem? basis, List<Edit> complete, bool lacksRows) = (null, [], false);
        long revision = await append(Decide);
        if (!lacksRows)
        {
            return revision;
        }

        SemaphoreSlim turn = turns[(uint)id.GetHashCode(StringComparison.Ordinal) % turns.Length];
        await turn.WaitAsync(cancel);
        try
        {
            for (int attempt = 0; attempt < Attempts && lacksRows; attempt++)
            {
                District district = await log.CurrentAsync(id, cancel) ?? throw Refusal.NoDistrict(id);
                List<Edit> edits = [.. decide(district)];
                (basis, Problem wanted) = (district.State.Problem, district.State.Apply(edits).Problem);
                (Problem after, PlacesChanged? places) =
                    await ExtendAsync(basis, wanted, subject?.Invoke(wanted), cancel);
                complete =
                [
                    .. ProblemEdits.Between(basis, after, clock),
                    .. edits.Where(edit => !ProblemEdits.ChangesPeople(edit)),
                ];
                complete.AddRange(places is null ? [] : [places]);
                revision = await append(Decide);
            }
        }
        finally
        {
            turn.Release();
        }

        return lacksRows ? throw Refusal.Later("The district kept changing while its roads were fetched.") : revision;

        IEnumerable<Edit> Decide(District district)
        {
            lacksRows = false;
            if (ReferenceEquals(district.State.Problem, basis))
            {
                return complete;
            }

            List<Edit> edits = [.. decide(district)];
            lacksRows = district.State.Problem.Travel is MatrixTravel { Source: not null }
                && edits.Exists(ProblemEdits.ChangesPeople);
            return lacksRows ? [] : edits;
        }
    }

    public void Dispose()
    {
        if (client.IsValueCreated)
        {
            client.Value.Dispose();
        }
    }

    private static PlaceLegs LegsOf(RoadSurvey survey, int at, IEnumerable<Layer> layers, bool withColumns) =>
        MatrixEdits.LegsOf(survey.Places.GetAt(at).Key, survey.OffRoad(at), layers, layer =>
        (
            survey.Places.Select((_, to) => survey.Leg(layer, at, to)),
            withColumns ? survey.Places.Select((_, from) => survey.Leg(layer, from, at)) : []
        ));

    private static string? Plain(string url) =>
        Uri.TryCreate(url, UriKind.Absolute, out Uri? address) && address.Scheme is "http" or "https"
            ? address.AbsoluteUri.TrimEnd('/')
            : null;

    private void RequireAllowed(OsrmTravel server)
    {
        if (!allowed.Contains(Plain(server.Url) ?? ""))
        {
            throw new Refusal(400, "travel.url", $"This service calls only the OSRM servers listed in {Setting}.");
        }
    }

    private async Task<RoadSurvey> SurveyAsync(
        Problem problem, Problem? known, string? subject, CancellationToken cancel)
    {
        DistrictWriter.Require(AsGiven(problem), subject);
        try
        {
            return await (RoadPlaces.SourceOf(problem) is MapTravel
                ? RoadSurvey.RunAsync(
                    map.Map ?? throw AddressRoutes.NoMap("travel"), problem, RoadMap.Of(known), cancel)
                : RoadSurvey.RunAsync(client.Value, problem, RoadMap.Of(known), cancel));
        }
        catch (MapException failed)
        {
            throw Refusal.Later(failed.Message);
        }
        catch (RoadsException failed)
        {
            throw failed.IsPassing
                ? Refusal.Later(failed.Message, failed.RetryAfter)
                : new Refusal(502, "travel", failed.Message);
        }
        catch (InvalidProblemException invalid)
        {
            throw new Refusal(400, invalid.Faults[0].Path, invalid.Faults[0].Message);
        }
    }
}
