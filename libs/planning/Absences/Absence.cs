using Hhc.Planning.Validation;

namespace Hhc.Planning;

/// <summary>
/// Some dates on which an operator is off work, or a patient is not at home. The standing week ignores it;
/// <see cref="CoverPlanner"/> plans each of those dates. An operator's night shift belongs to the date on which it
/// begins. A patient is away by the clock, so Monday's visit at 26:00 falls in an absence on Tuesday.
/// </summary>
public sealed record Absence
{
    /// <summary>The id of the operator who is away; null where a patient is.</summary>
    public string? Operator { get; init; }

    /// <summary>The id of the patient who is away; null where an operator is.</summary>
    public string? Patient { get; init; }

    /// <summary>The first date, local to the district.</summary>
    public required DateOnly From { get; init; }

    /// <summary>The last date; null for the first alone.</summary>
    public DateOnly? To { get; init; }

    /// <summary>When it begins on the first date, in minutes after midnight; null for the start of the day.</summary>
    public double? Leaves { get; init; }

    /// <summary>When it ends on the last date, in minutes after midnight; null for the end of the day.</summary>
    public double? Returns { get; init; }

    internal DateOnly Last => To ?? From;

    /// <summary>What tells it from every other absence of a district.</summary>
    internal (string? Operator, string? Patient, DateOnly From) Key => (Operator, Patient, From);

    /// <summary>The part of a date that it takes, with infinite ends for whole days; null for none.</summary>
    internal Window? On(DateOnly date) => date < From || date > Last ? null : new Window(
        (date == From ? Leaves : null) ?? double.NegativeInfinity,
        (date == Last ? Returns : null) ?? double.PositiveInfinity);

    /// <summary>
    /// The whole of it, in minutes after the midnight that begins a date. Null if it is over by then, or begins
    /// beyond that date's latest clock time.
    /// </summary>
    internal Window? ByTheClock(DateOnly date)
    {
        const double Day = Limits.DayMinutes;
        double begins = ((From.DayNumber - date.DayNumber) * Day) + (Leaves ?? 0);
        double ends = ((Last.DayNumber - date.DayNumber) * Day) + (Returns ?? Day);

        // One that begins at 26:00 and states no end lasts until the midnight after that.
        ends = ends <= begins && Returns is null ? ends + Day : ends;
        return ends > 0 && begins < Limits.ClockMinutes ? new Window(begins, ends) : null;
    }
}
