namespace Hhc.Planning;

/// <summary>Someone cared for at home. A patient is served whole or not at all.</summary>
public sealed record Patient
{
    /// <summary>Unique among the patients.</summary>
    public required string Id { get; init; }

    /// <summary>Shown to people and never logged; null shows the id.</summary>
    public string? Name { get; init; }

    /// <summary>Where the visits take place.</summary>
    public required Location Location { get; init; }

    /// <summary>At least one need. A patient gets at most one visit a day.</summary>
    public required IReadOnlyList<Need> Needs { get; init; }

    /// <summary>The id of the only operator who may serve this patient; null for any.</summary>
    public string? Operator { get; init; }

    internal int Visits => Needs.Sum(need => need.Visits);

    internal int HighestSkill => Needs.Max(need => need.Skill);
}
