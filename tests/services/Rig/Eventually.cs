using System.Diagnostics;

namespace Hhc.Services.Tests.Rig;

/// <summary>Waits for a condition, with patience enough for a loaded machine.</summary>
internal static class Eventually
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(150);

    public static async Task TrueAsync(Func<Task<bool>> condition, Func<string> awaited)
    {
        var watch = Stopwatch.StartNew();
        while (!await condition())
        {
            await Task.Delay(
                watch.Elapsed < Patience ? 50 : throw new TimeoutException($"Waited in vain for {awaited()}"));
        }
    }

    /// <summary>Looks until what it sees will do, and gives that.</summary>
    public static async Task<T> SeenAsync<T>(Func<Task<T>> look, Func<T, bool> willDo)
    {
        T? seen = default;
        await TrueAsync(async () => willDo(seen = await look()), () => $"something other than {seen}");
        return seen!;
    }
}
