using Hhc.Planning.Validation;
using Spectre.Console;

namespace Hhc.Cli.Terminal;

/// <summary>
/// Standard output or error as a place for people to read. Text given to it is never markup or a control code.
/// </summary>
internal sealed class Screen
{
    public static readonly Style Strong = new(decoration: Decoration.Bold);
    public static readonly Style Good = new(Color.Green, decoration: Decoration.Bold);
    public static readonly Style Bad = new(Color.Red, decoration: Decoration.Bold);

    private const int WidthOfAFile = 160;

    private readonly TextWriter writer;

    private Screen(TextWriter writer, bool redirected)
    {
        this.writer = writer;
        IsLive = !redirected && Environment.GetEnvironmentVariable("TERM") != "dumb";
        Console = AnsiConsole.Create(new AnsiConsoleSettings
        {
            Out = new AnsiConsoleOutput(writer),
            Ansi = IsLive ? AnsiSupport.Detect : AnsiSupport.No,
            ColorSystem = IsLive ? ColorSystemSupport.Detect : ColorSystemSupport.NoColors,
            Interactive = IsLive ? InteractionSupport.Yes : InteractionSupport.No,
            Enrichment = new ProfileEnrichment { UseDefaultEnrichers = false },
        });
        if (!IsLive)
        {
            Console.Profile.Width = WidthOfAFile;
        }
    }

    public IAnsiConsole Console { get; }

    /// <summary>Whether it is a terminal that can redraw a line.</summary>
    public bool IsLive { get; }

    public static Screen Output() => new(System.Console.Out, System.Console.IsOutputRedirected);

    public static Screen Error() => new(System.Console.Error, System.Console.IsErrorRedirected);

    public static Screen Of(TextWriter writer) => new(writer, redirected: true);

    public static Screen Nowhere() => Of(TextWriter.Null);

    /// <summary>Text for a table.</summary>
    public static Text Cell(string text, Style? style = null) => new(Wording.Printable(text), style);

    /// <summary>Is left for the terminal to wrap, so that in a file it stays one line to search for.</summary>
    public void Line(string text = "") => writer.WriteLine(Wording.Printable(text));

    public void Line(string text, Style style)
    {
        Console.Write(Cell(text, style));
        Line();
    }

    public void RestoreCursor()
    {
        if (IsLive)
        {
            Console.Cursor.Show();
        }
    }
}
