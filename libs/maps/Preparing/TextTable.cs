using System.Text;
using Hhc.Maps.Storage;

namespace Hhc.Maps.Preparing;

/// <summary>Numbers texts, so that each is stored once. The empty text is 0.</summary>
internal sealed class TextTable
{
    private readonly OrderedDictionary<string, int> texts = new() { [""] = 0 };

    public string this[int index] => texts.GetAt(index).Key;

    public int Add(string? text) => texts.TryAdd(text?.Trim() ?? "", 0, out int index) ? texts.Count - 1 : index;

    public int AddLines(IEnumerable<string> lines) =>
        Add(string.Join('\n', lines.Where(line => line != "").Distinct()));

    public void Write(PartWriter writer)
    {
        List<int> starts = [0];
        foreach (byte[] bytes in texts.Keys.Select(Encoding.UTF8.GetBytes))
        {
            writer.Write<byte>(Part.Text, bytes);
            starts.Add(checked(starts[^1] + bytes.Length));
        }

        writer.Write(Part.TextStarts, starts);
    }
}
