namespace Hhc.Planning;

/// <summary>A nurse or other carer.</summary>
public sealed record Operator
{
    private const double DefaultDeparture = 8 * 60;

    /// <summary>Unique among the operators.</summary>
    public required string Id { get; init; }

    /// <summary>Shown to people and never logged; null shows the id.</summary>
    public string? Name { get; init; }

    /// <summary>The level held, 1 upward.</summary>
    public int Skill { get; init; } = 1;

    /// <summary>Most minutes of travel plus service in a day. Waiting does not count.</summary>
    public required double Capacity { get; init; }

    /// <summary>The days worked; null for all.</summary>
    public IReadOnlyList<Weekday>? Days { get; init; }

    /// <summary>The earliest departure and latest return; null for 08:00 with no end.</summary>
    public Window? Shift { get; init; }

    /// <summary>Where tours start and end; null for the center.</summary>
    public Location? Home { get; init; }

    /// <summary>The named qualifications held, beside the level; null for none.</summary>
    public IReadOnlyList<string>? Qualifications { get; init; }

    /// <summary>The break to take on a day long enough to need it; null for none.</summary>
    public Break? Break { get; init; }

    /// <summary>The most minutes by which a day may run over <see cref="Capacity"/>, at a cost.</summary>
    public double Overtime { get; init; }

    /// <summary>
    /// Makes this an external operator, paid so much for each visit and left out of utilization; null for staff.
    /// </summary>
    public double? VisitCost { get; init; }

    internal bool IsExternal => VisitCost is not null;

    internal bool IsQualifiedIn(IEnumerable<string> asked) => asked.All(name => Qualifications?.Contains(name) == true);

    internal Window Hours => Shift ?? new Window(DefaultDeparture, double.PositiveInfinity);
}
