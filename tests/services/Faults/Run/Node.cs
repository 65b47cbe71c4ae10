using Hhc.Services.Tests.Rig;

namespace Hhc.Services.Tests.Faults.Run;

/// <summary>A place for one process, which is started again after each death.</summary>
/// <param name="role">A service's name, "broker", or "serve" for all four services in one.</param>
/// <param name="start">Gives a new process, once it listens.</param>
internal sealed class Node(string role, Func<Task<Child>> start)
{
    public string Role => role;

    public bool HasStore => role is not ("router" or "broker");

    public Child Process { get; private set; } = null!;

    public async Task StartAsync() => Process = await start();
}
