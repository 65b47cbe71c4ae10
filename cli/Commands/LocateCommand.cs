using System.CommandLine;
using Hhc.Cli.Files;
using Hhc.Cli.Terminal;
using Hhc.Formats.Json;
using Hhc.Maps;
using Hhc.Planning;
using Hhc.Planning.Travel;
using Hhc.Planning.Validation;

namespace Hhc.Cli.Commands;

/// <summary><c>hhc locate</c>.</summary>
internal sealed class LocateCommand : Command
{
    private readonly Argument<string> problem =
        new("PROBLEM") { Description = "The problem, as JSON or a spreadsheet." };

    private readonly Option<string> output = new("--out")
    {
        HelpName = "FILE.json",
        Description = "Where to write the problem with its locations; - for standard output.",
        Required = true,
    };

    private readonly Option<bool> matrix = new("--matrix")
    {
        Description = "Add the road times as the problem's travel, so that it can be planned without the map.",
    };

    private readonly Option<TravelMode?> mode = new("--mode")
    {
        HelpName = "car|bike|foot",
        Description = "With --matrix, give everyone this mode's times. By default each operator gets their own.",
    };

    public LocateCommand()
        : base("locate", "Find a problem's addresses in an OpenStreetMap extract, and write it with their locations.")
    {
        Add(problem);
        Add(output);
        Add(matrix);
        Add(mode);
        InputFlags.AddTo(this);
        SetAction(Run);
    }

    /// <summary>A matrix that stands on its own: it no longer names the map.</summary>
    private static Problem WithMatrix(Problem located, MapInput map, TravelMode? only)
    {
        Problem timed = map.OnRoads(located, only);
        Operator[] going = [.. timed.Operators.Select(op => op with { Mode = only ?? op.Mode })];
        Messages.Warn(ProblemWarnings.Capped(RoadWarnings.Find(timed with { Operators = going })));
        var all = (MatrixTravel)timed.Travel with { Source = null, OffRoad = null };
        IReadOnlyList<double[]>? Alone(Layer layer) =>
            layer.Mode == TravelMode.Car ? all.Table(layer with { Mode = only.GetValueOrDefault() }) : null;
        return timed with { Travel = only is null ? all : all.With(all.Places, Alone) };
    }

    private int Run(ParseResult parsed)
    {
        (string path, string target) = (parsed.GetRequiredValue(problem), parsed.GetRequiredValue(output));
        var inputs = new Inputs(parsed);
        MapInput map = inputs.Map ?? throw new RefusalException($"locate needs a map. {MapInput.HowToName}");
        string? misuse = parsed.GetValue(mode) is not null && !parsed.GetValue(matrix) ? "--mode goes with --matrix."
            : parsed.GetValue(mode) is { } given && !Enum.IsDefined(given) ? "--mode takes car, bike or foot."
            : parsed.GetValue(InputFlags.Osrm) is not null ? "--osrm does not go with locate, which uses only the map."
            : target != OutputFile.Dash && !target.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
                ? $"cannot write {target}: the name must end in .json."
            : null;
        OutputFile file =
            misuse is null ? OutputFile.Prepare(target, [path, .. inputs.Paths]) : throw new RefusalException(misuse);
        _ = map.Map;
        Problem located = map.Settle(inputs.ReadAsGiven(path));
        bool addsMatrix = parsed.GetValue(matrix) && !map.HasDoubts;
        file.Write(ProblemJson.ToBytes(addsMatrix ? WithMatrix(located, map, parsed.GetValue(mode)) : located));
        if (map.HasDoubts)
        {
            throw new RefusalException(
            [
                .. map.Doubts,
                $"hhc: {map.DoubtCount} in doubt. Wrote {file.Name} with the other locations"
                    + (parsed.GetValue(matrix) ? ", and no matrix." : "."),
            ]);
        }

        Messages.Say($"Wrote {file.Name}. What it has from the map is {StreetMap.Credit}.");
        return ExitCode.Done;
    }
}
