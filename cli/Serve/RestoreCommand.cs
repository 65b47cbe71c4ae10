using System.CommandLine;
using Hhc.Services.Intake.Backups;

namespace Hhc.Cli.Serve;

/// <summary><c>hhc restore</c>.</summary>
internal sealed class RestoreCommand : Command
{
    private readonly Argument<string> file = new("FILE") { Description = "The backup; - for standard input." };
    private readonly Option<string> store = BackupCommand.StoreFlag();
    private readonly Option<bool> check = new("--check") { Description = "Only tell whether the backup is whole." };

    public RestoreCommand()
        : base("restore", "Fill an empty store, SQLite or MongoDB, from a backup of either.")
    {
        Add(file);
        Add(store);
        Add(check);
        SetAction((parsed, _) => BackupCommands.RestoreAsync(
            parsed.GetRequiredValue(file), parsed.GetValue(store), parsed.GetValue(check)));
    }
}
