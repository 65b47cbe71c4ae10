namespace Hhc.Exchange.Fhir;

/// <summary>What an order says that only a dated district can use. Null stands for what it does not mention.</summary>
/// <param name="Written">When it begins if it has a length and no first date, and its needs have none either.</param>
internal sealed record OrderDates(DateOnly Written)
{
    /// <summary>Its first and last date, either of which may be open.</summary>
    public (DateOnly? Starts, DateOnly? Ends)? Bounds { get; init; }

    /// <summary>The most days that it lasts from its first.</summary>
    public int? Days { get; init; }

    /// <summary>For single visits, the date of each of the order's times.</summary>
    public IReadOnlyList<DateOnly>? Events { get; init; }

    public int? EveryWeeks { get; init; }

    public bool? Once { get; init; }

    public int? Priority { get; init; }

    public DateOnly? Starts => Events?.Min() ?? Bounds?.Starts;

    /// <summary>The need for one of the order's times, with these dates.</summary>
    public Need On(Need need, int time)
    {
        (DateOnly? starts, DateOnly? ends) = Events is not null ? (Events[time], Events[time])
            : Bounds ?? (need.Starts, need.Ends);
        if (Days is { } days)
        {
            starts ??= need.Starts ?? Written;
            ends = new[] { Bounds?.Ends, starts.Value.AddDays(days - 1) }.Min();
        }

        bool once = Once ?? need.Once;
        return need with
        {
            Starts = starts,
            Ends = ends,
            FirstBy = need.FirstBy < starts ? null : need.FirstBy,
            EveryWeeks = once ? 1 : EveryWeeks ?? need.EveryWeeks,
            Once = once,
            Priority = need.Link is not null ? null : Priority is null ? need.Priority : Priority > 1 ? Priority : null,
        };
    }
}
