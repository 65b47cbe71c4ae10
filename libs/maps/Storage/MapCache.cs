namespace Hhc.Maps.Storage;

/// <summary>
/// Keeps what was prepared from one extract. Files are named by the extract's contents and by the version of their
/// form, and appear whole or not at all, so any number of processes and releases can share a folder.
/// </summary>
internal sealed class MapCache(string folder, string fingerprint)
{
    /// <summary>Raise it whenever the same extract would be prepared differently.</summary>
    public const int Version = 1;

    public const string Variable = "HHC_MAP_CACHE";

    /// <summary>The user's own cache folder; null for a user who has no home.</summary>
    public static string? UsualFolder
    {
        get
        {
            string home = Environment.GetFolderPath(OperatingSystem.IsWindows()
                ? Environment.SpecialFolder.LocalApplicationData
                : Environment.SpecialFolder.UserProfile);
            return Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } named
                ? Path.Combine(named, "hhc", "maps")
                : home.Length == 0 ? null
                : Path.Combine(home, OperatingSystem.IsWindows() ? "" : ".cache", "hhc", "maps");
        }
    }

    /// <summary>Opens a file, and prepares it first if it is missing or damaged.</summary>
    /// <exception cref="MapException">The folder cannot be written.</exception>
    public PartFile Open(string name, Action<PartWriter> prepare)
    {
        string path = Path.Combine(folder, $"{fingerprint}.v{Version}.{name}");
        try
        {
            return PartFile.Open(path) ?? Prepare(path, prepare);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            throw new MapException(
                $"The prepared map cannot be kept in {folder}: {fault.Message} Name another folder in {Variable}.");
        }
    }

    private PartFile Prepare(string path, Action<PartWriter> prepare)
    {
        Directory.CreateDirectory(folder);
        string draft = $"{path}.{Guid.NewGuid():N}.tmp";
        try
        {
            using (var file = new FileStream(draft, FileMode.CreateNew, FileAccess.ReadWrite, FileShare.None, 1 << 16))
            {
                var writer = new PartWriter(file);
                prepare(writer);
                writer.Finish();
            }

            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }

        return PartFile.Open(path) ?? throw new IOException("What was written could not be read back.");
    }
}
