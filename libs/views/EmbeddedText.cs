using System.Reflection;

namespace Hhc.Views;

/// <summary>Reads the styles and scripts that are built into an assembly.</summary>
internal static class EmbeddedText
{
    /// <summary>The style sheets of the shared components, in the order they apply.</summary>
    public static string SharedStyles => Read("base.css") + Read("week.css") + Read("map.css");

    /// <summary>The map as one module. Its parts import nothing, so that a report can hold them inline.</summary>
    public static string MapScript => Read("viewport.js") + Read("ground.js") + Read("map.js");

    public static string Read(string name, Assembly? assembly = null)
    {
        using Stream stream = (assembly ?? typeof(EmbeddedText).Assembly).GetManifestResourceStream(name)
            ?? throw new ArgumentException($"{name} is not built in.", nameof(name));
        using var reader = new StreamReader(stream);
        return reader.ReadToEnd();
    }
}
