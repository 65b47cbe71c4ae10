namespace Hhc.Services.Intake.History;

/// <summary>One entry of a batch. Of the entries that share an id, the last one holds.</summary>
internal sealed record LoggedTour
{
    public const string Corrected = "corrected";
    public const string Withdrawn = "withdrawn";

    public required string Id { get; init; }

    /// <summary>Empty once the tour has been erased.</summary>
    public string Operator { get; init; } = "";

    public DateOnly? Date { get; init; }

    public IReadOnlyList<VisitedStop> Stops { get; init; } = [];

    public double? TravelMinutes { get; init; }

    /// <summary>
    /// What this does to an earlier entry; null where there is none. A withdrawal holds what it withdrew, so that the
    /// same report can be known if it is sent again.
    /// </summary>
    public string? Change { get; init; }

    public static LoggedTour Of(CompletedTour tour) => new()
    {
        Id = tour.Id,
        Operator = tour.Operator,
        Date = tour.Date,
        Stops = tour.Stops,
        TravelMinutes = tour.TravelMinutes,
    };

    public bool IsErased() => this is { Operator: "", Stops: [], TravelMinutes: null };

    public bool Counts() => !IsErased() && Change != Withdrawn;

    public LoggedTour Erased() => new() { Id = Id, Change = Change };

    public bool SaysTheSameAs(LoggedTour other) =>
        (Operator, Date, TravelMinutes) == (other.Operator, other.Date, other.TravelMinutes)
        && Stops.SequenceEqual(other.Stops);

    public CompletedTour ToTour() =>
        new() { Id = Id, Operator = Operator, Date = Date, Stops = Stops, TravelMinutes = TravelMinutes };
}
