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
    private static readonly string[] OutageRoles = ["broker", "assigner", "router"];

    private readonly Option<bool> embedded = new("--embedded") { Description = "One hhc serve, with no broker." };
    private readonly Option<int> seed = new("--seed") { DefaultValueFactory = _ => 1 };
    private readonly Option<int> writes = new("--writes") { DefaultValueFactory = _ => 10_000 };
    private readonly Option<int> faults = new("--faults") { DefaultValueFactory = _ => 50 };
    private readonly Option<int> rate =
        new("--rate") { Description = "Writes a second.", DefaultValueFactory = _ => 40 };

    private readonly Option<int> outage =
        new("--outage") { Description = "In the end, kill the broker, assigners and routers in turn, this long." };

    private readonly Option<string> store =
        new("--store") { Description = "An empty MongoDB to use, as mongodb://host/prefix. The data stays there." };

    private readonly Option<FileInfo> log = new("--log") { Description = "Where to keep what the services print." };

    public FaultsBenchmark()
        : base("faults", "Kills, pauses, full disks and mistreated messages under a stream of writes.")
    {
        Array.ForEach<Option>([embedded, seed, writes, faults, rate, outage, store, log], Add);
        SetAction(async (given, cancel) =>
        {
            using Installation installation = given.GetValue(embedded)
                ? Installation.Embedded(given.GetValue(seed), given.GetValue(store))
                : Installation.OnBroker(2, storeUrl: given.GetValue(store));
            try
            {
                return await RunAsync(given, installation).WaitAsync(cancel);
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

    private static string Spread(IEnumerable<TimeSpan> times)
    {
        double[] seconds = [.. times.Select(time => time.TotalSeconds).Order()];
        return $"median {seconds[seconds.Length / 2]:F1} s, longest {seconds[^1]:F1} s";
    }

    private async Task<int> RunAsync(ParseResult given, Installation installation)
    {
        var random = new Random(given.GetValue(seed));
        string[] order = [.. installation.Nodes.Select(node => node.Role).Distinct()];
        random.Shuffle(order);
        List<Mishap[]> waves = Mishap.Deal(installation, given.GetValue(faults), random);
        waves.AddRange(
            from role in OutageRoles
            let victims = installation.Of(role)
            where victims.Length > 0 && given.GetValue(outage) > 0
            select new[] { new Mishap(Harm.Kill, victims, After: 0, given.GetValue(outage)) });
        Console.WriteLine($"starting {string.Join(", then ", order)}");
        await installation.StartAsync(order);

        var watch = Stopwatch.StartNew();
        Findings found = await new FaultRun(installation, given.GetValue(seed), Districts, Patients)
            .RunAsync(waves, given.GetValue(writes), given.GetValue(rate), Console.WriteLine);

        int Logged(string words) => installation.Lines.Count(line => line.Contains(words, StringComparison.Ordinal));
        Console.WriteLine($"""
            {found.Writes} writes, {found.CheckIns} check-ins and {found.Versions} plans checked
            in {watch.Elapsed.TotalMinutes:F1} minutes
            faults in {waves.Count} waves: {string.Join(", ", waves.SelectMany(all => all).CountBy(one => one.Harm))}
            messages: {string.Join(", ", found.Messages)}; given up on: {Logged("could not be handled")}
            answers of 503: {found.Unavailable}; defects logged: {Logged("will be tried again")}
            planned after a restart's launch: {Spread(found.CatchUps.Select(one => one.Planned))}
            planned after all listened again: {Spread(found.CatchUps.Select(one => one.Planned - one.Listening))}
            {found.Violations.Count} violations
            """);
        found.Violations.Take(20).ToList().ForEach(Console.WriteLine);
        return found.Violations.Count == 0 && found.CatchUps.All(one => one.Planned <= LongestCatchUp) ? 0 : 1;
    }
}
