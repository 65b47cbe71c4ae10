using System.Net.Sockets;
using Hhc.Services.Tests.Rig;

namespace Hhc.Services.Tests.Faults.Run;

/// <summary>
/// Sends a request as the manual says: again after a 503, a 429 or a broken connection. When one replica fails or is
/// silent for a second, the other gets the same request.
/// </summary>
internal sealed class Courier(IReadOnlyList<ApiClient> doors)
{
    private const long ShunMilliseconds = 2000;

    private readonly long[] shunnedUntil = new long[doors.Count];
    private int turn;
    private int unavailable;

    /// <summary>How many answers were 503.</summary>
    public int Unavailable => unavailable;

    public async Task<Answer> GetAsync(string path) => (await SendAsync("GET", path, null, twice: false)).Answer;

    /// <summary>Gives the first answer, and a task that ends when no copy of the request is under way.</summary>
    /// <param name="method">The request's method.</param>
    /// <param name="path">Its path.</param>
    /// <param name="body">Its body.</param>
    /// <param name="twice">Whether both replicas get it at the same moment.</param>
    public async Task<(Answer Answer, Task Settled)> SendAsync(string method, string path, string? body, bool twice)
    {
        int first = Interlocked.Increment(ref turn) % doors.Count;
        first = Environment.TickCount64 < shunnedUntil[first] ? (first + 1) % doors.Count : first;
        var answered = new TaskCompletionSource<Answer>(TaskCreationOptions.RunContinuationsAsynchronously);
        var failed = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        Task settled = Task.WhenAll(InsistAsync(first), twice ? InsistAsync(first + 1) : StandInAsync());
        try
        {
            return (await answered.Task.WaitAsync(Eventually.Patience), settled);
        }
        finally
        {
            answered.TrySetCanceled();
        }

        async Task StandInAsync()
        {
            if (await Task.WhenAny(answered.Task, failed.Task, Task.Delay(1000)) != answered.Task)
            {
                shunnedUntil[first] = Environment.TickCount64 + ShunMilliseconds;
                await InsistAsync(first + 1);
            }
        }

        async Task InsistAsync(int door)
        {
            while (!answered.Task.IsCompleted)
            {
                if (await TryAsync(doors[door % doors.Count], method, path, body) is { } answer)
                {
                    answered.TrySetResult(answer);
                    return;
                }

                failed.TrySetResult();
                await Task.Delay(200);
            }
        }
    }

    private async Task<Answer?> TryAsync(ApiClient door, string method, string path, string? body)
    {
        try
        {
            Answer answer = await door.SendAsync(method, path, body);
            Interlocked.Add(ref unavailable, answer.Status == 503 ? 1 : 0);
            return answer.Status is 429 or 503 ? null : answer;
        }
        catch (Exception error) when (error is HttpRequestException or IOException or SocketException)
        {
            return null;
        }
    }
}
