using Hhc.Formats.Hhcrsp;
using Hhc.Formats.Uhhc;
using Hhc.Planning;

namespace Hhc.Formats;

/// <summary>The format of a public benchmark.</summary>
/// <param name="Name">As <c>--from</c> and <c>--to</c> take it.</param>
/// <param name="Telltale">A key that only its instances have.</param>
/// <param name="Read">Reads an instance.</param>
/// <param name="Write">Writes a solution.</param>
internal sealed record Benchmark(
    string Name, string Telltale, Func<ReadOnlyMemory<byte>, Problem> Read, Func<Problem, Plan, byte[]> Write)
{
    public static Benchmark[] All { get; } =
    [
        new("hhcrsp", "\"central_offices\"", InstanceJson.Read, SolutionJson.ToBytes),
        new("uhhc", "\"terminal_points\"", UnifiedInstance.Read, UnifiedSolution.ToBytes),
    ];

    public static Benchmark? Named(string? name) =>
        Array.Find(All, format => format.Name.Equals(name, StringComparison.OrdinalIgnoreCase));
}
