using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Validation;

/// <summary>Collects faults, and words the kinds that recur.</summary>
internal sealed class FaultList
{
    // A hint compares a word with every id, which is too slow to do for each of a thousand faults.
    private const int MostHints = 25;

    private readonly List<Fault> faults = [];
    private int hints;

    public IReadOnlyList<Fault> Faults => faults;

    public bool IsFull => faults.Count >= Limits.Faults;

    /// <summary>The path of a key; an empty owner is the root.</summary>
    public static string Join(string owner, string key) => owner.Length == 0 ? key : $"{owner}.{key}";

    public void Add(string path, string message)
    {
        if (!IsFull)
        {
            faults.Add(new Fault(path, message));
        }
    }

    public void Add(string owner, string key, string message) => Add(Join(owner, key), message);

    public string Hint(string word, IEnumerable<string> candidates) =>
        hints++ < MostHints ? Spelling.Hint(word, candidates) : "";

    /// <summary>Whether a value that callers of the library could leave null is there.</summary>
    public bool Present(string path, object? value)
    {
        if (value is null)
        {
            Add(path, "Is missing.");
        }

        return value is not null;
    }

    public bool Between(string owner, string key, double value, double least, double most, string advice = "")
    {
        bool inside = value >= least && value <= most;
        if (!inside)
        {
            Add(owner, key, $"Must be from {Number(least)} to {Number(most)}, but is {Number(value)}.{advice}");
        }

        return inside;
    }

    public void Positive(string owner, string key, double value, double most)
    {
        if (!(value > 0 && value <= most))
        {
            Add(owner, key, $"Must be above 0 and at most {Number(most)}, but is {Number(value)}.");
        }
    }

    public bool AtMost(string path, int count, int most, string noun)
    {
        if (count > most)
        {
            Add(path, TooMany(count, most, noun));
        }

        return count <= most;
    }

    public static string TooMany(int count, int most, string noun) =>
        $"Has {Count(count, noun)}; the limit is {Number(most)}.";

    public void Known<T>(string owner, string key, T value)
        where T : struct, Enum
    {
        if (!Enum.IsDefined(value))
        {
            Add(owner, key, $"{value} is not one of {string.Join(", ", Enum.GetNames<T>())}.");
        }
    }
}
