namespace Hhc.Planning.Live;

/// <summary>How long the last visits for one need of a patient took.</summary>
/// <param name="Patient">The patient's id.</param>
/// <param name="NeedId">The need's id.</param>
/// <param name="Usual">The median.</param>
/// <param name="Enough">What three in four stayed within.</param>
/// <param name="Visits">How many were timed.</param>
internal sealed record VisitLength(string Patient, string NeedId, double Usual, double Enough, int Visits);

/// <summary>
/// Learns the lengths of visits. Quantiles do that, so a check-out that was forgotten changes little.
/// </summary>
internal static class VisitLengths
{
    private const int FewestVisits = 5;
    private const int MostVisits = 20;

    /// <summary>A shorter visit is two check-ins that were sent together.</summary>
    private const double LeastMinutes = 1;

    public static IEnumerable<VisitLength> Of(IEnumerable<CompletedTour> tours) =>
        from stop in tours.OrderBy(tour => tour.Date).SelectMany(tour => tour.Stops)
        where stop is { Patient: not null, NeedId: not null, VisitMinutes: >= LeastMinutes }
        group stop.VisitMinutes!.Value by (stop.Patient, stop.NeedId) into timed
        let minutes = timed.TakeLast(MostVisits).Order().ToArray()
        where minutes.Length >= FewestVisits
        select new VisitLength(
            timed.Key.Patient, timed.Key.NeedId, Quantile(minutes, 0.5), Quantile(minutes, 0.75), minutes.Length);

    private static double Quantile(double[] sorted, double share) =>
        Math.Round(sorted[(int)Math.Ceiling(share * sorted.Length) - 1], 1);
}
