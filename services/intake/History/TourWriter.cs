using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.History;

/// <summary>The answer to completed tours, once they are durable.</summary>
/// <param name="Added">How many had new ids.</param>
/// <param name="Repeated">How many were known, and so left out.</param>
internal sealed record ToursAccepted(long Revision, int Added, int Repeated);

/// <summary>The one way to add to a district's history.</summary>
internal sealed class TourWriter(DistrictReader reader, DistrictWriter writer, TourLog log)
{
    public async Task<ToursAccepted> WriteAsync(
        string id, Caller caller, IReadOnlyList<CompletedTour> tours, CancellationToken cancel)
    {
        await reader.RequireAsync(id, cancel);
        (int added, HistorySpan history) = await log.AddAsync(id, tours, cancel);

        // Not cancelled with the request: the batch is stored, and the change log has to tell of it.
        long revision =
            await writer.WriteAsync(id, caller, district => Grown(district.State.History, history), default);
        await log.TrimAsync(id, history, cancel);
        return new ToursAccepted(revision, added, tours.Count - added);
    }

    /// <summary>One edit for each batch that the change log has not told of, so that each is published.</summary>
    private static IEnumerable<Edit> Grown(HistorySpan logged, HistorySpan stored)
    {
        for (long batch = Math.Max(logged.Last + 1, stored.First); batch <= stored.Last; batch++)
        {
            yield return new HistoryChanged(logged with { First = Math.Max(logged.First, stored.First), Last = batch });
        }
    }
}
