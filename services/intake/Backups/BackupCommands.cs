using System.Runtime.InteropServices;
using Hhc.Planning.Validation;

namespace Hhc.Services.Intake.Backups;

/// <summary>
/// <c>backup</c> and <c>restore</c>, for <c>hhc</c> and for intake's own executable, which is all that its image has.
/// Each gives its exit code. A store that is not given is that of <c>HHC_STORE</c>.
/// </summary>
internal static class BackupCommands
{
    private static readonly TimeProvider Clock = TimeProvider.System;

    private const int BadInput = 2;
    private const int OutsideFailure = 3;

    public static Task<int> BackupAsync(string path, string? store) =>
        RunAsync("cannot back up to", path, store, async (stores, cancel) =>
        {
            if (stores.OpenExisting(IntakeStore.DocumentsName, durable: true) is not { } documents
                || (await documents.KeysAsync(KeyRange.All, 1, cancel)).Count == 0)
            {
                throw new BackupException("the store holds no data. Name it with HHC_STORE or --store.");
            }

            await new Restore(stores, Clock).StartAsync(cancel);
            int districts = 0;
            IAsyncEnumerable<Document> counted = new Backup(documents, Clock).ReadAsync(cancel).Select(one =>
            {
                districts += Restore.IsHead(one) ? 1 : 0;
                return one;
            });
            await BackupPlace.WriteAsync(path, file => BackupFile.WriteAsync(file, counted, Clock, cancel));
            return $"Backed up {Wording.Count(districts, "district")}. The backup holds names and addresses.";
        });

    /// <param name="path">The backup.</param>
    /// <param name="store">Where to.</param>
    /// <param name="onlyCheck">Read the file, and touch no store.</param>
    public static Task<int> RestoreAsync(string path, string? store, bool onlyCheck) =>
        RunAsync("cannot restore", path, store, async (stores, cancel) =>
        {
            await using Stream file = await BackupPlace.OpenAsync(path, cancel);
            string districts = Wording.Count(Restore.Check(file), "district");
            if (onlyCheck)
            {
                return $"The backup is whole, and holds {districts}.";
            }

            await new Restore(stores, Clock).RunAsync(file, cancel);
            return $"Restored {districts}. Erase again whoever was erased since the backup was made.";
        });

    private static async Task<int> RunAsync(
        string failure, string path, string? store, Func<Stores, CancellationToken, Task<string>> work)
    {
        using var stop = new CancellationTokenSource();
        void Stop(PosixSignalContext signal)
        {
            // A second signal ends the process, which may be waiting on a pipe.
            signal.Cancel = !stop.IsCancellationRequested;
            stop.Cancel();
        }

        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        IConfiguration configuration = new ConfigurationBuilder()
            .AddEnvironmentVariables()
            .AddCommandLine(store is null ? [] : [$"--HHC_STORE={store}"])
            .Build();
        try
        {
            using var stores = new Stores(new Settings(configuration), Clock);
            await Console.Error.WriteLineAsync(
                await work(stores, path.Length > 0 ? stop.Token : throw new BackupException("the name is empty.")));
            return 0;
        }
        catch (Exception error) when (Explain(error, path) is var (cause, code))
        {
            await Console.Error.WriteLineAsync(Wording.Printable($"hhc: {failure} {path}: {cause}"));
            return code;
        }
    }

    private static (string Cause, int Code)? Explain(Exception error, string path) => error switch
    {
        BackupException or SettingException or NewerFormatException => (error.Message, BadInput),
        FileNotFoundException => ("there is no such file.", BadInput),
        DirectoryNotFoundException => ("there is no such folder.", BadInput),
        UnauthorizedAccessException => (Directory.Exists(path) ? "it is a folder." : "permission is denied.", BadInput),
        StoreException or IOException => (error.Message, OutsideFailure),
        OperationCanceledException => ("it was stopped before the end.", OutsideFailure),
        _ => null,
    };
}
