using Hhc.Planning.Validation;

namespace Hhc.Cli.Terminal;

/// <summary>Lines on standard error. No control character in them reaches the terminal.</summary>
internal static class Messages
{
    public static void Say(params IEnumerable<string> lines)
    {
        foreach (string line in lines)
        {
            Console.Error.WriteLine(Wording.Printable(line));
        }
    }

    public static void Warn(IEnumerable<string> warnings) => Say(warnings.Select(warning => $"warning: {warning}"));
}
