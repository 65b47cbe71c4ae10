using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>
/// Picks, for a patient who may see only so many operators, a team that can make all of a week's visits between them.
/// Giving each visit to whoever suits it best may use the cap up on those who work none of the other days.
/// </summary>
internal sealed class TeamPicker(Rota rota, Candidates candidates, Rng rng)
{
    private Pile open = new();
    private Pile taken = new();
    private Pile offered = new();

    /// <summary>A greedy cover with some chance in it. Returns whether the team is enough.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Pick(Care care, Pattern pattern, ref Pile team)
    {
        CareWeek week = rota.Care;
        (open.Count, team.Count) = (0, 0);
        foreach (Call call in care.Calls)
        {
            for (int days = week.DaysOf(call, pattern); days != 0; days &= days - 1)
            {
                open.Add(week.VisitOf(call, int.TrailingZeroCount(days)));
            }
        }

        while (open.Count > 0 && team.Count < care.MostOperators)
        {
            int visit = open[rng.Below(open.Count)];
            candidates.List(rota.CallOf(visit).Role, visit % week.Days, 1, ref offered);
            (int best, double most) = (PatientTerms.Nobody, 0);
            foreach (int op in offered.Items)
            {
                double worth = team.Has(op) ? 0 : Take(op, pattern) * (1 + rng.Unit());
                (best, most) = worth > most ? (op, worth) : (best, most);
            }

            if (best == PatientTerms.Nobody)
            {
                return false;
            }

            team.Add(best);
            Take(best, pattern);
            int kept = 0;
            foreach (int each in open.Items)
            {
                open.Items[kept] = each;
                kept += taken.Has(each) ? 0 : 1;
            }

            open.Count = kept;
        }

        return open.Count == 0;
    }

    /// <summary>Finds the open visits that one operator could make, and returns how many they are.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Take(int op, Pattern pattern)
    {
        taken.Count = 0;
        foreach (int visit in open.Items)
        {
            Call call = rota.CallOf(visit);
            int days = 1 << (visit % rota.Care.Days);
            for (int index = 0; index < call.Role.Calls.Count && !call.Role.Roves; index++)
            {
                days |= rota.Care.DaysOf(call.Role.Calls[index], pattern);
            }

            bool may = call.Role.Crew.Has[op] && (days & ~rota.OpenDays[op]) == 0;
            foreach (Link link in call.Links)
            {
                may &= link.Kind != LinkKind.Together || !taken.Has(visit + link.Offset);
            }

            if (may && FitsShift(op, call))
            {
                taken.Add(visit);
            }
        }

        return taken.Count;
    }

    private bool FitsShift(int op, Call call) => rota.Care.Week.Operators[op] is var terms
        && terms.Leaves <= call.Terms.Closes && call.Terms.Opens + call.Terms.Service <= terms.Returns;
}
