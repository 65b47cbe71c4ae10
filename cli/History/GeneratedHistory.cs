using System.CommandLine;
using Hhc.Cli.Commands;
using Hhc.Cli.Files;
using Hhc.Formats.History;
using Hhc.Planning;
using Hhc.Planning.Estimation.Simulation;
using Hhc.Planning.Validation;

namespace Hhc.Cli.History;

/// <summary>The part of <c>hhc generate</c> that writes a history for the problem.</summary>
internal sealed class GeneratedHistory
{
    private const int MostTours = 1_000_000;
    private static readonly HistoryRecipe Defaults = new();

    private readonly Option<string> file = new("--history")
    {
        HelpName = "FILE",
        Description = "Also write simulated tours for the problem, to this .jsonl file.",
    };

    private readonly Option<int?> days =
        Flags.Number("--history-days", "N", 0, 100_000, $"Tours for each operator (default {Defaults.Days}).");

    private readonly Option<string> kind = new Option<string>("--history-kind")
    {
        Description = "Tours with delays and habits (the default), or optimal ones at the map's own minutes.",
    }.AcceptOnlyFromAmong("habits", "optimal");

    public GeneratedHistory(Command command)
    {
        command.Add(file);
        command.Add(days);
        command.Add(kind);
    }

    /// <summary>Nothing where no history is asked for.</summary>
    public (OutputFile File, byte[] Bytes)[] Make(
        ParseResult parsed, Problem problem, int seed, OutputFile problemFile)
    {
        if (parsed.GetValue(file) is not { } path)
        {
            return parsed.GetValue(days) is null && parsed.GetValue(kind) is null
                ? []
                : throw new RefusalException("--history-days and --history-kind need --history FILE.");
        }

        bool wellNamed = Path.GetExtension(path) is ".jsonl" or ".ndjson";
        if (path == OutputFile.Dash ? problemFile.IsStandardOutput : !wellNamed)
        {
            throw new RefusalException($"cannot write {path}: a history needs a file of its own, ending in .jsonl.");
        }

        HistoryRecipe recipe = Defaults with
        {
            Days = parsed.GetValue(days) ?? Defaults.Days,
            Seed = seed,
            Habits = parsed.GetValue(kind) != "optimal",
        };
        if ((long)recipe.Days * problem.Operators.Count > MostTours)
        {
            throw new RefusalException($"that is more than {Wording.Count(MostTours, "tour")}. Lower --history-days.");
        }

        OutputFile output = OutputFile.Prepare(path, []);
        using var lines = new MemoryStream();
        TourLines.Write(lines, HistoryGenerator.Generate(problem, recipe));
        return [(output, lines.ToArray())];
    }
}
