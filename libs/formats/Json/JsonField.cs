using System.Globalization;
using System.Text.Json;
using Hhc.Planning.Validation;

namespace Hhc.Formats.Json;

/// <summary>
/// A JSON value that knows where it stands. <see cref="JsonValues"/> turns it into the domain's values.
/// </summary>
internal sealed class JsonField(JsonInput input, JsonField? parent, string? key, int offset, JsonTokenType kind)
{
    private static readonly List<JsonField> None = [];

    private readonly int index = parent?.children?.Count ?? 0;
    private List<JsonField>? children;
    private int bracket;

    public JsonInput Input => input;

    /// <summary>Null for the root and for a list's items.</summary>
    public string? Key => key;

    /// <summary>Where its key starts or, if it has none, its value.</summary>
    public int Offset => offset;

    /// <summary>The value's first token; none for a required field that is missing.</summary>
    public JsonTokenType Kind => kind;

    public bool IsNull => kind == JsonTokenType.Null;

    public string? RawText { get; set; }

    public double RawNumber { get; set; }

    /// <summary>The whole of a long list of numbers, with infinity for null.</summary>
    public double[]? Packed { get; private set; }

    /// <summary>An object's members or a list's items.</summary>
    public IReadOnlyList<JsonField> Children
    {
        get
        {
            if (children is null && Packed is not null)
            {
                JsonParser.Unpack(this, bracket);
            }

            return children ?? None;
        }
    }

    public string Path =>
        parent is null ? "" : key is null ? $"{parent.Path}[{index}]" : FaultList.Join(parent.Path, key);

    public void Add(JsonField child) => (children ??= []).Add(child);

    public void Pack(double[] numbers, int openingBracket) => (Packed, bracket) = (numbers, openingBracket);

    public void Fail(string message)
    {
        if (kind != JsonTokenType.None)
        {
            input.Fail(offset, Path, message);
        }
    }

    /// <summary>Whether the value is of the kind; if not, a fault says what it must be.</summary>
    public bool Expect(JsonTokenType expected, string description, string advice = "")
    {
        if (kind != expected)
        {
            Fail($"Must be {description}, but is {Describe()}.{advice}");
        }

        return kind == expected;
    }

    /// <summary>The field at a path below this one or, where that is missing, the last one on the way to it.</summary>
    public JsonField Nearest(string path)
    {
        JsonField field = this;
        foreach (string step in path.Split(['.', '[', ']'], StringSplitOptions.RemoveEmptyEntries))
        {
            JsonField? next = field.Kind == JsonTokenType.StartArray
                && int.TryParse(step, CultureInfo.InvariantCulture, out int item)
                    ? field.Children.ElementAtOrDefault(item)
                    : field.Children.FirstOrDefault(child => child.Key == step);
            if (next is null)
            {
                break;
            }

            field = next;
        }

        return field;
    }

    private string Describe() => kind switch
    {
        JsonTokenType.StartObject => "an object",
        JsonTokenType.StartArray => "a list",
        JsonTokenType.String => $"the text {Wording.Quote(RawText!)}",
        JsonTokenType.Number => $"the number {RawNumber.ToString(CultureInfo.InvariantCulture)}",
        JsonTokenType.True => "true",
        JsonTokenType.False => "false",
        _ => "null",
    };
}
