using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Hhc.Infra.Storage;

namespace Hhc.Services.Tests.Data;

/// <summary>
/// Every byte of a folder of stores, logs and free pages included, and all that could be base64 in them decoded,
/// since models and pieces of events are stored so. No store compresses.
/// </summary>
internal sealed partial class StoreBytes(List<(string File, byte[] Bytes)> views)
{
    public static StoreBytes Of(Folder folder) => new(
    [
        .. Directory.GetFiles(folder.Path).Where(path => !path.EndsWith("-shm", StringComparison.Ordinal))
            .SelectMany(path => ViewsOf(File.ReadAllBytes(path)).Select(bytes => (Path.GetFileName(path), bytes))),
    ]);

    /// <summary>The documents alone, for stores whose files are a server's.</summary>
    public static async Task<StoreBytes> OfAsync(Stores stores)
    {
        IReadOnlyList<Document>[] all =
            await Task.WhenAll(stores.Opened.Select(store => store.ListAsync(KeyRange.All, int.MaxValue, default)));
        IEnumerable<Document> documents = all.SelectMany(list => list);
        return new([.. documents.SelectMany(one => ViewsOf(one.Body), (one, bytes) => (one.Key, bytes))]);
    }

    /// <summary>The databases that hold any of some texts or numbers.</summary>
    public string[] Holding(params object[] secrets) =>
    [
        .. views.Where(view => secrets.SelectMany(FormsOf).Any(form => view.Bytes.AsSpan().IndexOf(form) >= 0))
            .Select(view => view.File.Split('.')[0]).Distinct().Order(),
    ];

    /// <summary>
    /// A model halves positions, which leaves the digits of a binary number and changes its exponent.
    /// </summary>
    public static byte[] BinaryDigitsOf(double number) => BitConverter.GetBytes(number)[..6];

    private static IEnumerable<byte[]> FormsOf(object secret) => secret switch
    {
        byte[] bytes => [bytes],
        double number =>
        [
            .. FormsOf(number.ToString(CultureInfo.InvariantCulture)[..8]),
            BinaryDigitsOf(number),
            [.. Enumerable.Reverse(BinaryDigitsOf(number))],
        ],
        _ => [Encoding.UTF8.GetBytes((string)secret), Encoding.Unicode.GetBytes((string)secret)],
    };

    /// <summary>A run that crosses into another page may begin at any of four offsets.</summary>
    private static IEnumerable<byte[]> ViewsOf(byte[] file) => Base64Run().Matches(Encoding.Latin1.GetString(file))
        .SelectMany(run => Enumerable.Range(0, 4).Select(skipped => run.Value[skipped..]))
        .Select(run => Convert.FromBase64String(run[..(run.Length / 4 * 4)]))
        .Prepend(file);

    [GeneratedRegex("[A-Za-z0-9+/]{24,}")]
    private static partial Regex Base64Run();
}
