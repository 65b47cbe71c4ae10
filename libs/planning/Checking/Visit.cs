namespace Hhc.Planning.Checking;

/// <summary>One stop, seen from the patient's side.</summary>
internal sealed record Visit(Operator Operator, PlanDay Day, Stop Stop)
{
    public int Need => Stop.Need;

    public double Start => Stop.Start;

    /// <summary>It began before now. It counts in every figure, but no rule judges it.</summary>
    public bool IsFact { get; init; }

    /// <summary>It is a fact, told or locked, so the rules that shape the planner's choices pass over it.</summary>
    public bool IsHeld { get; init; }

    /// <summary>The date on which it was due; null in a standing week.</summary>
    public DateOnly? Due => Day.Date is null ? null : Stop.Due ?? Day.Date;

    public bool IsExemptFrom(string rule) => IsFact || (Day.Date is not null && Stop.Overrides(rule));

    /// <summary>Whether it begins during one of these absences, or runs into one.</summary>
    public bool Clashes(Patient patient, IEnumerable<Window> absences) => absences.Any(away =>
        Start < away.To - Audit.Slack
        && (Start >= away.From || Start + patient.Needs[Need].Minutes > away.From + Audit.Slack));
}

/// <summary>The rules that a coordinator may override for a visit.</summary>
internal static class Forcing
{
    public static bool Allows(string rule) => rule is Rules.Window or Rules.Capacity or Rules.WeeklyCapacity
        or Rules.Shift or Rules.Rest or Rules.Break or Rules.Pin or Rules.Refusal or Rules.Pattern;

    public static bool Overrides(this Stop stop, string rule) =>
        stop is { Locked: true, Forced: { } forced } && Allows(rule) && forced.Contains(rule);

    public static bool Overrides(this Tour tour, string rule) =>
        tour.Date is not null && tour.Stops.Any(stop => stop.Overrides(rule));
}
