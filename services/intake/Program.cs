using Hhc.Services.Intake.Backups;

namespace Hhc.Services.Intake;

internal static class Program
{
    private static Task<int> Main(string[] args) => args switch
    {
        ["backup", var file] => BackupCommands.BackupAsync(file, store: null),
        ["restore", var file] => BackupCommands.RestoreAsync(file, store: null, onlyCheck: false),
        _ => ServiceHost.RunAsync([new IntakeService()], args),
    };
}
