using System.CommandLine;
using System.Diagnostics;
using Hhc.Services.Tests.Faults.Run;

namespace Hhc.Benchmarks.Services;

/// <summary>The long fault run. It exits with 1 if an invariant is broken.</summary>
internal sealed class FaultsBenchmark : Command
{
    private const int Districts = 4;
    private const int Patients = 100;

    private static readonly TimeSpan LongestCatchUp = TimeSpan.FromSeconds(30);

    private readonly Option<bool> embedded = new("--embedded") { Description = "One hhc serve, with no broker." };
    private readonly Option<int> seed = new("--seed") { DefaultValueFactory = _ => 1 };
    private readonly Option<int> writes = new("--writes") { DefaultValueFactory = _ => 10_000 };
    private readonly Option<int> faults = new("--faults") { DefaultValueFactory = _ => 50 };
    private readonly Option<int> rate = new("--rate") { Description = "Writes a second.", DefaultValueFactory = _ => 40 };
    private readonly Option<FileInfo> log = new("--log") { Description = "Where to keep what the services print." };

    public FaultsBenchmark()
        : base("faults", "Kills, pauses, full disks and mistreated messages under a stream of writes.")
    {
        Array.ForEach<Option>([embedded, seed, writes, faults, rate, log], Add);
        SetAction(async (given, _) =>
        {
            using Installation installation =
                given.GetValue(embedded) ? Installation.Embedded(given.GetValue(seed)) : Installation.OnBroker(2);
            try
            {
                return await RunAsync(given, installation);
            }
            finally
            {
                if (given.GetValue(log) is { } file)
                {
                    await File.WriteAllLinesAsync(file.FullName, installation.Lines, CancellationToken.None);
                }
            }
        });
    }

    private async Task<int> RunAsync(ParseResult given, Installation installation)
    {
        var random = new Random(given.GetValue(seed));
        string[] order = [.. installation.Nodes.Select(node => node.Role).Distinct()];
        random.Shuffle(order);
        List<Fault[]> waves = Fault.Deal(installation, given.GetValue(faults), random);
        Console.WriteLine($"starting {string.Join(", then ", order)}");
        await installation.StartAsync(order);

        var watch = Stopwatch.StartNew();
        Findings found = await new FaultRun(installation, given.GetValue(seed), Districts, Patients)
            .RunAsync(waves, given.GetValue(writes), given.GetValue(rate), Console.WriteLine);

        int Logged(string words) => installation.Lines.Count(line => line.Contains(words, StringComparison.Ordinal));
        TimeSpan[] catchUps = [.. found.CatchUps.Order()];
        Console.WriteLine($"""
            {found.Writes} writes and {found.Versions} plans checked, in {watch.Elapsed.TotalMinutes:F1} minutes
            faults: {string.Join(", ", waves.SelectMany(wave => wave).CountBy(fault => fault.Harm))}
            messages: {string.Join(", ", found.Messages)}
            {found.Unavailable} answers of 503, {Logged("could not be handled")} messages given up on, {Logged("will be tried again")} defects logged
            catch-up after {catchUps.Length} waves: median {catchUps[catchUps.Length / 2].TotalSeconds:F1} s, longest {catchUps[^1].TotalSeconds:F1} s
            {found.Violations.Count} violations
            """);
        found.Violations.Take(20).ToList().ForEach(Console.WriteLine);
        return found.Violations.Count == 0 && catchUps[^1] <= LongestCatchUp ? 0 : 1;
    }
}
