using System.Text;
using Hhc.Infra.Storage;
using Hhc.Services.Intake.Backups;

namespace Hhc.Services.Tests.Data;

public sealed class BackupFileTests
{
    private static readonly Document[] Documents =
    [
        new("keys", 0, Encoding.UTF8.GetBytes("{\"format\":1,\"value\":\"é\n~sha256 0\n\"}")),
        new("district/a%2Fb", 0, """{"format":1,"value":{}}"""u8.ToArray()),
    ];

    [Fact]
    public async Task File_is_refused_wherever_it_is_cut_whichever_byte_changes_and_whatever_follows_it()
    {
        using var written = new MemoryStream();
        await BackupFile.WriteAsync(written, Documents.ToAsyncEnumerable(), TimeProvider.System, default);
        byte[] whole = written.ToArray();

        Assert.Equivalent(Documents, BackupFile.Read(written).ToList(), strict: true);
        IEnumerable<byte[]> spoilt = Enumerable.Range(0, whole.Length).SelectMany<int, byte[]>(at =>
            [whole[..at], [.. whole[..at], (byte)(whole[at] ^ 1), .. whole[(at + 1)..]], [.. whole, .. whole[at..]]]);
        Assert.All(spoilt, bytes => Assert.Throws<BackupException>(() => Restore.Check(new MemoryStream(bytes))));
    }

    [Fact]
    public void Whole_file_with_a_document_of_a_later_release_is_refused()
    {
        const string start = "hhc.backup/1 then\nkeys 22\n{\"format\":2,\"value\":0}\n";
        string hash =
            Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(Encoding.ASCII.GetBytes(start)));

        Assert.Throws<NewerFormatException>(() =>
            Restore.Check(new MemoryStream(Encoding.ASCII.GetBytes($"{start}~sha256 {hash}\n"))));
    }
}
