using System.CommandLine;
using Hhc.Cli.Files;
using Hhc.Cli.Terminal;
using Hhc.Exchange.Sheets;

namespace Hhc.Cli.Commands;

/// <summary><c>hhc template</c>.</summary>
internal sealed class TemplateCommand : Command
{
    private readonly Argument<string> file = new("FILE") { Description = "The .xlsx file to make." };

    public TemplateCommand()
        : base("template", "Write a workbook to fill in with patients, operators and history.")
    {
        Add(file);
        SetAction((parsed, _) => RunAsync(parsed.GetRequiredValue(file)));
    }

    private static async Task<int> RunAsync(string path)
    {
        string? cause = !path.EndsWith(".xlsx", StringComparison.OrdinalIgnoreCase) ? "the name must end in .xlsx."
            : File.Exists(path) ? "it exists, and may have been filled in. Choose another name."
            : null;
        if (cause is not null)
        {
            throw new RefusalException($"cannot write {path}: {cause}");
        }

        OutputFile.Prepare(path, []).Write(await Template.WriteAsync());
        Messages.Say($"Wrote {path}. Fill it in, then run hhc plan on it.");
        return ExitCode.Done;
    }
}
