namespace Hhc.Cli.Terminal;

/// <summary>
/// Shows a map being prepared, on standard error: a live bar in a terminal, and a line for each step elsewhere. It
/// shows nothing for a map that is ready.
/// </summary>
internal sealed class MapProgressBar
{
    private const int Width = 16;

    private readonly Lazy<bool> isLive = new(() => !Console.IsErrorRedirected && Screen.Error().IsLive);
    private string shown = "";

    public void Report(string step, double share)
    {
        int done = (int)(share * Width);
        string line = isLive.Value
            ? $"{new string('━', done)}{new string('·', Width - done)} {(int)(100 * share),3}% {step}"
            : $"{step}; this is done once for each extract.";
        if (line != shown)
        {
            Console.Error.Write(isLive.Value ? $"\r{line.PadRight(shown.Length)}" : line + Environment.NewLine);
            shown = line;
        }
    }

    public void Clear()
    {
        if (shown != "" && isLive.Value)
        {
            Console.Error.Write($"\r{new string(' ', shown.Length)}\r");
            shown = "";
        }
    }
}
