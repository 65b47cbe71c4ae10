namespace Hhc.Planning.Estimation;

/// <summary>A day to estimate. The order of its stops means nothing.</summary>
/// <param name="Operator">The operator's id.</param>
/// <param name="Day">Null for a usual day of that operator.</param>
/// <param name="Stops">The visits.</param>
internal sealed record TourQuery(string Operator, Weekday? Day, IReadOnlyList<VisitedStop> Stops)
{
    public static TourQuery Of(CompletedTour tour) => new(tour.Operator, WeekdayOf(tour.Date), tour.Stops);

    public static Weekday? WeekdayOf(DateOnly? date) =>
        date is { } day ? (Weekday)(((int)day.DayOfWeek + 6) % 7) : null;
}

/// <param name="Minutes">The expected minutes on the road.</param>
/// <param name="Deviation">The standard deviation of the real minutes around that.</param>
/// <param name="MapMinutes">A good tour by the problem's own travel times.</param>
/// <param name="Complete">False where a stop could not be placed, and a typical leg stood in for it.</param>
internal sealed record TourEstimate(double Minutes, double Deviation, double MapMinutes, bool Complete);
