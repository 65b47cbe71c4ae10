using System.CommandLine;
using Hhc.Services.Intake.Backups;

namespace Hhc.Cli.Serve;

/// <summary><c>hhc backup</c>.</summary>
internal sealed class BackupCommand : Command
{
    private readonly Argument<string> file = new("FILE") { Description = "The file to write; - for standard output." };
    private readonly Option<string> store = StoreFlag();

    public BackupCommand()
        : base("backup", "Copy the services' data into one file. They may keep running.")
    {
        Add(file);
        Add(store);
        SetAction((parsed, _) => BackupCommands.BackupAsync(parsed.GetRequiredValue(file), parsed.GetValue(store)));
    }

    public static Option<string> StoreFlag() => new("--store")
    {
        HelpName = "STORE",
        Description = "A folder or a mongodb:// address (default HHC_STORE, or ./hhc-data).",
    };
}
