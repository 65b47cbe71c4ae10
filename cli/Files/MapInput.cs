using System.CommandLine;
using Hhc.Cli.Terminal;
using Hhc.Exchange.Roads;
using Hhc.Maps;
using Hhc.Maps.Storage;
using Hhc.Planning;
using Hhc.Planning.Validation;
using static System.FormattableString;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Cli.Files;

/// <summary>The extract of one run. It is opened when first needed, and stays open until the process ends.</summary>
/// <param name="isAskedFor">It was named by the flag, and so is used whatever travel times the problem has.</param>
internal sealed class MapInput(string path, bool isAskedFor)
{
    public const string HowToName = $"Name an OpenStreetMap extract with --map FILE.osm.pbf or {Variable}.";

    private const string Variable = "HHC_MAP";

    private readonly MapProgressBar progress = new();
    private StreetMap? map;
    private Locator? locator;

    public StreetMap Map => map ??= Guarded(() =>
        StreetMap.Open(path, Environment.GetEnvironmentVariable(MapCache.Variable), progress.Report));

    /// <summary>The map, if this run has used it.</summary>
    public StreetMap? Used => map;

    public bool HasDoubts => locator?.InDoubt.Any() == true;

    /// <summary>Each address in doubt, followed by its candidates.</summary>
    public IEnumerable<string> Doubts =>
        from one in locator?.InDoubt ?? []
        from line in (string[])
        [
            $"The address of {one.Who}, {Quote(one.Address)}, is in doubt. {one.Lookup.Remark}",
            .. one.Lookup.Candidates.Select(near =>
                Invariant($"    {near.Address} ({near.Spot.Lat:0.######}, {near.Spot.Lon:0.######})?")),
        ]
        select line;

    public string DoubtCount =>
        locator?.InDoubt.Count() is 1 ? "1 address is" : $"{locator?.InDoubt.Count()} addresses are";

    public static MapInput? Of(ParseResult parsed) => parsed.GetValue(InputFlags.Map) is { } given ? new(given, true)
        : Environment.GetEnvironmentVariable(Variable) is { Length: > 0 } named ? new(named, false)
        : null;

    /// <summary>Fills in locations, before the problem is validated.</summary>
    public Problem Locate(Problem problem)
    {
        bool hasAddresses = problem.CenterAddress is not null || problem.Patients.Any(one => one.Address is not null)
            || problem.Operators.Any(op => op.Address is not null);
        if (hasAddresses && isAskedFor && !Locator.Suits(problem.Travel))
        {
            Messages.Warn(["The map's road times replace the problem's own travel."]);
            problem = problem with { Travel = new MapTravel() };
        }

        return hasAddresses && Locator.Suits(problem.Travel) ? (locator ??= new Locator(Map)).Locate(problem) : problem;
    }

    /// <summary>Takes back the locations that only stood in for addresses in doubt, and warns of others.</summary>
    public Problem Settle(Problem problem)
    {
        Messages.Warn(ProblemWarnings.Capped((locator?.Remarkable ?? []).Select(one =>
            $"The address of {one.Who} was taken to be {one.Lookup.Found!.Address}. {one.Lookup.Remark}")));
        return locator?.WithoutStandIns(problem) ?? problem;
    }

    /// <summary>The problem with its road times, where this map is to give them.</summary>
    /// <exception cref="RefusalException">An address is in doubt.</exception>
    public Problem Resolve(Problem problem, bool hasServer)
    {
        problem = Settle(problem);
        if (HasDoubts)
        {
            throw new RefusalException(
            [
                .. Doubts,
                $"hhc: {DoubtCount} in doubt. Correct each, or give its location; nothing was written.",
            ]);
        }

        bool isStraight = problem.Travel is HaversineTravel;
        if (hasServer || !(isAskedFor || problem.Travel is MapTravel || (isStraight && Locator.Adopts(Map, problem))))
        {
            Messages.Warn(isStraight && !hasServer
                ? [$"The district is not on the map that {Variable} names, so travel is in straight lines."]
                : []);
            return problem;
        }

        return OnRoads(problem);
    }

    /// <param name="problem">It has its locations.</param>
    /// <param name="extra">A mode to have times for, though no operator may use it.</param>
    public Problem OnRoads(Problem problem, TravelMode? extra = null)
    {
        problem = problem with { Travel = new MapTravel { Extract = Map.Fingerprint } };
        ProblemValidator.Require(problem);
        return Guarded(() =>
            RoadSurvey.RunAsync(Map, problem, null, CancellationToken.None, extra).GetAwaiter().GetResult().Resolved());
    }

    private T Guarded<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (MapException fault)
        {
            throw new RefusalException(
                $"cannot use the map {path}{(isAskedFor ? "" : $" ({Variable})")}: {fault.Message}");
        }
        finally
        {
            progress.Clear();
        }
    }
}
