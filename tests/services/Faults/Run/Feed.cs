using System.Text;
using Hhc.Formats.Json;
using Hhc.Planning;
using Hhc.Services.Tests.Rig;

namespace Hhc.Services.Tests.Faults.Run;

/// <summary>Writes that were sent at once.</summary>
/// <param name="After">The revision before them.</param>
/// <param name="Orders">
/// Those that agree with the answers. There can be several only where a write was repeated, since the answer to a
/// repeat is the district's current revision.
/// </param>
internal sealed record Round(long After, IReadOnlyList<Write[]> Orders);

/// <summary>Plays one district's script, and keeps the record of what was acknowledged.</summary>
internal sealed class Feed(string district, Script script, Courier courier)
{
    private readonly Dictionary<string, Task> underWay = [];
    private long revision;

    public string District => district;

    public Problem First => script.First;

    public List<Round> Rounds { get; } = [];

    /// <summary>Of the last round that was acknowledged.</summary>
    public long Revision => Volatile.Read(ref revision);

    public async Task DefineAsync()
    {
        string problem = Encoding.UTF8.GetString(ProblemJson.ToBytes(First));
        (Answer answer, Task settled) = await courier.SendAsync("PUT", district, problem, twice: false);
        await settled;
        revision = answer.Revision;
    }

    /// <summary>Sends so many writes a second, or fewer while answers are slow, and ends on a whole round.</summary>
    public async Task RunAsync(double rate, CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            Write[] writes = script.NextRound();
            Task pace = Task.Delay(TimeSpan.FromSeconds(writes.Length / rate), CancellationToken.None);
            long[] answers = await Task.WhenAll(writes.Select(SendAsync).ToList());
            long after = revision;
            Write[][] orders =
            [
                .. Orders(writes).Where(order =>
                    order.Index().All(one => answers[Array.IndexOf(writes, one.Item)] > after + one.Index)),
            ];
            if (orders.Length == 0 || answers.Max() != after + writes.Length)
            {
                throw new InvalidOperationException($"A write to {district} was lost or made twice: {writes.Length} "
                    + $"after revision {after} were answered with {string.Join(", ", answers)}.");
            }

            Rounds.Add(new Round(after, orders));
            Volatile.Write(ref revision, after + writes.Length);
            await pace;
        }

        await Task.WhenAll(underWay.Values);
    }

    private static IEnumerable<Write[]> Orders(Write[] writes) => writes.Length <= 1
        ? [writes]
        : writes.SelectMany(first => Orders([.. writes.Except([first])]).Select(rest => (Write[])[first, .. rest]));

    private async Task<long> SendAsync(Write write)
    {
        // A copy of an admission that a paused replica still holds would, after the discharge, be a new admission.
        Task? admission;
        lock (underWay)
        {
            underWay.Remove(write.Patient ?? "", out admission);
        }

        await (admission ?? Task.CompletedTask);
        (Answer answer, Task settled) =
            await courier.SendAsync(write.Method, $"{district}/{write.Path}", write.Body, write.Twice);
        if (write.Method == "PUT")
        {
            lock (underWay)
            {
                underWay[write.Patient!] = settled;
            }
        }

        return answer.Revision;
    }
}
