using Hhc.Cli.Files;
using Hhc.Cli.Terminal;
using Hhc.Planning;
using Hhc.Planning.Ahead;
using Spectre.Console;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Cli.Ahead;

/// <summary>What the commands that plan ahead have in common.</summary>
internal static class AheadParts
{
    private const int MostLines = 15;

    /// <exception cref="RefusalException">It is not a JSON file's name, or cannot be written.</exception>
    public static OutputFile? JsonFile(string? path, IEnumerable<string> inputs) =>
        path is null ? null
        : path == OutputFile.Dash || path.EndsWith(".json", StringComparison.OrdinalIgnoreCase)
            ? OutputFile.Prepare(path, inputs)
        : throw new RefusalException($"cannot write {path}: it is JSON, so its name must end in .json.");

    /// <summary>Half a comparison is worth nothing, so an interruption ends the command.</summary>
    public static T Interruptible<T>(Func<CancellationToken, T> work)
    {
        using var interruption = new Interruption();
        try
        {
            return work(interruption.Token);
        }
        catch (OperationCanceledException)
        {
            throw new RefusalException("stopped before the answer was found; nothing was written.", ExitCode.Stopped);
        }
    }

    public static string Hours(double minutes) => $"{minutes / 60:#,0.#} h";

    /// <summary>The first column stands to the left, and the others to the right.</summary>
    public static void ShowTable(this Screen screen, string[] headings, IEnumerable<string[]> rows)
    {
        var table = new Table { Border = TableBorder.Simple };
        foreach ((int index, string heading) in headings.Index())
        {
            table.AddColumn(
                new TableColumn(Screen.Cell(heading)) { Alignment = index == 0 ? Justify.Left : Justify.Right });
        }

        rows.ToList().ForEach(row => table.AddRow(row.Select(cell => Screen.Cell(cell))));
        screen.Console.Write(table);
    }

    public static void ShowLacks(this Screen screen, string heading, IReadOnlyList<Shortfall> lacks)
    {
        if (lacks.Count == 0)
        {
            return;
        }

        var lines = lacks.GroupBy(lack => (Id: lack.Patient, lack.Reason)).ToList();
        screen.Line($"{heading}: {Count(lacks.Sum(lack => lack.Visits), "visit")}", Screen.Bad);
        lines.Take(MostLines).ToList().ForEach(own => screen.Line(
            $"  {own.Key.Id}, {Count(own.Sum(lack => lack.Visits), "visit")}: {own.Key.Reason}. {own.First().Detail}"));
        if (lines.Count > MostLines)
        {
            screen.Line($"  and {Number(lines.Count - MostLines)} more");
        }
    }
}
