using Hhc.Services.Intake.Backups;

namespace Hhc.Services.Intake;

internal static class Program
{
    private static Task<int> Main(string[] args) => args switch
    {
        ["backup", var file] => BackupCommands.BackupAsync(file, store: null),
        ["restore", var file] => BackupCommands.RestoreAsync(file, store: null, onlyCheck: false),
        ["failed", ("list" or "replay" or "drop") and var action] => SetAside.RunAsync(action, null, default),
        ["failed", ("list" or "replay" or "drop") and var action, "--district", var district] =>
            SetAside.RunAsync(action, district, default),
        ["failed", ..] => RefuseAsync("failed takes list, replay or drop, and then --district ID or nothing."),
        _ => ServiceHost.RunAsync([new IntakeService()], args),
    };

    private static async Task<int> RefuseAsync(string usage)
    {
        await Console.Error.WriteLineAsync($"hhc: {usage}");
        return ServiceHost.BadUsage;
    }
}
