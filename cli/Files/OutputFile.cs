namespace Hhc.Cli.Files;

/// <summary>
/// A place to write a result. It is tried before the work starts, and an existing file is replaced in one step,
/// so a failure or a crash leaves the earlier one whole.
/// </summary>
internal sealed class OutputFile
{
    public const string Dash = "-";

    private readonly string target;

    private OutputFile(string name, string target)
    {
        Name = name;
        this.target = target;
    }

    public static OutputFile StandardOutput { get; } = new("standard output", Dash);

    /// <summary>As the user gave it.</summary>
    public string Name { get; }

    public bool IsStandardOutput => target == Dash;

    // Pipes and devices have no length, and must be written to rather than replaced. An empty file has nothing to lose.
    private bool IsWrittenInPlace => IsStandardOutput || new FileInfo(target) is { Exists: true, Length: 0 };

    /// <param name="inputs">Files that must not be overwritten, under any name.</param>
    /// <exception cref="RefusalException">It cannot or must not be written.</exception>
    public static OutputFile Prepare(string path, IEnumerable<string> inputs)
    {
        if (path == Dash)
        {
            return StandardOutput;
        }

        OutputFile file = null!;
        Guard(path, () =>
        {
            file = new OutputFile(path, RealPath(path));
            file.Probe(inputs);
        });
        return file;
    }

    /// <summary>Replaces no file until all of them have been written out beside their targets.</summary>
    public static void WriteAll(IReadOnlyList<(OutputFile File, byte[] Bytes)> results)
    {
        List<(OutputFile File, string Draft)> drafts = [];
        try
        {
            foreach ((OutputFile file, byte[] bytes) in results)
            {
                if (file.IsWrittenInPlace)
                {
                    Guard(file.Name, () => file.WriteInPlace(bytes));
                    continue;
                }

                drafts.Add((file, file.NewDraftPath()));
                Guard(file.Name, () => file.WriteDraft(drafts[^1].Draft, bytes));
            }

            drafts.ForEach(one => Guard(one.File.Name, () => File.Move(one.Draft, one.File.target, overwrite: true)));
        }
        finally
        {
            drafts.FindAll(one => File.Exists(one.Draft)).ForEach(one => File.Delete(one.Draft));
        }
    }

    public void Write(byte[] bytes) => WriteAll([(this, bytes)]);

    private static void Guard(string name, Action write)
    {
        try
        {
            write();
        }
        catch (Exception error) when (FileTrouble.Explain(error, name) is { } cause)
        {
            throw new RefusalException($"cannot write {name}: {cause}");
        }
    }

    /// <summary>The full path with every link followed, those of its folders too.</summary>
    private static string RealPath(string path)
    {
        string full = Path.GetFullPath(path);
        if (Path.GetDirectoryName(full) is not { } folder)
        {
            return full;
        }

        var file = new FileInfo(Path.Combine(RealPath(folder), Path.GetFileName(full)));
        return file.LinkTarget is null ? file.FullName : RealPath(file.ResolveLinkTarget(true)!.FullName);
    }

    private void Probe(IEnumerable<string> inputs)
    {
        StringComparer names = OperatingSystem.IsLinux() ? StringComparer.Ordinal : StringComparer.OrdinalIgnoreCase;
        string? cause =
            inputs.Where(File.Exists).Select(RealPath).Contains(target, names) ? "it is an input. Choose another name."
            : Directory.Exists(target) ? "it is a folder."
            : new FileInfo(target) is { Exists: true, IsReadOnly: true } ? "it is read-only."
            : null;
        if (cause is not null)
        {
            throw new RefusalException($"cannot write {Name}: {cause}");
        }

        if (!IsWrittenInPlace)
        {
            File.Create(NewDraftPath(), 1, FileOptions.DeleteOnClose).Dispose();
        }
    }

    private string NewDraftPath() => Path.Combine(Path.GetDirectoryName(target)!, $".hhc-{Guid.NewGuid():N}.tmp");

    private void WriteInPlace(byte[] bytes)
    {
        using Stream stream = IsStandardOutput
            ? Console.OpenStandardOutput()
            : new FileStream(target, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        stream.Write(bytes);
    }

    private void WriteDraft(string draft, byte[] bytes)
    {
        using var stream = new FileStream(draft, FileMode.CreateNew, FileAccess.Write);
        if (!OperatingSystem.IsWindows() && File.Exists(target))
        {
            // A plan that was private stays private.
            File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(target));
        }

        stream.Write(bytes);
        stream.Flush(flushToDisk: true);
    }
}
