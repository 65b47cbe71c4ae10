namespace Hhc.Planning;

/// <summary>Someone cared for at home.</summary>
public sealed record Patient
{
    /// <summary>Unique among the patients.</summary>
    public required string Id { get; init; }

    /// <summary>Shown to people and never logged; null shows the id.</summary>
    public string? Name { get; init; }

    /// <summary>Where the visits take place.</summary>
    public required Location Location { get; init; }

    /// <summary>At least one need.</summary>
    public required IReadOnlyList<Need> Needs { get; init; }

    /// <summary>The id of the only operator who may serve the needs that are not linked; null for any.</summary>
    public string? Operator { get; init; }

    /// <summary>The most visits on one day. Those of linked needs come with their first, and do not count.</summary>
    public int VisitsPerDay { get; init; } = 1;

    /// <summary>The ids of the operators wished for: a visit by any other has a cost. Null for no wish.</summary>
    public IReadOnlyList<string>? Prefers { get; init; }

    /// <summary>The ids of the operators who must never come; null for none.</summary>
    public IReadOnlyList<string>? Refuses { get; init; }

    /// <summary>How far this patient stays with one operator; null follows the policy.</summary>
    public Continuity? Continuity { get; init; }

    /// <summary>The most operators whom this patient sees in the week; null follows the policy.</summary>
    public int? MaxOperators { get; init; }

    /// <summary>The first date of care; null for always.</summary>
    public DateOnly? Starts { get; init; }

    /// <summary>The last date of care; null for always.</summary>
    public DateOnly? Ends { get; init; }

    /// <summary>1 to 9, for the needs that state none.</summary>
    public int Priority { get; init; } = 1;

    /// <summary>
    /// For the people who visit, and guarded as the name is. With a map, it stands for an empty <see cref="Location"/>.
    /// </summary>
    public string? Address { get; init; }

    /// <summary>For the people who visit, and guarded as the name is.</summary>
    public string? Phone { get; init; }

    /// <summary>For the people who visit, and guarded as the name is.</summary>
    public string? Notes { get; init; }

    /// <summary>A JSON object, as text, that the user's own programs keep here. It is guarded as names are.</summary>
    public string? Metadata { get; init; }

    /// <summary>
    /// Makes the care optional: the patient is left out, at this cost, where that is cheaper. Null for care that is
    /// given whenever it can be.
    /// </summary>
    public double? SkipCost { get; init; }

    internal int Visits => Needs.Sum(need => need.Visits);

    internal bool MayHaveSeveralADay => VisitsPerDay > 1 && Needs.Count > 1;

    /// <summary>The level that one operator must hold to serve all the needs that are not linked.</summary>
    internal int HighestSkill => Needs.Max(need => need.Link is null ? need.Skill : 0);

    internal int PriorityOf(Need need) => need.Priority ?? Priority;

    internal bool WouldRatherNot(string op) => Prefers is { Count: > 0 } && !Prefers.Contains(op);

    /// <summary>Without the name, address, phone, notes and metadata, none of which planning needs.</summary>
    internal Patient WithoutDetails() => this with
    {
        Name = null,
        Address = null,
        Phone = null,
        Notes = null,
        Metadata = null,
        Needs = [.. Needs.Select(need => need with { Metadata = null })],
    };
}
