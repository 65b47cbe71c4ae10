using Hhc.Services.Tests.Rig;

namespace Hhc.Services.Tests.Faults.Run;

/// <summary>Fetches every version of one district's plan before it is trimmed, from the replicas in turn.</summary>
internal sealed class PlanWatch(string district, Courier courier)
{
    private long covered;

    /// <summary>From version 1 on, with no gap.</summary>
    public List<Answer> Versions { get; } = [];

    /// <summary>The revision of the last version fetched.</summary>
    public long Covered => Volatile.Read(ref covered);

    public async Task RunAsync(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            long newest = (long?)(await courier.GetAsync($"{district}/status")).Success().Json["planVersion"] ?? 0;
            if (newest < Versions.Count)
            {
                throw new InvalidOperationException($"The plan of {district} fell from {Versions.Count} to {newest}.");
            }

            while (Versions.Count < newest)
            {
                Versions.Add((await courier.GetAsync($"{district}/plans/{Versions.Count + 1}")).Success());
                Volatile.Write(ref covered, Versions[^1].Revision);
            }

            await Task.Delay(200, CancellationToken.None);
        }
    }
}
