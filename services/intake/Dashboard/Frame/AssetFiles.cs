using System.Reflection;
using System.Security.Cryptography;
using System.Text;
using Hhc.Views;

namespace Hhc.Services.Intake.Dashboard.Frame;

/// <summary>The built-in styles and scripts, under an address that changes whenever any of them does.</summary>
internal static class AssetFiles
{
    private const string Folder = "dashboard/";

    private static readonly SortedDictionary<string, string> Files = Load();

    private static readonly string Version =
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(string.Concat(Files.Values))), 0, 6);

    /// <summary>Pages name them all, or the browser would find each import only after fetching the last.</summary>
    public static IEnumerable<string> Scripts => Files.Keys
        .Where(name => Path.GetExtension(name) == ".js" && name != "worker.js").Except(CarerScripts.Skip(1));

    /// <summary>All that the carer's page runs. It shares the first with the other pages.</summary>
    public static string[] CarerScripts { get; } = ["elements.js", "carer.js", "carer-store.js", "carer-view.js"];

    public static string TextOf(string name) => Files[name];

    public static string AddressOf(string name) => $"/assets/{Version}/{name}";

    public static IResult Serve(string version, string name, HttpResponse response)
    {
        if (!Files.TryGetValue(name, out string? text))
        {
            return Results.NotFound();
        }

        // During an upgrade, one replica's page can ask another for its files.
        response.Headers.CacheControl = version == Version ? "public, max-age=31536000, immutable" : "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        string type =
            Path.GetExtension(name) switch { ".css" => "text/css", ".js" => "text/javascript", _ => "image/svg+xml" };
        return Results.Text(text, type, Encoding.UTF8);
    }

    private static SortedDictionary<string, string> Load()
    {
        Assembly assembly = typeof(AssetFiles).Assembly;
        var files = new SortedDictionary<string, string>(StringComparer.Ordinal)
        {
            ["shared.css"] = EmbeddedText.SharedStyles,
            ["map.js"] = EmbeddedText.MapScript,
        };
        foreach (string name in assembly.GetManifestResourceNames())
        {
            if (name.StartsWith(Folder, StringComparison.Ordinal))
            {
                files[name[Folder.Length..]] = EmbeddedText.Read(name, assembly);
            }
        }

        return files;
    }
}
