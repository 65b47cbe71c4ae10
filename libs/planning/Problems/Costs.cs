namespace Hhc.Planning;

/// <summary>What a plan pays beside travel. Every cost is in minutes of travel: 2 is as bad as driving 2.</summary>
public sealed record Costs
{
    /// <summary>For each minute by which a visit starts after its window.</summary>
    public double Lateness { get; init; } = 1;

    /// <summary>Once more for each minute of the week's largest lateness.</summary>
    public double MaxLateness { get; init; } = 1;

    /// <summary>For each minute over capacity of an operator who is allowed overtime.</summary>
    public double Overtime { get; init; } = 2;

    /// <summary>For each minute by which an operator who may do so returns after the shift has ended.</summary>
    public double LateReturn { get; init; } = 2;

    /// <summary>For a break that is needed and not taken; null where none may be missed.</summary>
    public double? MissedBreak { get; init; }

    /// <summary>For each minute of the emptiest shift's hours that is neither travel, care nor its break.</summary>
    public double MaxIdle { get; init; }

    /// <summary>For each visit to a patient who prefers other operators.</summary>
    public double Unpreferred { get; init; } = 30;

    /// <summary>For each minute spent waiting between visits. Even at 0, ties go to less waiting.</summary>
    public double Waiting { get; init; }

    /// <summary>For each operator beyond the first whom a patient sees: on dates, or with a team.</summary>
    public double NewFace { get; init; } = 120;

    /// <summary>For each weekday beyond its visits a week on which a need ever falls.</summary>
    public double NewDay { get; init; } = 30;

    /// <summary>
    /// For each minute of care by staff of level 1, 2 and so on; the last holds for higher levels. Null for nothing.
    /// </summary>
    public IReadOnlyList<double>? Levels { get; init; }

    /// <summary>The cost of this operator's making one visit, whenever it starts.</summary>
    internal double OfVisit(Operator op, Patient patient, Need need) =>
        (op.VisitCost ?? 0) + (OfMinuteOfCare(op) * need.Minutes) + (patient.WouldRatherNot(op.Id) ? Unpreferred : 0);

    internal double OfMinuteOfCare(Operator op) =>
        Levels is { Count: > 0 } && !op.IsExternal ? Levels[Math.Min(op.Skill, Levels.Count) - 1] : 0;
}
