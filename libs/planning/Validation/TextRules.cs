using System.Text.Json;

namespace Hhc.Planning.Validation;

/// <summary>Bounds on the text that Hhc keeps for people and for other programs. No fault repeats that text.</summary>
internal static class TextRules
{
    public static void Check(string path, string key, string? text, int most, FaultList faults)
    {
        if (text?.Length > most)
        {
            faults.Add(path, key, FaultList.TooMany(text.Length, most, "character"));
        }
    }

    public static void CheckContact(string path, string? address, string? phone, string? metadata, FaultList faults)
    {
        Check(path, "address", address, Limits.NameLength, faults);
        Check(path, "phone", phone, Limits.IdLength, faults);
        CheckMetadata(path, metadata, faults);
    }

    public static void CheckMetadata(string path, string? metadata, FaultList faults)
    {
        Check(path, "metadata", metadata, Limits.NoteLength, faults);
        if (metadata?.Length <= Limits.NoteLength && !IsShallowObject(metadata))
        {
            faults.Add(path, "metadata", $"Must be a JSON object, nested at most {Limits.MetadataDepth} levels deep.");
        }
    }

    private static bool IsShallowObject(string text)
    {
        try
        {
            using var document = JsonDocument.Parse(text, new() { MaxDepth = Limits.MetadataDepth });
            return document.RootElement.ValueKind == JsonValueKind.Object;
        }
        catch (Exception error) when (error is JsonException or ArgumentException)
        {
            return false;
        }
    }
}
