namespace Hhc.Planning.Engine;

/// <summary>A set of operators, as a list and as a test.</summary>
internal sealed class Crew(bool[] members)
{
    public int[] Operators { get; } = [.. Enumerable.Range(0, members.Length).Where(op => members[op])];

    public bool[] Has { get; } = members;
}

/// <summary>
/// Who may make a visit, by level, qualifications, pins and refusals. Needs that ask alike share a crew.
/// </summary>
internal sealed class Crews(Problem problem, OperatorTerms[] operators)
{
    private readonly Dictionary<(int Level, string? Pin, string Bars), Crew> asked = [];
    private readonly Dictionary<(Crew, Crew, bool), Crew> joined = [];
    private readonly Dictionary<int, Crew> alone = [];

    public Crew Nobody { get; } = new(new bool[operators.Length]);

    public Crew Everyone { get; } = new([.. operators.Select(_ => true)]);

    /// <summary>The pin may name somebody who is not here, since the router sees one operator at a time.</summary>
    public Crew For(Patient patient, Need need, string? pin)
    {
        IReadOnlyList<string> qualifications = need.Qualifications ?? [];
        IReadOnlyList<string> refused = patient.Refuses ?? [];
        string bars = qualifications.Count + refused.Count == 0
            ? ""
            : $"{qualifications.Count} {string.Concat(qualifications.Concat(refused).Select(n => $"{n.Length} {n}"))}";
        int level = problem.Policy.LevelOf(patient, need);
        if (!asked.TryGetValue((level, pin, bars), out Crew? crew))
        {
            asked[(level, pin, bars)] = crew = new Crew(
            [
                .. problem.Operators.Select((op, index) => operators[index].Holds(level) && (pin ?? op.Id) == op.Id
                    && op.IsQualifiedIn(qualifications) && !refused.Contains(op.Id)),
            ]);
        }

        return crew;
    }

    /// <summary>Those who are in both, or in either.</summary>
    public Crew Join(Crew one, Crew other, bool both)
    {
        if (one == other)
        {
            return one;
        }

        if (!joined.TryGetValue((one, other, both), out Crew? crew))
        {
            joined[(one, other, both)] = crew = new Crew([.. one.Has.Zip(other.Has, (a, b) => both ? a && b : a || b)]);
        }

        return crew;
    }

    public Crew Of(int[] members)
    {
        if (members is not [int only])
        {
            return Made();
        }

        return alone.TryGetValue(only, out Crew? crew) ? crew : alone[only] = Made();

        Crew Made()
        {
            bool[] has = new bool[operators.Length];
            Array.ForEach(members, op => has[op] = true);
            return new Crew(has);
        }
    }
}
