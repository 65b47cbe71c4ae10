namespace Hhc.Exchange.Sheets;

/// <summary>
/// Finds the person that a cell refers to, though its letter case has changed, Excel has dropped its leading zeros,
/// a script has added ".0", or it gives the name. A reference that fits two people is left as it is.
/// </summary>
internal sealed class KnownIds
{
    private readonly Dictionary<string, string> exact = [];
    private readonly Dictionary<string, string?> loose = new(StringComparer.OrdinalIgnoreCase);

    public KnownIds(IEnumerable<(string Id, string? Name)> people)
    {
        foreach ((string id, string? name) in people)
        {
            exact[id] = id;
            exact.TryAdd(Rosters.RosterCsv.Inert(id).Trim(), id);
            foreach (string key in name is not null ? [Bare(id), Bare(name)] : new[] { Bare(id) })
            {
                loose[key] = loose.GetValueOrDefault(key, id) == id ? id : null;
            }
        }
    }

    public static KnownIds Of(IEnumerable<Operator> operators) => new(operators.Select(op => (op.Id, op.Name)));

    public static KnownIds Of(IEnumerable<Patient> patients) => new(patients.Select(one => (one.Id, one.Name)));

    /// <summary>Adds the record numbers of those who are stored under another id.</summary>
    public KnownIds With(IEnumerable<(string Number, string Id)> numbers)
    {
        foreach ((string number, string id) in numbers)
        {
            exact.TryAdd(number, id);
        }

        return this;
    }

    public bool Has(string text) => exact.ContainsKey(Resolve(text));

    public string Resolve(string text) => exact.GetValueOrDefault(text) ?? loose.GetValueOrDefault(Bare(text)) ?? text;

    /// <summary>The people of a list. An id or a name may hold a comma, so the whole cell is tried first.</summary>
    public string[]? ResolveAll(string? text) => text is not null && Has(text)
        ? [Resolve(text)]
        : Values.WordCells.Names(text)?.Select(Resolve).ToArray();

    private static string Bare(string text)
    {
        string digits = text.EndsWith(".0", StringComparison.Ordinal) ? text[..^2] : text;
        return digits.All(char.IsAsciiDigit) ? digits.TrimStart('0') : Values.Words.Composed(text.Trim());
    }
}
