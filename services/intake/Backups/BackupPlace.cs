using System.Text;

namespace Hhc.Services.Intake.Backups;

/// <summary>
/// Opens the file of a backup, or with "-" a standard stream. Only their owner can read the files made here.
/// </summary>
internal static class BackupPlace
{
    public const string Dash = "-";

    /// <summary>An earlier backup is replaced in one step, once the new one is whole and on disk.</summary>
    public static async Task WriteAsync(string path, Func<Stream, Task> write)
    {
        FileSystemInfo? target = path == Dash ? null
            : new FileInfo(path) is { LinkTarget: not null } link ? link.ResolveLinkTarget(returnFinalTarget: true)
            : new FileInfo(path);

        // Pipes and devices have no length, and must be written to rather than replaced.
        if (target is null or FileInfo { Exists: true, Length: 0 })
        {
            await using var stream = new BufferedStream(target is null
                ? Console.OpenStandardOutput()
                : new FileStream(target.FullName, FileMode.Open, FileAccess.Write, FileShare.ReadWrite));
            await write(stream);
            return;
        }

        if (Directory.Exists(target.FullName) || (target.Exists && !IsBackup(target.FullName)))
        {
            throw new BackupException("it exists, and is no earlier backup. Choose another name.");
        }

        string draft = Draft(Path.GetDirectoryName(target.FullName)!);
        try
        {
            await using (FileStream file = Create(draft, FileOptions.None))
            {
                await write(file);
                file.Flush(flushToDisk: true);
            }

            File.Move(draft, target.FullName, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    /// <summary>A restore reads its file to the end before it writes anything, so a pipe is copied first.</summary>
    public static async Task<Stream> OpenAsync(string path, CancellationToken cancel)
    {
        Stream given = path == Dash ? Console.OpenStandardInput() : File.OpenRead(path);
        if (given.CanSeek)
        {
            return given;
        }

        await using (given)
        {
            FileStream copy = Create(Draft(Path.GetTempPath()), FileOptions.DeleteOnClose);
            if (!OperatingSystem.IsWindows())
            {
                // Without a name, it is gone however the process ends.
                File.Delete(copy.Name);
            }

            await given.CopyToAsync(copy, cancel);
            return copy;
        }
    }

    private static string Draft(string folder) => Path.Combine(folder, $".hhc-{Guid.NewGuid():N}.tmp");

    private static bool IsBackup(string path)
    {
        using FileStream file = File.OpenRead(path);
        byte[] opening = new byte[BackupFile.Mark.Length];
        file.ReadAtLeast(opening, opening.Length, throwOnEndOfStream: false);
        return Encoding.ASCII.GetString(opening) == BackupFile.Mark;
    }

    private static FileStream Create(string path, FileOptions options)
    {
        var how = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.ReadWrite, Options = options };
        if (!OperatingSystem.IsWindows())
        {
            how.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        }

        return new FileStream(path, how);
    }
}
