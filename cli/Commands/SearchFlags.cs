using System.CommandLine;
using Hhc.Cli.Terminal;
using Hhc.Planning;

namespace Hhc.Cli.Commands;

/// <summary>The options that say how long and how to search.</summary>
internal sealed class SearchFlags
{
    private readonly Option<double?> time =
        Flags.Number("--time", "SECONDS", 0.0, 1e6, "How long to search (default 5).");

    private readonly Option<long?> iterations = Flags.Number(
        "--iterations", "N", 0, 1_000_000_000_000,
        "Search this many steps instead: the same seed then gives the same plan, whatever --threads is.");

    private readonly Option<int?> seed = Flags.Seed();

    private readonly Option<int?> threads =
        Flags.Number("--threads", "N", 1, 1024, "How many threads to search on (default: one for each core).");

    public SearchFlags(Command command)
    {
        command.Add(time);
        command.Add(iterations);
        command.Add(seed);
        command.Add(threads);
    }

    public PlanOptions Read(ParseResult parsed)
    {
        if (parsed.GetValue(time) is not null && parsed.GetValue(iterations) is not null)
        {
            Messages.Warn(["--time is ignored, since --iterations is given."]);
        }

        var defaults = new PlanOptions();
        return defaults with
        {
            Time = parsed.GetValue(time) is { } seconds ? TimeSpan.FromSeconds(seconds) : defaults.Time,
            Iterations = parsed.GetValue(iterations),
            Seed = parsed.GetValue(seed) ?? defaults.Seed,
            Threads = parsed.GetValue(threads) ?? defaults.Threads,
        };
    }
}
