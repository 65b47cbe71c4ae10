using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace Hhc.Services.Intake.Backups;

/// <summary>A backup or a restore is not carried out, for a reason that the user can mend.</summary>
internal sealed class BackupException(string message) : Exception(message);

/// <summary>
/// The line <c>hhc.backup/1 TIME</c>; for each document the line <c>KEY LENGTH</c>, its bytes and a line break; and
/// last the line <c>~sha256 HEX</c>, with the hash of all before it.
/// </summary>
internal static partial class BackupFile
{
    public const string Mark = "hhc.backup/";

    private const int Format = 1;
    private const string End = "~sha256 ";
    private const int LongestLine = 4096;

    public static async Task WriteAsync(
        Stream file, IAsyncEnumerable<Document> documents, TimeProvider clock, CancellationToken cancel)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        ValueTask Write(byte[] bytes)
        {
            hash.AppendData(bytes);
            return file.WriteAsync(bytes, cancel);
        }

        await Write(Line($"{Mark}{Format} {clock.GetUtcNow().ToString("s", CultureInfo.InvariantCulture)}Z"));
        await foreach (Document document in documents.WithCancellation(cancel))
        {
            document.RequireFormat();
            await Write(Line($"{document.Key} {document.Body.Length}"));
            await Write(document.Body);
            await Write(Line(""));
        }

        await Write(Line(End + Convert.ToHexStringLower(hash.GetCurrentHash())));
    }

    /// <summary>The documents of a file, which is known to be whole only once the last has been taken.</summary>
    /// <param name="file">It must be able to seek.</param>
    /// <exception cref="BackupException">It is no backup, or is cut short or damaged.</exception>
    /// <exception cref="NewerFormatException">A later release wrote it.</exception>
    public static IEnumerable<Document> Read(Stream file)
    {
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        file.Position = 0;
        Match opening = Opening().Match(ReadLine(file, hash) ?? "");
        if (!opening.Success)
        {
            throw new BackupException("it is no backup that hhc backup wrote. Unpack it first if it is compressed.");
        }

        if (Number(opening.Groups[1]) is > Format and int newer)
        {
            throw new NewerFormatException("The backup", newer);
        }

        while (true)
        {
            (long at, string end) = (file.Position, End + Convert.ToHexStringLower(hash.GetCurrentHash()));
            string? line = ReadLine(file, hash);
            if (line == end && file.Position == file.Length)
            {
                yield break;
            }

            Match head = Head().Match(line ?? "");
            if (!head.Success)
            {
                throw line is null && file.Position == file.Length ? CutShort(file)
                    : line != end && line?.StartsWith(End, StringComparison.Ordinal) == true
                        ? new BackupException("it is damaged: its checksum does not match.")
                    : new BackupException($"it is damaged after byte {at}.");
            }

            int length = Number(head.Groups[2]);
            byte[] body = length < file.Length - file.Position ? new byte[length] : throw CutShort(file);
            file.ReadExactly(body);
            hash.AppendData(body);
            yield return ReadLine(file, hash) == ""
                ? new Document(head.Groups[1].Value, 0, body)
                : throw new BackupException($"it is damaged after byte {at}.");
        }
    }

    private static BackupException CutShort(Stream file) => new($"it is cut short: it ends at byte {file.Length}.");

    private static byte[] Line(string text) => Encoding.ASCII.GetBytes(text + "\n");

    private static int Number(Group digits) => int.Parse(digits.ValueSpan, CultureInfo.InvariantCulture);

    /// <summary>Null where no line break comes soon.</summary>
    private static string? ReadLine(Stream file, IncrementalHash hash)
    {
        List<byte> line = [];
        while (line.Count < LongestLine && file.ReadByte() is >= 0 and int next)
        {
            line.Add((byte)next);
            if (next == '\n')
            {
                hash.AppendData([.. line]);
                return Encoding.Latin1.GetString([.. line[..^1]]);
            }
        }

        return null;
    }

    [GeneratedRegex(@"^hhc\.backup/([0-9]{1,9})\b")]
    private static partial Regex Opening();

    [GeneratedRegex("^([A-Za-z0-9._%/-]+) ([0-9]{1,9})$")]
    private static partial Regex Head();
}
