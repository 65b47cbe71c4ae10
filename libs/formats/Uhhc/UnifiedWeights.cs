using Hhc.Formats.Json;
using Hhc.Planning;

namespace Hhc.Formats.Uhhc;

/// <summary>An instance's weights, in minutes of travel. A term that it leaves out weighs nothing.</summary>
/// <param name="Costs">Those that the policy has.</param>
/// <param name="Optional">Of an optional patient who is left out.</param>
internal sealed record UnifiedWeights(Costs Costs, double Optional)
{
    /// <summary>Stands for the weight of travel where that is nothing, so that travel only decides ties.</summary>
    private const double LeastTravel = 0.01;

    public static UnifiedWeights Read(JsonFields fields)
    {
        double Weight(string key)
        {
            JsonField? field = fields.Optional(key);
            if (field?.Number() < 0)
            {
                field.Fail("Must not be negative.");
            }

            return field?.Number() ?? 0;
        }

        double travel = Math.Max(LeastTravel, Weight("travel_time"));
        var costs = new Costs
        {
            Lateness = Weight("total_tardiness") / travel,
            MaxLateness = Weight("highest_tardiness") / travel,
            Waiting = Weight("total_waiting_time") / travel,
            LateReturn = Weight("total_extra_time") / travel,
            MaxIdle = Weight("max_idle_time") / travel,
            Unpreferred = Weight("caregiver_preferences") / travel,
            MissedBreak = Weight("missed_lunch_break") / travel,
        };
        return new UnifiedWeights(costs, Weight("optional_patients") / travel);
    }
}
