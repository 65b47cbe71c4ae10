using System.Diagnostics;
using System.Text.Json.Nodes;

namespace Hhc.Cli.Tests;

/// <summary>An empty folder outside the checkout, in which real processes are run as a user would run them.</summary>
public sealed class Desk : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    private readonly List<Process> started = [];

    public static string Program { get; } = Path.Combine(AppContext.BaseDirectory, "hhc.dll");

    public static string Checkout { get; } = FindCheckout(AppContext.BaseDirectory);

    public static string Village { get; } = Path.Combine(Checkout, "examples", "village.json");

    public string Folder { get; } = Directory.CreateTempSubdirectory("hhc-test-").FullName;

    public Dictionary<string, string> Variables { get; } = [];

    public IEnumerable<string> Files => new DirectoryInfo(Folder).GetFiles().Select(file => file.Name).Order();

    /// <summary>The first block of code in a language on a page of the manual.</summary>
    public static string CodeIn(string page, string language, int skip = 0) =>
        File.ReadAllText(Path.Combine(Checkout, "docs", page)).Split($"```{language}\n")[skip + 1].Split("```")[0];

    public static async Task<Outcome> FinishAsync(Process process, string input = "")
    {
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> error = process.StandardError.ReadToEndAsync();
        await process.StandardInput.WriteAsync(input);
        process.StandardInput.Close();
        await Task.WhenAll(output, error, process.WaitForExitAsync()).WaitAsync(Patience);
        return new Outcome(process.ExitCode, await output, await error);
    }

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Read(string name) => File.ReadAllText(PathOf(name));

    public void Write(string name, string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        File.WriteAllText(PathOf(name), text);
    }

    public Task<Outcome> HhcAsync(params string[] arguments) => RunAsync("dotnet", [Program, .. arguments]);

    public Task<Outcome> RunAsync(string program, params string[] arguments) => FinishAsync(Start(program, arguments));

    public Process Start(string program, params string[] arguments)
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = Folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string value) in Variables)
        {
            start.Environment[name] = value;
        }

        started.Add(Process.Start(start)!);
        return started[^1];
    }

    public void Dispose()
    {
        foreach (Process process in started)
        {
            process.Kill(entireProcessTree: true);
            process.Dispose();
        }

        Directory.Delete(Folder, recursive: true);
    }

    private static string FindCheckout(string folder) =>
        File.Exists(Path.Combine(folder, "Hhc.sln")) ? folder : FindCheckout(Path.GetDirectoryName(folder)!);
}

/// <summary>What a process left behind.</summary>
public sealed record Outcome(int Code, string Output, string Error)
{
    public JsonNode Json => JsonNode.Parse(Output)!;

    /// <summary>Asserts the exit code, and shows what the process said if it is another.</summary>
    public Outcome Exits(int code)
    {
        Assert.True(Code == code, $"Exit code {Code}, not {code}.\n{Output}\n{Error}");
        return this;
    }
}
