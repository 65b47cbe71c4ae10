using Hhc.Services.Tests.Faults.Run;

/// <summary>The runtime looks for this name, outside any namespace, in the file of DOTNET_STARTUP_HOOKS.</summary>
internal static class StartupHook
{
    public static void Initialize() => BusMeddler.AwaitHost();
}
