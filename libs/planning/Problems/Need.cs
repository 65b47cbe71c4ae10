namespace Hhc.Planning;

/// <summary>One kind of care that a patient gets every week.</summary>
public sealed record Need
{
    /// <summary>Visits a week, each on a different day.</summary>
    public required int Visits { get; init; }

    /// <summary>The level needed, 1 upward.</summary>
    public int Skill { get; init; } = 1;

    /// <summary>The length of each visit.</summary>
    public double Minutes { get; init; } = 45;

    /// <summary>The days on which a visit may fall; null for any.</summary>
    public IReadOnlyList<Weekday>? Days { get; init; }

    /// <summary>The earliest and latest start; null for any time.</summary>
    public Window? Window { get; init; }

    /// <summary>
    /// The most minutes by which a start may pass the window's end, at a cost. Null follows the policy's windows.
    /// </summary>
    public double? MaxLateness { get; init; }

    /// <summary>Fewest days between two visits as the week repeats; null to spread them evenly.</summary>
    public int? MinGapDays { get; init; }

    /// <summary>The id of the order behind it in another system, such as a FHIR ServiceRequest's.</summary>
    public string? Request { get; init; }

    /// <summary>The named qualifications that the operator must all hold; null for none.</summary>
    public IReadOnlyList<string>? Qualifications { get; init; }

    /// <summary>The id of the only operator who may make these visits; null for any.</summary>
    public string? Operator { get; init; }

    /// <summary>The index of an earlier need whose every visit another operator joins, starting together.</summary>
    public int? With { get; init; }

    /// <summary>The index of an earlier need whose every visit this one follows on the same day.</summary>
    public int? After { get; init; }

    /// <summary>
    /// With <see cref="After"/>, the least and the most minutes from that visit's start to this one's.
    /// Null for any time after that visit has ended.
    /// </summary>
    public Window? Gap { get; init; }

    /// <summary>Names the need for good, whatever its place in the list; null goes by that place.</summary>
    public string? Id { get; init; }

    /// <summary>The first date of a visit; null for always.</summary>
    public DateOnly? Starts { get; init; }

    /// <summary>The last date of a visit; null for always.</summary>
    public DateOnly? Ends { get; init; }

    /// <summary>Due one week in so many; the planner chooses which.</summary>
    public int EveryWeeks { get; init; } = 1;

    /// <summary>One visit in all. It may wait while its last date is beyond the horizon.</summary>
    public bool Once { get; init; }

    /// <summary>The latest date of its first visit; null for none.</summary>
    public DateOnly? FirstBy { get; init; }

    /// <summary>Several windows in place of <see cref="Window"/>; a visit starts in any one.</summary>
    public IReadOnlyList<Window>? Windows { get; init; }

    /// <summary>The most minutes between its earliest and latest start; null follows the policy.</summary>
    public double? Steady { get; init; }

    /// <summary>
    /// 1 to 9. No visit is missed to make room for any number of lower ones. Null follows the patient.
    /// </summary>
    public int? Priority { get; init; }

    /// <summary>A JSON object, as text, that the user's own programs keep here. It is guarded as names are.</summary>
    public string? Metadata { get; init; }

    /// <summary>The need that this one is linked to; null for one that has days of its own.</summary>
    internal int? Link => With ?? After;

    /// <summary>Its windows in order, with those that overlap joined; empty for any time.</summary>
    internal IReadOnlyList<Window> AllWindows => Windows is { Count: > 0 } ? Joined(Windows)
        : Window is { } only ? [only] : [];

    /// <summary>Its id, or the one that it is given when it is first stored at a place in the list.</summary>
    internal string KeyAt(int index) => Id ?? $"n{index + 1}";

    private static List<Window> Joined(IEnumerable<Window> windows)
    {
        List<Window> apart = [];
        foreach (Window window in windows.OrderBy(window => window.From))
        {
            if (apart is [.., var last] && window.From <= last.To)
            {
                apart[^1] = last with { To = Math.Max(last.To, window.To) };
            }
            else
            {
                apart.Add(window);
            }
        }

        return apart;
    }
}
