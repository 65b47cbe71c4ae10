using System.Diagnostics;
using System.Globalization;
using System.Net;
using System.Net.Sockets;
using System.Text;

namespace Hhc.Services.Tests.Rig;

/// <summary>A process started here, with all that it has printed. Disposing it kills it.</summary>
internal sealed class Child : IDisposable
{
    private readonly Process process;
    private readonly StringBuilder printed = new();

    /// <summary>None of this process's own Hhc settings are passed on.</summary>
    public Child(string program, IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? settings = null)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = Root,
        };
        foreach (string name in start.Environment.Keys.Where(IsSetting).ToList())
        {
            start.Environment.Remove(name);
        }

        start.Environment["no_proxy"] = "127.0.0.1,localhost";
        foreach ((string name, string value) in settings ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        process = Process.Start(start)!;
        process.OutputDataReceived += Keep;
        process.ErrorDataReceived += Keep;
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    /// <summary>The checkout that this assembly was built in.</summary>
    public static string Root { get; } = Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "../../../.."));

    public string Printed
    {
        get
        {
            lock (printed)
            {
                return printed.ToString();
            }
        }
    }

    public long PeakMegabytes => Refreshed().PeakWorkingSet64 >> 20;

    /// <summary>Resident now.</summary>
    public double Megabytes => Refreshed().WorkingSet64 / (double)(1 << 20);

    /// <summary>Null while it runs.</summary>
    public int? ExitCode => process.HasExited ? process.ExitCode : null;

    public TimeSpan ProcessorTime => Refreshed().TotalProcessorTime;

    /// <summary>Starts a built project of the solution, in the configuration that this assembly was built in.</summary>
    public static Child Of(
        string project,
        string assembly,
        string[] arguments,
        IReadOnlyDictionary<string, string> settings,
        string? checkout = null)
    {
        string configuration = new DirectoryInfo(AppContext.BaseDirectory).Name;
        string dll = Path.Combine(checkout ?? Root, "artifacts", "bin", project, configuration, $"{assembly}.dll");

        // With the signal ignored, a write beyond LimitFilesAsync fails as on a full disk, and ends no process.
        return new Child("bash", ["-c", "trap '' XFSZ; exec dotnet \"$@\"", "hhc", dll, .. arguments], settings);
    }

    /// <summary>A port below the range that the system hands out, so that nothing takes it before it is used.</summary>
    public static int FreePort()
    {
        while (true)
        {
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, Random.Shared.Next(10_000, 32_000));
                listener.Start();
                return ((IPEndPoint)listener.LocalEndpoint).Port;
            }
            catch (SocketException)
            {
                // Taken: try another.
            }
        }
    }

    /// <summary>Waits for a line that holds the words, and gives the rest of that line.</summary>
    public async Task<string> SaidAsync(string words)
    {
        await Eventually.TrueAsync(
            () => Task.FromResult(Printed.Contains(words, StringComparison.Ordinal) || process.HasExited),
            () => $"\"{words}\" in: {Printed}");
        if (process.HasExited)
        {
            await process.WaitForExitAsync();
        }

        return Printed.Split(words, 2) is [_, var rest]
            ? rest.Split('\n')[0]
            : throw new InvalidOperationException($"It ended without \"{words}\": {Printed}");
    }

    public async Task<int> ExitAsync()
    {
        await process.WaitForExitAsync().WaitAsync(Eventually.Patience);
        return process.ExitCode;
    }

    /// <summary>Sends a signal by its name, such as TERM.</summary>
    public async Task SignalAsync(string name)
    {
        using var kill =
            new Child("bash", ["-c", "kill -s $0 $1", name, process.Id.ToString(CultureInfo.InvariantCulture)]);
        await kill.ExitAsync();
        if (name == "STOP")
        {
            // On a busy machine, some threads run on for a while after the signal has been sent.
            await Eventually.TrueAsync(() => Task.FromResult(HasStopped()), () => "the process to stop");
        }
    }

    /// <summary>Makes every write past so many bytes into a file fail; null lifts the limit.</summary>
    public async Task LimitFilesAsync(long? bytes)
    {
        using var limit = new Child("prlimit", [$"--pid={process.Id}", $"--fsize={bytes as object ?? "unlimited"}:"]);
        if (await limit.ExitAsync() != 0)
        {
            throw new InvalidOperationException(limit.Printed);
        }
    }

    public void Kill()
    {
        process.Kill(entireProcessTree: true);
        process.WaitForExit(TimeSpan.FromSeconds(10));
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    private static bool IsSetting(string name) => name.Split('_')[0] is "HHC" or "ASPNETCORE" or "OTEL" or "RABBITMQ";

    private Process Refreshed()
    {
        process.Refresh();
        return process;
    }

    private void Keep(object sender, DataReceivedEventArgs line)
    {
        lock (printed)
        {
            printed.Append(line.Data is null ? "" : line.Data + "\n");
        }
    }

    private bool HasStopped()
    {
        try
        {
            return Directory.GetDirectories($"/proc/{process.Id}/task")
                .Select(thread => File.ReadAllText(Path.Combine(thread, "stat")))
                .All(stat => stat[stat.LastIndexOf(')') + 2] is not ('R' or 'S' or 'D'));
        }
        catch (IOException)
        {
            // A thread has just ended.
            return process.HasExited;
        }
    }
}
