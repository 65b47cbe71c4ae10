using System.Security.Cryptography;
using Hhc.Maps.Addresses;
using Hhc.Maps.Pbf;
using Hhc.Maps.Preparing;
using Hhc.Maps.Roads;
using Hhc.Maps.Storage;

namespace Hhc.Maps;

/// <summary>Is told of a step of preparing a map, and of the share of it that is done, from 0 to 1.</summary>
internal delegate void MapProgress(string step, double share);

/// <summary>
/// An OpenStreetMap extract, prepared. Streets and addresses are prepared when it is first opened, and each mode's
/// network when it is first asked for. Any number of threads may use it until it is disposed.
/// </summary>
internal sealed class StreetMap : IDisposable
{
    public const string Credit = "© OpenStreetMap contributors";

    private readonly MapCache cache;
    private readonly MapProgress? progress;
    private readonly List<PartFile> files;
    private readonly Network?[] networks = new Network[Enum.GetValues<TravelMode>().Length];

    private StreetMap(string fingerprint, MapCache cache, PartFile file, MapProgress? progress)
    {
        (Fingerprint, this.cache, files, this.progress) = (fingerprint, cache, [file], progress);
        Streets = new Streets(file);
        Addresses = new AddressBook(file);
    }

    /// <summary>The same for the same extract, wherever it lies.</summary>
    public string Fingerprint { get; }

    public Streets Streets { get; }

    public AddressBook Addresses { get; }

    /// <param name="path">An <c>.osm.pbf</c> file.</param>
    /// <param name="cacheFolder">Where to keep what is prepared; null for the user's own cache.</param>
    /// <param name="progress">Is called only where something has to be prepared, and may throw to stop that.</param>
    /// <exception cref="MapException">The file cannot be used, or the cache cannot be written.</exception>
    public static StreetMap Open(string path, string? cacheFolder = null, MapProgress? progress = null)
    {
        using FileStream stream = OpenFile(path);
        var extract = new PbfFile(stream);
        stream.Position = 0;
        string fingerprint = Convert.ToHexStringLower(SHA256.HashData(stream), 0, 12);
        var cache = new MapCache(
            cacheFolder is { Length: > 0 } ? cacheFolder : MapCache.UsualFolder ?? $"{path}.cache", fingerprint);
        PartFile file = cache.Open(
            "streets", writer => Extract.Prepare(extract, writer, share => progress?.Invoke("Reading the map", share)));
        return new StreetMap(fingerprint, cache, file, progress);
    }

    /// <exception cref="MapException">The cache cannot be written.</exception>
    public Network For(TravelMode mode)
    {
        if (networks[(int)mode] is { } ready)
        {
            return ready;
        }

        lock (files)
        {
            if (networks[(int)mode] is null)
            {
                string name = mode.ToString().ToLowerInvariant();
                files.Add(cache.Open(name, writer => NetworkBuilder.Prepare(
                    Streets, mode, writer, share => progress?.Invoke($"Preparing {name} routes", share))));
                networks[(int)mode] = new Network(Streets, mode, files[^1]);
            }

            return networks[(int)mode]!;
        }
    }

    public void Dispose() => files.ForEach(file => file.Dispose());

    private static FileStream OpenFile(string path)
    {
        try
        {
            FileStream stream = File.OpenRead(path);
            if (stream.CanSeek)
            {
                return stream;
            }

            stream.Dispose();
            throw new MapException("A map is read more than once, so it cannot come from a pipe. Save it as a file.");
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new MapException(
                Directory.Exists(path) ? "This is a folder. Name an .osm.pbf file."
                : File.Exists(path) ? "The file cannot be read. Check who may read it."
                : "There is no such file.");
        }
    }
}
