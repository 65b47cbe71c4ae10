using System.Globalization;
using Hhc.Planning.Validation;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.History;

/// <summary>A completed tour as it counts now.</summary>
/// <param name="Odd">The estimator has set it aside.</param>
/// <param name="Reason">Why, for people.</param>
internal sealed record ListedTour(
    string Id,
    string Operator,
    DateOnly? Date,
    IReadOnlyList<VisitedStop> Stops,
    double? TravelMinutes,
    bool Odd,
    string? Reason = null);

/// <param name="Next">The <c>after</c> of the next page; absent on the last.</param>
internal sealed record TourPage(IReadOnlyList<ListedTour> Tours, string? Next = null);

/// <summary>Which tours to list. What is null does not narrow the list.</summary>
internal sealed record TourFilter(
    string? Id = null, string? Operator = null, DateOnly? From = null, DateOnly? To = null, bool? Odd = null);

/// <summary>Lists a district's completed tours, the last reported first.</summary>
internal sealed class TourList(TourLog log)
{
    public async Task<TourPage> PageAsync(
        DistrictView view, TourFilter filter, string? after, int most, CancellationToken cancel)
    {
        Dictionary<string, string> odd = (view.Learning?.Odd ?? []).ToDictionary(one => one.Id, one => one.Reason);
        HashSet<string>? only = filter.Id is { } id ? [id] : filter.Odd == true ? [.. odd.Keys] : null;

        // What the estimator said of a tour does not hold for a correction that it has not seen.
        string? ReasonOf(TourPlace place, CompletedTour tour) =>
            place.Batch <= view.Learning?.Batch ? odd.GetValueOrDefault(tour.Id) : null;
        List<(TourPlace Place, CompletedTour Tour)> found = await log.CurrentAsync(view.Id, Parse(after), only, cancel)
            .Where(one => (filter.Operator ?? one.Tour.Operator) == one.Tour.Operator
                && (filter.From is null || one.Tour.Date >= filter.From)
                && (filter.To is null || one.Tour.Date <= filter.To)
                && (filter.Odd is null || filter.Odd == ReasonOf(one.Place, one.Tour) is not null))
            .Take(most + 1)
            .ToListAsync(cancel);
        return new TourPage(
            [.. found.Take(most).Select(one => Listed(one.Tour, ReasonOf(one.Place, one.Tour)))],
            found.Count > most ? $"{found[most - 1].Place.Batch}-{found[most - 1].Place.Index}" : null);
    }

    private static ListedTour Listed(CompletedTour tour, string? reason) =>
        new(tour.Id, tour.Operator, tour.Date, tour.Stops, tour.TravelMinutes, reason is not null, reason);

    private static TourPlace? Parse(string? after) =>
        after is null ? null
        : after.Split('-') is [var first, var second]
            && long.TryParse(first, NumberStyles.None, CultureInfo.InvariantCulture, out long batch)
            && int.TryParse(second, NumberStyles.None, CultureInfo.InvariantCulture, out int index)
            ? new TourPlace(batch, index)
        : throw new Refusal(400, "after", $"Must be the \"next\" of a page, but is {Wording.Quote(after)}.");
}
