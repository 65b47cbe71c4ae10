using System.CommandLine;
using Hhc.Exchange.Roads;
using Hhc.Planning;
using Hhc.Planning.Validation;

namespace Hhc.Cli.Files;

/// <summary>Asks OSRM for a problem's matrix, and keeps the answers where the user says.</summary>
internal static class RoadInput
{
    public static Problem Resolve(Problem problem, ParseResult parsed, string[] inputs)
    {
        if (parsed.GetValue(InputFlags.Osrm) is { } url)
        {
            OsrmTravel server = RoadPlaces.SourceOf(problem) as OsrmTravel ?? new() { Url = url };
            problem = problem with { Travel = server with { Url = url } };
            ProblemValidator.Require(problem);
        }

        string? path = parsed.GetValue(InputFlags.RoadCache);
        OutputFile? cache = path is null ? null : OutputFile.Prepare(path, inputs);
        RoadMap? known = path is not null && new FileInfo(path) is { Exists: true, Length: > 0 }
            ? InputFile.Parse(path, () => RoadMap.Read(InputFile.ReadBytes(path)))
            : null;
        using var client = new OsrmClient();
        try
        {
            problem = RoadSurvey.RunAsync(client, problem, known, CancellationToken.None).GetAwaiter().GetResult()
                .Resolved();
        }
        catch (RoadsException failed)
        {
            throw new RefusalException(failed.Message, ExitCode.OutsideFailure);
        }

        cache?.Write(RoadMap.Of(problem)!.ToBytes());
        return problem;
    }
}
