using Hhc.Infra.Hosting;

namespace Hhc.Infra.Storage;

/// <summary>Opens each service's own databases where the settings say, and closes them with the host.</summary>
internal sealed class Stores(Settings settings, TimeProvider clock) : IDisposable
{
    private readonly Dictionary<string, IDocumentStore> opened = [];

    public IReadOnlyList<IDocumentStore> Opened
    {
        get
        {
            lock (opened)
            {
                return [.. opened.Values];
            }
        }
    }

    /// <summary>Opens a database once; later calls give the same one.</summary>
    /// <param name="name">The database.</param>
    /// <param name="durable">
    /// False for data that can be made again from intake's, and so need not outlive a power cut.
    /// </param>
    public IDocumentStore Open(string name, bool durable)
    {
        lock (opened)
        {
            return opened.TryGetValue(name, out IDocumentStore? store)
                ? store
                : opened[name] = Open(settings.Store, name, durable, settings.Tls, clock);
        }
    }

    /// <summary>Opens a database in a folder or on a MongoDB server, for the caller to close.</summary>
    public static IDocumentStore Open(
        string where, string name, bool durable, Tls? tls = null, TimeProvider? clock = null) => new PiecedStore(
        Settings.IsMongo(where)
            ? new MongoStore(where, name, durable, tls, clock ?? TimeProvider.System)
            : new SqliteStore(Path.Combine(PrivateFolder(where), $"{name}.db"), durable),
        clock ?? TimeProvider.System);

    /// <summary>As <see cref="Open(string, bool)"/>, but null where that would make a file.</summary>
    public IDocumentStore? OpenExisting(string name, bool durable) =>
        Settings.IsMongo(settings.Store) || File.Exists(Path.Combine(settings.Store, $"{name}.db"))
            ? Open(name, durable)
            : null;

    public void Dispose()
    {
        foreach (IDocumentStore store in Opened)
        {
            store.Dispose();
        }
    }

    private static string PrivateFolder(string path)
    {
        const UnixFileMode ownerOnly = UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;
        try
        {
            DirectoryInfo folder = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(path)
                : Directory.CreateDirectory(path, ownerOnly);
            return folder.FullName;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new SettingException($"HHC_STORE: the folder {path} cannot be made. {error.Message}");
        }
    }
}
