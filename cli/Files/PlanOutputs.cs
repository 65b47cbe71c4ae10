using Hhc.Planning;

namespace Hhc.Cli.Files;

/// <summary>Every place that one plan goes to, each in its format.</summary>
internal sealed class PlanOutputs
{
    private readonly List<(PlanFormat Format, OutputFile File)> outputs = [];

    /// <exception cref="RefusalException">Some cannot or must not be written.</exception>
    public PlanOutputs(IEnumerable<string> paths, IReadOnlyList<string> inputs) => RefusalException.Gather(
    [
        .. paths.Distinct().Select<string, Action>(path =>
            () => outputs.Add((PlanFormat.For(path), OutputFile.Prepare(path, inputs)))),
    ]);

    public bool UsesStandardOutput => outputs.Exists(output => output.File.IsStandardOutput);

    public string Receipt => outputs.Count == 0
        ? "To save the tours, add --out plan.json or --out plan.html."
        : $"Wrote {string.Join(", ", outputs.Select(output => output.File.Name))}.";

    public Task<byte[][]> RenderAsync(Problem problem, Plan plan) =>
        Task.WhenAll(outputs.Select(output => Task.Run(() => output.Format.RenderAsync(problem, plan))));

    public async Task WriteAsync(Problem problem, Plan plan)
    {
        byte[][] rendered = await RenderAsync(problem, plan);
        OutputFile.WriteAll([.. outputs.Select((output, i) => (output.File, rendered[i]))]);
    }
}
