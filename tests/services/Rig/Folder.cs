namespace Hhc.Services.Tests.Rig;

/// <summary>A temporary folder.</summary>
internal sealed class Folder : IDisposable
{
    public string Path { get; } = Directory.CreateTempSubdirectory("hhc-").FullName;

    public string this[string name] => System.IO.Path.Combine(Path, name);

    /// <summary>Deletes a service's database, as a lost disk would.</summary>
    public void Lose(string database) => Array.ForEach(Directory.GetFiles(Path, $"{database}.db*"), File.Delete);

    public void Dispose() => Directory.Delete(Path, recursive: true);
}
