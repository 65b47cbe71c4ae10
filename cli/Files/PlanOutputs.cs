using System.Text;
using Hhc.Formats;
using Hhc.Maps;
using Hhc.Planning;

namespace Hhc.Cli.Files;

/// <summary>Every place that one plan goes to, each in its format.</summary>
internal sealed class PlanOutputs
{
    /// <summary>In an output's name, it makes a file for each operator.</summary>
    public const string EachOperator = "{operator}";

    private readonly IReadOnlyList<string> inputs;
    private readonly List<(PlanFormat Format, OutputFile File)> named = [];
    private readonly List<(PlanFormat Format, OutputFile File, string? Operator)> outputs = [];
    private StreetMap? streets;

    /// <exception cref="RefusalException">Some cannot or must not be written.</exception>
    public PlanOutputs(IEnumerable<string> paths, IReadOnlyList<string> inputs, string? week, Benchmark? benchmark)
    {
        this.inputs = inputs;
        RefusalException.Gather(
        [
            .. paths.Distinct().Select<string, Action>(path =>
                () => named.Add(
                    (PlanFormat.For(path, week, benchmark, () => streets), OutputFile.Prepare(path, inputs)))),
        ]);
    }

    public bool UsesStandardOutput => named.Exists(output => output.File.IsStandardOutput);

    public string Receipt => named.Count == 0
        ? "To save the tours, add --out plan.json or --out plan.html."
        : $"Wrote {string.Join(", ", named.Select(output => output.File.Name))}.";

    /// <summary>Settles the files for a problem, before the search.</summary>
    /// <exception cref="RefusalException">Its plans cannot be written as asked.</exception>
    public void Prepare(Problem problem, StreetMap? map)
    {
        streets = map;
        foreach ((PlanFormat format, OutputFile file) in named)
        {
            bool forEach = file.Name.Contains(EachOperator, StringComparison.Ordinal);
            string? obstacle = forEach && !format.CanGiveOneOperator
                ? $"{EachOperator} does not go with .json or .html."
                : format.Obstacle?.Invoke(problem);
            if (obstacle is not null)
            {
                throw new RefusalException($"cannot write {file.Name}: {obstacle}");
            }

            outputs.AddRange(forEach
                ? FileNames(problem).Select(one => (format, FileFor(one.Name), (string?)one.Id))
                : [(format, file, null)]);

            OutputFile FileFor(string name) =>
                OutputFile.Prepare(file.Name.Replace(EachOperator, name, StringComparison.Ordinal), inputs);
        }
    }

    /// <summary>Renders each format once, and writes nothing.</summary>
    public Task<byte[][]> RenderAsync(Problem problem, Plan plan) =>
        Task.WhenAll(named.Select(output => Task.Run(() => output.Format.RenderAsync(problem, plan, null))));

    public async Task WriteAsync(Problem problem, Plan plan)
    {
        byte[][] rendered = await Task.WhenAll(
            outputs.Select(output => Task.Run(() => output.Format.RenderAsync(problem, plan, output.Operator))));
        OutputFile.WriteAll([.. outputs.Select((output, i) => (output.File, rendered[i]))]);
    }

    /// <summary>No id can leave the folder, or take another's file where letter case does not count.</summary>
    private static IEnumerable<(string Id, string Name)> FileNames(Problem problem)
    {
        HashSet<string> taken = new(StringComparer.OrdinalIgnoreCase);
        foreach (Operator op in problem.Operators)
        {
            string name = string.Concat(op.Id.EnumerateRunes().Take(50)
                .Select(letter => Rune.IsLetterOrDigit(letter) || letter.Value == '-' ? $"{letter}" : "_"));
            yield return (op.Id, taken.Add(name) ? name : $"{name}~{taken.Count}");
            taken.Add($"{name}~{taken.Count}");
        }
    }
}
