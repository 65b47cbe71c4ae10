using System.Runtime.InteropServices;

namespace Hhc.Cli.Terminal;

/// <summary>While it lives, Ctrl-C or a request to terminate cancels a token; a second one ends the process.</summary>
internal sealed class Interruption : IDisposable
{
    // Wrappers such as timeout signal both the process and its group, which is one request, not two.
    private static readonly TimeSpan Echo = TimeSpan.FromMilliseconds(500);

    private readonly CancellationTokenSource source = new();
    private readonly PosixSignalRegistration interrupt;
    private readonly PosixSignalRegistration terminate;
    private long? first;

    public Interruption()
    {
        interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, OnSignal);
        terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, OnSignal);
    }

    public CancellationToken Token => source.Token;

    // The source holds nothing to release, and a signal already on its way may still cancel it.
    public void Dispose()
    {
        interrupt.Dispose();
        terminate.Dispose();
    }

    private void OnSignal(PosixSignalContext signal)
    {
        first ??= TimeProvider.System.GetTimestamp();
        signal.Cancel = TimeProvider.System.GetElapsedTime(first.Value) < Echo;
        if (signal.Cancel)
        {
            source.Cancel();
        }
        else
        {
            Screen.Error().RestoreCursor();
        }
    }
}
