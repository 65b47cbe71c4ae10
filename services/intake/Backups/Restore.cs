namespace Hhc.Services.Intake.Backups;

/// <summary>Fills an empty store from a backup. The other services then fill theirs from intake.</summary>
internal sealed class Restore(Stores stores, TimeProvider clock) : IHostedService
{
    /// <summary>Stands in the store while it is being filled.</summary>
    private const string Unfinished = "restoring";

    private const int WritesAtOnce = 32;

    /// <summary>An assigner or estimator that is ahead of the restored record would never come back to it.</summary>
    private static readonly string[] Others = [IntakeStore.PendingName, "assigner", "estimator"];

    /// <summary>Reads a whole file, and gives the number of its districts.</summary>
    public static int Check(Stream file)
    {
        // The checksum comes first, so that damage is never taken for a later release.
        int districts = BackupFile.Read(file).Count(IsHead);
        foreach (Document document in BackupFile.Read(file))
        {
            document.RequireFormat();
        }

        return districts;
    }

    public static bool IsHead(Document document) => document.Key.StartsWith("district/", StringComparison.Ordinal);

    /// <param name="file">It has passed <see cref="Check"/>.</param>
    /// <param name="cancel">Leaves the restore unfinished.</param>
    public async Task RunAsync(Stream file, CancellationToken cancel)
    {
        foreach (string name in await IsUnfinishedAsync(cancel) ? Others : [IntakeStore.DocumentsName, .. Others])
        {
            if (stores.OpenExisting(name, durable: true) is { } found
                && (await found.KeysAsync(KeyRange.All, 1, cancel)).Count > 0)
            {
                throw new BackupException($"the store is not empty: its database \"{name}\" holds data, and is left "
                    + "as it is. Restore into a new folder or database, before the services start on it.");
            }
        }

        IDocumentStore documents = stores.Open(IntakeStore.DocumentsName, durable: true);
        await documents.InsertAsync(Unfinished, clock.GetUtcNow(), cancel);
        await documents.DeleteAsync(KeyRange.All with { Before = Unfinished }, cancel);
        await documents.DeleteAsync(KeyRange.All with { From = KeyRange.Only(Unfinished).Before }, cancel);
        foreach (Document[] some in BackupFile.Read(file).Chunk(WritesAtOnce))
        {
            foreach (IEnumerable<Document> together in some.GroupBy(IsHead).OrderBy(group => group.Key))
            {
                long?[] versions = await Task.WhenAll(
                    together.Select(one => Task.Run(() => documents.InsertAsync(one.Key, one.Body, cancel), cancel)));
                if (versions.Contains(null))
                {
                    throw new BackupException("something else is writing to the store. Stop it, and restore again.");
                }
            }
        }

        await documents.DeleteAsync(KeyRange.Only(Unfinished), cancel);
    }

    /// <summary>Intake does not serve half a record.</summary>
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        try
        {
            if (await IsUnfinishedAsync(cancellationToken))
            {
                throw new SettingException("HHC_STORE holds a restore that has not finished. Run hhc restore again.");
            }
        }
        catch (StoreException)
        {
            // Intake may start before its store does.
        }
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;

    private async Task<bool> IsUnfinishedAsync(CancellationToken cancel) =>
        stores.OpenExisting(IntakeStore.DocumentsName, durable: true) is { } documents
        && await documents.VersionAsync(Unfinished, cancel) is not null;
}
