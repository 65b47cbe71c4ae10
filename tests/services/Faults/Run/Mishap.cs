using System.Diagnostics;

namespace Hhc.Services.Tests.Faults.Run;

internal enum Harm
{
    Kill,
    Terminate,
    Pause,
    FullDisk,
}

/// <summary>One harm to one replica of a role, or to all of them, which is undone after some seconds.</summary>
/// <param name="After">Seconds from the beginning of its wave.</param>
internal sealed record Mishap(Harm Harm, Node[] Victims, double After, double Seconds)
{
    private const int MostInWave = 3;

    /// <summary>Longer than two heartbeats, after which the broker and its clients give each other up.</summary>
    private const double LongSeconds = 25;

    public string Role => Victims[0].Role;

    /// <summary>
    /// Waves of faults that overlap. They are dealt from a shuffled deck of every harm to every role, so none is left
    /// out by chance.
    /// </summary>
    public static List<Mishap[]> Deal(Installation installation, int count, Random random)
    {
        List<Mishap> faults = [];
        while (faults.Count < count)
        {
            Mishap[] deck = [.. installation.Nodes.GroupBy(node => node.Role).SelectMany(role => Cards([.. role]))];
            random.Shuffle(deck);
            faults.AddRange(deck.Take(count - faults.Count));
        }

        List<Mishap[]> waves = [];
        while (faults.Count > 0)
        {
            waves.Add([.. faults.DistinctBy(fault => fault.Role).Take(random.Next(1, MostInWave + 1))]);
            faults.RemoveAll(waves[^1].Contains);
        }

        return waves;

        IEnumerable<Mishap> Cards(Node[] replicas)
        {
            Node[] One() => [replicas[random.Next(replicas.Length)]];
            Mishap Card(Harm harm, Node[] victims) => new(
                harm, victims, 2 * random.NextDouble(), random.Next(10) == 0 ? LongSeconds : 4 * random.NextDouble());

            yield return Card(Harm.Kill, One());
            yield return Card(Harm.Kill, replicas);
            yield return Card(Harm.Pause, One());
            yield return Card(replicas[0].Role == "broker" ? Harm.Kill : Harm.Terminate, One());
            if (replicas[0].HasStore)
            {
                yield return Card(Harm.FullDisk, One());
            }
        }
    }

    /// <summary>Ends when the victims listen again, and gives the timestamp at which the undoing began.</summary>
    /// <param name="meanwhile">Runs while the harm lasts, and prolongs it if need be.</param>
    public async Task<long> StrikeAsync(Func<Task> meanwhile)
    {
        await Task.Delay(TimeSpan.FromSeconds(After));
        await Task.WhenAll(Victims.Select(HarmAsync));
        await Task.WhenAll(Task.Delay(TimeSpan.FromSeconds(Seconds)), meanwhile());
        long undone = Stopwatch.GetTimestamp();
        await Task.WhenAll(Victims.Select(victim => Harm switch
        {
            Harm.Pause => victim.Process.SignalAsync("CONT"),
            Harm.FullDisk => victim.Process.LimitFilesAsync(null),
            _ => victim.StartAsync(),
        }));
        return undone;
    }

    public override string ToString() => $"{Harm} {Role}{(Victims.Length > 1 ? " (all)" : "")} {Seconds:F0} s";

    private async Task HarmAsync(Node victim)
    {
        if (victim.Process.ExitCode is { } code)
        {
            throw new InvalidOperationException($"The {Role} has ended by itself, with {code}.");
        }

        await (Harm switch
        {
            Harm.Kill => Task.Run(victim.Process.Kill),
            Harm.FullDisk => victim.Process.LimitFilesAsync(0),
            _ => victim.Process.SignalAsync(Harm == Harm.Pause ? "STOP" : "TERM"),
        });
        if (Harm == Harm.Terminate && await victim.Process.ExitAsync() is not 0 and int failure)
        {
            throw new InvalidOperationException($"The {Role} answered SIGTERM with {failure}.");
        }
    }
}
