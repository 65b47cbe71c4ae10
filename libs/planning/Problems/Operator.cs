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

    /// <summary>
    /// Most minutes of travel plus service in a shift. Waiting does not count. Only an operator with
    /// <see cref="Shifts"/> may leave it out, and it is then infinite.
    /// </summary>
    public double Capacity { get; init; } = double.PositiveInfinity;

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

    /// <summary>The first date of work; null for always.</summary>
    public DateOnly? Starts { get; init; }

    /// <summary>The last date of work; null for always.</summary>
    public DateOnly? Ends { get; init; }

    /// <summary>In place of <see cref="Days"/> and <see cref="Shift"/>. Each is a tour of its own.</summary>
    public IReadOnlyList<WorkShift>? Shifts { get; init; }

    /// <summary>Most minutes of travel plus service from Monday to Sunday; null for no limit.</summary>
    public double? WeeklyCapacity { get; init; }

    /// <summary>Fewest minutes from the return of one day to the departure of a later one.</summary>
    public double MinRest { get; init; }

    /// <summary>Where tours end; null for where they start.</summary>
    public Location? End { get; init; }

    /// <summary>How the operator travels. It counts where the travel times have one for each mode.</summary>
    public TravelMode Mode { get; init; }

    /// <summary>Guarded as the name is. With a map, it stands for <see cref="Home"/>.</summary>
    public string? Address { get; init; }

    /// <summary>Guarded as the name is.</summary>
    public string? Phone { get; init; }

    /// <summary>A JSON object, as text, that the user's own programs keep here. It is guarded as names are.</summary>
    public string? Metadata { get; init; }

    /// <summary>The most minutes by which a tour may end after its shift, at a cost.</summary>
    public double LateReturn { get; init; }

    internal bool IsExternal => VisitCost is not null;

    internal bool IsQualifiedIn(IEnumerable<string> asked) => asked.All(name => Qualifications?.Contains(name) == true);

    internal Window Hours => Shift ?? new Window(DefaultDeparture, double.PositiveInfinity);
}
