using Hhc.Planning.Estimation;
using Hhc.Planning.Estimation.Geography;

namespace Hhc.Planning.Thesis;

/// <summary>The thesis's OSAV (3.3.1): <see cref="AverageValue"/> over the operator's own patients and base.</summary>
internal sealed class OperatorAverageValue(Atlas atlas) : ITravelEstimator
{
    public Atlas Atlas => atlas;

    public bool UsesCaseload => true;

    public double Minutes(string operatorId, Weekday? day, ReadOnlySpan<Call> calls, ReadOnlySpan<Call> caseload)
    {
        Spot home = atlas.BaseOf(operatorId);
        double minutes = 0;
        foreach (Call call in calls)
        {
            minutes += AverageValue.MeanTimeTo(atlas, call.Spot, home, caseload);
        }

        return minutes;
    }
}
