using System.Text;
using Hhc.Formats.Text;

namespace Hhc.Exchange.Sheets.Files;

/// <summary>A CSV, TSV or XLSX file. Its bytes say which; the name is for messages.</summary>
internal sealed record SheetFile(string Name, ReadOnlyMemory<byte> Bytes)
{
    public const int MostBytes = 64 << 20;
    public const int MostUnpackedBytes = 256 << 20;
    public const int MostCells = 10_000_000;
    public const int MostColumns = 1_000;
    public const int DeepestNesting = 32;

    public static InvalidInputException Refusal(string message, int row = 1) =>
        new([new InputFault(row, 1, "", message)]);

    /// <exception cref="InvalidInputException">It is no spreadsheet, or is beyond a limit.</exception>
    public IReadOnlyList<Sheet> Open(Encoding? encoding, Action<string> warn)
    {
        try
        {
            return Bytes.Span switch
            {
                { Length: > MostBytes } => throw Refusal($"The file is larger than the limit of {MostBytes >> 20} MB."),
                [(byte)'P', (byte)'K', 3, 4, ..] => WorkbookReader.Read(this),
                [0xD0, 0xCF, 0x11, 0xE0, ..] => throw Refusal(
                    "This workbook has a password, or is in the old .xls format. Save it as .xlsx, with no password."),
                _ => [DelimitedReader.Read(Name, Decode(encoding, warn))],
            };
        }
        catch (InvalidInputException invalid)
        {
            throw new InvalidInputException([.. invalid.Faults.Select(fault => fault with { File = Name })]);
        }
    }

    private string Decode(Encoding? encoding, Action<string> warn) => Encoding.UTF8.GetString(
        TextDecoder.ToUtf8(CodePages.ToUnicode(Bytes, encoding, guess => warn($"{Name}: {guess}"))).Span);
}
