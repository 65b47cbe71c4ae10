using System.Collections.Concurrent;
using System.Diagnostics;
using Hhc.Services.Tests.Rig;

namespace Hhc.Services.Tests.Faults.Run;

/// <summary>
/// Streams writes into a started installation while faults strike and messages are mistreated, then judges all that it
/// published. The seed fixes the writes and the draws; how they interleave is up to the machine.
/// </summary>
internal sealed class FaultRun
{
    private readonly Installation installation;
    private readonly int seed;
    private readonly Courier courier;
    private readonly (Feed Feed, PlanWatch Watch)[] districts;
    private readonly (DatedFeed Feed, PlanWatch Watch) dated;
    private readonly ConcurrentQueue<Fate> fates = [];
    private readonly List<CatchUp> catchUps = [];

    public FaultRun(Installation installation, int seed, int districtCount, int patients)
    {
        (this.installation, this.seed, courier) = (installation, seed, new Courier(installation.Doors));
        dated = (new DatedFeed(seed, patients, courier), new PlanWatch(DatedFeed.District, courier));
        districts =
        [
            .. Enumerable.Range(1, districtCount).Select(number => (
                new Feed($"d{number}", new Script((100 * seed) + number, patients), courier),
                new PlanWatch($"d{number}", courier))),
        ];
    }

    private long Writes => districts.Sum(one => one.Feed.Revision - 1);

    /// <summary>Throws where the run cannot go on: a write is refused or miscounted, or a plan never comes.</summary>
    /// <param name="waves">The faults.</param>
    /// <param name="writes">The least number of writes, over which the waves are spread.</param>
    /// <param name="rate">Writes a second, while nothing holds them up.</param>
    /// <param name="tell">Is told of each wave.</param>
    public async Task<Findings> RunAsync(IReadOnlyList<Mishap[]> waves, int writes, double rate, Action<string> tell)
    {
        await Task.WhenAll(districts.Select(one => one.Feed.DefineAsync()).Append(dated.Feed.DefineAsync()));
        using CancellationTokenSource writing = new(), watching = new();
        Task[] feeds =
        [
            .. districts.Select(one => one.Feed.RunAsync(rate / districts.Length, writing.Token)),
            dated.Feed.RunAsync(rate / 4, writing.Token),
        ];
        List<Task> others =
            [.. districts.Select(one => one.Watch.RunAsync(watching.Token)), dated.Watch.RunAsync(watching.Token)];
        if (installation.HasBroker)
        {
            others.Add(new QueueMeddler(installation.Broker, new(seed, fates.Enqueue)).RunAsync(watching.Token));
        }

        try
        {
            await CaughtUpAsync();
            foreach ((int index, Mishap[] wave) in waves.Index())
            {
                await UntilAsync(() => Writes >= (long)writes * (index + 1) / waves.Count, "more writes");
                long[] undone = await Task.WhenAll(wave.Select(fault => fault.StrikeAsync(() => ServesAsync(fault))));
                TimeSpan listening = Stopwatch.GetElapsedTime(undone.Max());
                await CaughtUpAsync();
                catchUps.Add(new CatchUp(listening, Stopwatch.GetElapsedTime(undone.Max())));
                tell($"{Writes,6} writes, {catchUps[^1]}: {string.Join(", ", wave)}");
            }

            await writing.CancelAsync();
            await Task.WhenAll(feeds);
            await CaughtUpAsync();
        }
        finally
        {
            await Task.WhenAll(writing.CancelAsync(), watching.CancelAsync());
        }

        await Task.WhenAll(others);
        return await JudgeAsync();

        Task CaughtUpAsync()
        {
            long[] wanted = [.. districts.Select(one => one.Feed.Revision)];
            long onDates = dated.Feed.Revision;
            return UntilAsync(
                () => districts.Index().All(one => one.Item.Watch.Covered >= wanted[one.Index])
                    && dated.Watch.Covered >= onDates,
                "plans");
        }

        // The broker stays dead until a whole round has been sent and acknowledged without it, and a plan read.
        async Task ServesAsync(Mishap fault)
        {
            if (fault is { Harm: Harm.Kill, Role: "broker" })
            {
                long before = districts[0].Feed.Revision;
                await UntilAsync(() => districts[0].Feed.Revision > before + 3, "writes without the broker");
                (await courier.GetAsync($"{districts[0].Feed.District}/plan")).Success();
            }
        }

        Task UntilAsync(Func<bool> condition, string awaited) => Eventually.TrueAsync(
            async () =>
            {
                await (feeds.Concat(others).FirstOrDefault(task => task.IsFaulted) ?? Task.CompletedTask);
                return condition();
            },
            () => $"{awaited}: " + string.Join(", ", districts.Select(one => (one.Feed.Revision, one.Watch.Covered))));
    }

    private async Task<Findings> JudgeAsync()
    {
        List<string> violations =
            [.. installation.Nodes.Where(node => node.Process.ExitCode is not null).Select(n => $"A {n.Role} died.")];
        foreach ((Feed feed, PlanWatch watch) in districts)
        {
            var inquest = new Inquest(feed);
            violations.AddRange(inquest.OfPlans(watch.Versions));
            foreach (ApiClient door in installation.Doors)
            {
                violations.AddRange(await inquest.OfEndAsync(door));
            }
        }

        violations.AddRange(await dated.Feed.JudgeAsync(dated.Watch.Versions, installation.Doors[0]));
        IEnumerable<Fate> within = installation.Lines.Select(line => line.Split(BusMeddler.Mark))
            .Where(parts => parts.Length == 2).Select(parts => Enum.Parse<Fate>(parts[1]));
        return new Findings(
            Writes,
            districts.Sum(one => one.Watch.Versions.Count) + dated.Watch.Versions.Count,
            dated.Feed.CheckIns,
            fates.Concat(within).CountBy(fate => fate).ToDictionary(),
            courier.Unavailable,
            catchUps,
            violations);
    }
}
