using Hhc.Planning.Estimation;
using Hhc.Planning.Estimation.Geography;

namespace Hhc.Planning.Thesis;

/// <summary>
/// The thesis's AV (3.1): each visit costs the mean time to reach its patient from all the others, weighted by their
/// visits. The center counts as an origin of one visit, so that a lone patient has a value.
/// </summary>
internal sealed class AverageValue(Atlas atlas) : ITravelEstimator
{
    private readonly Call[] everyone = [.. atlas.Patients];
    private readonly Dictionary<Spot, double> means = [];

    public Atlas Atlas => atlas;

    public static double MeanTimeTo(Atlas atlas, Spot target, Spot home, ReadOnlySpan<Call> origins)
    {
        (double minutes, double weight) = (atlas.Minutes(home, target, home.Mode), 1);
        foreach (Call origin in origins)
        {
            if (origin.Spot != target)
            {
                minutes += origin.Spot.Visits * atlas.Minutes(origin.Spot, target, home.Mode);
                weight += origin.Spot.Visits;
            }
        }

        return minutes / weight;
    }

    public double Minutes(string operatorId, Weekday? day, ReadOnlySpan<Call> calls, ReadOnlySpan<Call> caseload)
    {
        double minutes = 0;
        foreach (Call call in calls)
        {
            if (!means.TryGetValue(call.Spot, out double mean))
            {
                means[call.Spot] = mean = MeanTimeTo(atlas, call.Spot, atlas.Center, everyone);
            }

            minutes += mean;
        }

        return minutes;
    }
}
