namespace Hhc.Planning;

/// <summary>Some dates, or a standing week that repeats: every tour, and everyone who could not be served.</summary>
public sealed record Plan
{
    /// <summary>How it was made; null in a hand-made plan.</summary>
    public PlanMethod? Method { get; init; }

    /// <summary>Its figures; null in a hand-made plan that states none.</summary>
    public PlanSummary? Summary { get; init; }

    /// <summary>What the exact solver or a lower bound has proven; null where neither was asked for.</summary>
    public Proof? Proof { get; init; }

    /// <summary>Makes this the plan of one date, and says how it differs from the week; null for the week.</summary>
    public Cover? Cover { get; init; }

    /// <summary>The dates of a dated plan; else null.</summary>
    public Horizon? Horizon { get; init; }

    /// <summary>
    /// The district's local time when it was made. What began before then is a fact. Null for a plan with no past.
    /// </summary>
    public DateTime? Now { get; init; }

    /// <summary>One for each shift with a visit.</summary>
    public required IReadOnlyList<Tour> Tours { get; init; }

    /// <summary>The patients who get no visit, each with the reason.</summary>
    public IReadOnlyList<UnassignedPatient> Unassigned { get; init; } = [];

    /// <summary>
    /// Every visit that is due and not made. Empty in a standing week whose patients are served whole or not at all.
    /// </summary>
    public IReadOnlyList<MissedVisit> Missed { get; init; } = [];

    /// <summary>The visits that a person has cancelled. No replan brings them back.</summary>
    public IReadOnlyList<OrderedVisit> Cancelled { get; init; } = [];

    /// <summary>
    /// The last visit before the horizon of each need whose dates depend on it, such as a fortnightly one.
    /// </summary>
    public IReadOnlyList<OrderedVisit> Earlier { get; init; } = [];

    /// <summary>What differs from the plan that this one was built around; null where there was none.</summary>
    public IReadOnlyList<PlanChange>? Changes { get; init; }

    /// <summary>Things to look at that did not stop the planning.</summary>
    public IReadOnlyList<string> Warnings { get; init; } = [];
}

/// <summary>How a plan was made.</summary>
public sealed record PlanMethod
{
    /// <summary>The thesis's model, I to V.</summary>
    public string Model { get; init; } = "IV";

    /// <summary>The estimator of travel that the first stage used.</summary>
    public string Estimator { get; init; } = "hybrid";

    /// <summary>The solver.</summary>
    public string Solver { get; init; } = "search";

    /// <summary>The seed of the random choices.</summary>
    public int Seed { get; init; } = 1;

    /// <summary>How many search steps were made.</summary>
    public long? Steps { get; init; }
}
