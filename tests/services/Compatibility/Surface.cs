namespace Hhc.Services.Tests.Compatibility;

/// <summary>
/// An interface as lines of text, of two kinds. An offer is something that a program may rely on, so it must stay. A
/// demand, which begins with "!", is something that a program must do or be ready for, so none may be added to a part
/// that was there before.
/// </summary>
internal sealed class Surface
{
    private readonly HashSet<string> offers = [];
    private readonly Dictionary<string, string> demands = [];

    public IReadOnlyList<string> Lines => [.. offers.Concat(demands.Keys).Order(StringComparer.Ordinal)];

    public void Offer(string line) => offers.Add(line);

    /// <param name="part">The offer whose users the demand falls on.</param>
    /// <param name="what">What it asks of them.</param>
    public void Demand(string part, string what) => demands[$"! {part}: {what}"] = part;

    /// <summary>What would stop a program that was written against the earlier lines.</summary>
    public List<string> BreaksOf(IEnumerable<string> earlier)
    {
        HashSet<string> then = [.. earlier];
        return
        [
            .. then.Where(line => line[0] != '!' && !offers.Contains(line)).Select(line => $"gone: {line}"),
            .. demands.Where(one => then.Contains(one.Value) && !then.Contains(one.Key))
                .Select(one => $"new: {one.Key[2..]}"),
        ];
    }
}
