namespace Hhc.Formats;

/// <summary>Tells spreadsheets from JSON.</summary>
internal static class FileKind
{
    /// <summary>By the extension or, for a pipe, by whether it begins as JSON does.</summary>
    public static bool IsSheet(string path, ReadOnlySpan<byte> bytes)
    {
        ReadOnlySpan<byte> margin = [0, 0xEF, 0xBB, 0xBF, 0xFE, 0xFF, 9, 10, 13, 32];
        return Path.GetExtension(path).ToUpperInvariant() switch
        {
            ".CSV" or ".TSV" or ".XLSX" => true,
            ".JSON" or ".JSONL" or ".NDJSON" => false,
            _ => bytes.TrimStart(margin) is [not ((byte)'{' or (byte)'[' or (byte)'/'), ..],
        };
    }
}
