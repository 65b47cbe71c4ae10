using System.Text.Json;

namespace Hhc.Services.Tests.Compatibility;

/// <summary>What release 0.1.0 offered and wrote. Its files are never edited.</summary>
internal static class Released
{
    public static string PathOf(string name) => Path.Combine(Child.Root, "tests/services/Compatibility/0.1.0", name);

    public static byte[] Bytes(string name) => File.ReadAllBytes(PathOf(name));

    public static string[] Lines(string name) => File.ReadAllLines(PathOf(name));

    public static JsonNode Json(string name) => JsonNode.Parse(Bytes(name))!;

    /// <summary>Leaves today's form of a baseline in <c>artifacts/surface</c>, for the next release to keep.</summary>
    public static void Offer(string name, string text) => File.WriteAllText(
        Path.Combine(Directory.CreateDirectory(Path.Combine(Child.Root, "artifacts/surface")).FullName, name),
        text + "\n");

    public static void AssertNone(IEnumerable<string> breaks)
    {
        string found = string.Join('\n', breaks.Take(30));
        Assert.True(found.Length == 0, $"This breaks what was released (see docs/compatibility.md):\n{found}");
    }

    /// <summary>Each value of the older JSON that the newer lacks or has changed. It may have more keys.</summary>
    public static IEnumerable<string> Lost(JsonNode? then, JsonNode? now, string path = "") => (then, now) switch
    {
        (null, _) => [],
        (JsonObject old, JsonObject other) =>
            old.SelectMany(field => Lost(field.Value, other[field.Key], $"{path}.{field.Key}")),
        (JsonArray old, JsonArray other) when old.Count == other.Count =>
            old.SelectMany((item, index) => Lost(item, other[index], $"{path}[{index}]")),
        _ when JsonNode.DeepEquals(then, now) => [],
        _ => [$"{path} was {Short(then)}, and is {Short(now)}"],
    };

    private static string Short(JsonNode? json) =>
        json is null ? "gone" : string.Concat(json.ToJsonString(JsonSerializerOptions.Default).Take(120));
}
