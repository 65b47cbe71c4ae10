using Hhc.Exchange.Exports;

namespace Hhc.Exchange.History;

/// <summary>A tour cannot have been driven on a date that is yet to come.</summary>
/// <param name="zone">Where it is not known, any zone's today passes.</param>
/// <param name="clock">Is read once.</param>
internal sealed class FutureTours(string? zone, TimeProvider clock)
{
    private const int MostNamed = 20;

    /// <summary>The zone whose date changes first is this many hours ahead of UTC.</summary>
    private const int EarliestZone = 14;

    private readonly DateOnly today = zone is not null && TimeZones.Fault(zone) is null
        ? clock.TodayIn(zone)
        : DateOnly.FromDateTime(clock.GetUtcNow().UtcDateTime.AddHours(EarliestZone));

    public bool Includes(CompletedTour tour) => tour.Date > today;

    /// <summary>One for each of the first few; the last counts the rest.</summary>
    public string[] Faults(IEnumerable<CompletedTour> tours)
    {
        CompletedTour[] ahead = [.. tours.Where(Includes)];
        string Others(int index) => index == MostNamed - 1 && ahead.Length > MostNamed
            ? $", like {Number(ahead.Length - MostNamed)} more after it"
            : "";
        return
        [
            .. ahead.Take(MostNamed).Select((tour, index) => $"Tour {Quote(tour.Id)} is dated {tour.Date:O}, which is "
                + $"in the future{Others(index)}. Give the day it was driven."),
        ];
    }
}
