using System.Text.Json;
using Hhc.Planning.Validation;

namespace Hhc.Formats.Json;

/// <summary>
/// Builds the tree of fields. Unlike <see cref="JsonDocument"/> it knows where each value stands, and keeps a
/// matrix's rows as plain arrays. Comments and trailing commas are allowed.
/// </summary>
internal ref struct JsonParser
{
    public static readonly JsonReaderOptions Options = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        MaxDepth = 32,
    };

    private const long MostPackedNumbers = (Limits.MatrixPlaces + 100L) * Limits.MatrixPlaces;

    private readonly JsonInput input;
    private readonly ReadOnlySpan<byte> text;
    private readonly NumberRowScanner rows = new();
    private Utf8JsonReader reader;
    private int origin;
    private int values;
    private long packedNumbers;

    private JsonParser(JsonInput input, int origin)
    {
        this.input = input;
        this.origin = origin;
        text = input.Utf8.Span;
        reader = new Utf8JsonReader(text[origin..], Options);
    }

    private readonly int Offset => origin + (int)reader.TokenStartIndex;

    public static JsonField Parse(JsonInput input)
    {
        try
        {
            var parser = new JsonParser(input, 0);
            parser.reader.Read();
            JsonField root = parser.ReadValue(null, null, parser.Offset);
            parser.reader.Read();
            return root;
        }
        catch (JsonException)
        {
            (int offset, string message) = JsonSyntax.Explain(input.Utf8.Span);
            throw input.Abandon(offset, "", message);
        }
    }

    /// <summary>Gives a packed list its items, for the rare reader that needs each one's place.</summary>
    public static void Unpack(JsonField list, int bracket)
    {
        var parser = new JsonParser(list.Input, bracket);
        parser.reader.Read();
        parser.ReadItems(list);
    }

    private JsonField ReadValue(JsonField? parent, string? key, int offset)
    {
        if (++values > input.MostValues || packedNumbers > MostPackedNumbers)
        {
            throw input.Abandon(offset, "", $"The text is too large. The limits are {Wording.Number(Limits.Patients)} "
                + $"patients, {Wording.Number(Limits.Operators)} operators and "
                + $"{Wording.Number(Limits.MatrixPlaces)} places in a matrix.");
        }

        var field = new JsonField(input, parent, key, offset, reader.TokenType);
        switch (reader.TokenType)
        {
            case JsonTokenType.StartObject:
                ReadMembers(field);
                break;
            case JsonTokenType.StartArray when !TryPack(field):
                ReadItems(field);
                break;
            case JsonTokenType.String:
                field.RawText = ReadString();
                break;
            case JsonTokenType.Number:
                field.RawNumber = reader.TryGetDouble(out double number) ? number : double.PositiveInfinity;
                break;
        }

        return field;
    }

    private void ReadMembers(JsonField owner)
    {
        while (reader.Read() && reader.TokenType == JsonTokenType.PropertyName)
        {
            int offset = Offset;
            string key = ReadString();
            reader.Read();
            owner.Add(ReadValue(owner, key, offset));
        }
    }

    private void ReadItems(JsonField list)
    {
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            list.Add(ReadValue(list, null, Offset));
        }
    }

    private bool TryPack(JsonField list)
    {
        int bracket = Offset;
        if (rows.Scan(text, bracket + 1, out int end) is not { } numbers)
        {
            return false;
        }

        // The reader goes on from the closing bracket, as if the list had been empty.
        list.Pack(numbers, bracket);
        packedNumbers += numbers.Length;
        origin = end;
        reader = new Utf8JsonReader(text[end..], isFinalBlock: true, reader.CurrentState);
        reader.Read();
        return true;
    }

    private string ReadString()
    {
        try
        {
            return reader.GetString()!;
        }
        catch (InvalidOperationException)
        {
            throw input.Abandon(Offset, "", "This text has a \\u escape that is only half of a character.");
        }
    }
}
