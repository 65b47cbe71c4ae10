namespace Hhc.Planning;

/// <summary>A district: its staff, its patients, its roads and its policy.</summary>
public sealed record Problem
{
    internal const string CenterPlace = "center";

    private static readonly Policy UsualOnDates = new Policy().OnDates();

    private readonly Policy onDates = UsualOnDates;

    /// <summary>Shown at the top of reports.</summary>
    public string? Name { get; init; }

    /// <summary>The IANA name of the district's time zone, such as <c>Europe/Rome</c>. Dates are local to it.</summary>
    public string? TimeZone { get; init; }

    /// <summary>The dates to plan; null for a standing week.</summary>
    public Horizon? Horizon { get; init; }

    /// <summary>The weekdays planned, one to seven.</summary>
    public IReadOnlyList<Weekday> Days { get; init; } =
        [Weekday.Mon, Weekday.Tue, Weekday.Wed, Weekday.Thu, Weekday.Fri];

    /// <summary>Where operators with no home start and end their tours.</summary>
    public required Location Center { get; init; }

    /// <summary>With a map, it stands for an empty <see cref="Center"/>.</summary>
    public string? CenterAddress { get; init; }

    /// <summary>The staff.</summary>
    public required IReadOnlyList<Operator> Operators { get; init; }

    /// <summary>The people to visit.</summary>
    public required IReadOnlyList<Patient> Patients { get; init; }

    /// <summary>
    /// The allowed weeks: rows with one skill level for each of <see cref="Days"/>, 0 for no visit.
    /// Null spreads each need's visits over the week.
    /// </summary>
    public IReadOnlyList<IReadOnlyList<int>>? Patterns { get; init; }

    /// <summary>Who is away on which dates; null for nobody. A standing week ignores it.</summary>
    public IReadOnlyList<Absence>? Absences { get; init; }

    /// <summary>How long the way between two locations takes.</summary>
    public TravelTimes Travel { get; init; } = new HaversineTravel();

    /// <summary>The objective and the rules. With a horizon, it reads with the defaults of dates filled in.</summary>
    public Policy Policy
    {
        get => Horizon is null ? StatedPolicy : onDates;
        init => (StatedPolicy, onDates) = (value, value?.OnDates()!);
    }

    /// <summary>The policy as it was given, without the defaults of dates.</summary>
    internal Policy StatedPolicy { get; private init; } = new();

    /// <summary>The rows, as levels joined by spaces, that the flow policy keeps; null for all.</summary>
    internal IReadOnlySet<string>? FlowRows { get; init; }

    /// <summary>Where an operator's tours start, with its matrix row spelt out.</summary>
    internal Location BaseOf(Operator op) => op.Home?.OwnedBy(op.Id) ?? Center.OwnedBy(CenterPlace);

    internal Location EndOf(Operator op) => op.End?.OwnedBy(op.Id) ?? BaseOf(op);

    /// <summary>The weekdays on which an operator ever works.</summary>
    internal IEnumerable<Weekday> WorkingDays(Operator op) => Days.Where(day =>
        op.Shifts?.Any(shift => shift.Days?.Contains(day) != false) ?? op.Days?.Contains(day) != false);

    /// <inheritdoc cref="Rota.CapacityOf"/>
    internal double WeeklyCapacity(Operator op) => Horizon is null && op is { Shifts: null, WeeklyCapacity: null }
        ? op.IsExternal ? 0 : op.Capacity * WorkingDays(op).Count()
        : new Rota(this).CapacityOf(op);

    /// <summary>The policy's gamma or its default; 0 where nobody works.</summary>
    internal double Gamma() =>
        Policy.Gamma ?? (Operators.Sum(new Rota(this).CapacityOf) is > 0 and double capacity ? 5 / capacity : 0);
}
