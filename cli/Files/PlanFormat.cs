using System.Text;
using Hhc.Formats.Json;
using Hhc.Planning;
using Hhc.Views;

namespace Hhc.Cli.Files;

/// <summary>A form that a plan can be written in, and the extension that picks it.</summary>
internal sealed record PlanFormat(string Extension, Func<Problem, Plan, Task<byte[]>> RenderAsync)
{
    private static readonly PlanFormat[] All =
    [
        new(".json", (_, plan) => Task.FromResult(PlanJson.ToBytes(plan))),
        new(".html", async (problem, plan) => Encoding.UTF8.GetBytes(await HtmlReport.RenderAsync(problem, plan))),
    ];

    public static string Extensions => string.Join(", ", All.Select(format => format.Extension));

    public static PlanFormat For(string path) => path == OutputFile.Dash
        ? All[0]
        : Array.Find(All, format => path.EndsWith(format.Extension, StringComparison.OrdinalIgnoreCase))
            ?? throw new RefusalException($"cannot write {path}: the extension picks the format, and must be one of "
                + $"{Extensions}. For standard output, give -.");
}
