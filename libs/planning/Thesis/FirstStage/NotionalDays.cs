using Hhc.Planning.Estimation;
using Hhc.Planning.Estimation.Geography;

namespace Hhc.Planning.Thesis;

/// <summary>
/// Estimates a caseload's week where no days have been chosen, as in model II. Estimators know only days, so the visits
/// are dealt from west to east into as few as will hold them. No pattern is looked at. An estimator that adds up
/// visits, as the average values do, gives the same total however they are dealt.
/// </summary>
internal static class NotionalDays
{
    /// <summary>The share of a day that care may fill, the rest being for travel.</summary>
    private const double CareShare = 0.8;

    public static (double Travel, double Service) Estimate(ITravelEstimator estimator, int op, List<int> caseload)
    {
        Atlas atlas = estimator.Atlas;
        Operator carer = atlas.Problem.Operators[op];
        List<Call>[] days = [.. atlas.Problem.WorkingDays(carer).Select(_ => new List<Call>())];
        double[] care = new double[days.Length];
        foreach (int patient in caseload.OrderBy(each => atlas.Patients[each].Spot.Position?.X))
        {
            int taken = 0;
            foreach (Need need in atlas.Problem.Patients[patient].Needs)
            {
                for (int visit = 0; visit < need.Visits; visit++)
                {
                    int day = DayFor(care, taken, (CareShare * carer.Capacity) - need.Minutes);
                    taken |= 1 << day;
                    care[day] += need.Minutes;
                    days[day].Add(atlas.Patients[patient] with { Level = need.Skill });
                }
            }
        }

        Call[] everyone = [.. caseload.Select(patient => atlas.Patients[patient])];
        return (days.Sum(calls => estimator.Minutes(carer.Id, null, [.. calls], everyone)), care.Sum());
    }

    /// <summary>Of the days not taken, the first with room, or else the emptiest.</summary>
    private static int DayFor(double[] care, int taken, double most)
    {
        int best = -1;
        for (int day = 0; day < care.Length; day++)
        {
            if ((taken & (1 << day)) == 0 && (best < 0 || (care[best] > most && care[day] < care[best])))
            {
                best = day;
            }
        }

        return best;
    }
}
