using Hhc.Planning.Patterns;
using Hhc.Planning.Search;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Assignment;

/// <summary>Says why a finished plan leaves patients out, and what would let each one in.</summary>
internal sealed class Shortfall(Schedule schedule)
{
    private readonly Region region = schedule.Region;

    public static IReadOnlyList<UnassignedPatient> Explain(Draft draft)
    {
        Week week = draft.Week;
        int[] operatorOf = draft.OperatorOfPatients();
        int[] left = [.. Enumerable.Range(0, operatorOf.Length).Where(each => operatorOf[each] == PatientTerms.Nobody)];
        if (left.Length == 0)
        {
            return [];
        }

        var obstacles = new Obstacles(week);
        using var region = new Region(draft, Part.Whole(draft));
        var shortfall = new Shortfall(new Schedule(region, draft, new Prices(week, Objective.Travel)));
        return [.. left.Select(patient => obstacles.Find(patient) ?? shortfall.Of(region.NodeOf(patient)))];
    }

    /// <summary>
    /// For a patient who could be served alone: finds the operator and days that lack the fewest minutes.
    /// </summary>
    private UnassignedPatient Of(int patient)
    {
        PatientTerms terms = region.Patients[patient];
        (long Lack, int Operator, Pattern Pattern) closest = (long.MaxValue, 0, default);
        long[] lacks = new long[8 * Pattern.MostNeeds];
        for (int op = 0; op < region.Operators.Length && closest.Lack > 0; op++)
        {
            if (!region.Operators[op].MayServe(terms))
            {
                continue;
            }

            Array.Fill(lacks, -1);
            foreach (Pattern pattern in terms.Patterns.Where(each => each.FallsWithin(region.Operators[op].DayBits)))
            {
                long worst = 0;
                foreach (int slot in pattern)
                {
                    lacks[slot] = lacks[slot] >= 0 ? lacks[slot] : Lack(patient, op, slot, closest.Lack);
                    worst = Math.Max(worst, lacks[slot]);
                }

                closest = worst < closest.Lack ? (worst, op, pattern) : closest;
            }
        }

        return Worded(patient, closest.Lack, closest.Operator, closest.Pattern);
    }

    private UnassignedPatient Worded(int patient, long lack, int op, Pattern pattern)
    {
        Problem problem = region.Week.Problem;
        string id = problem.Patients[region.WeekIndexOf[patient]].Id;
        string carer = Wording.Quote(problem.Operators[region.Operators[op].Index].Id);
        string days = string.Join(", ", pattern.Days);
        string margin = region.Week.IsCorrected ? " Days are measured as history expects them, with a margin." : "";
        if (lack > 0)
        {
            return new UnassignedPatient(id, UnassignedReasons.NoCapacity,
                $"Everyone who could serve this patient is full. {carer} comes closest, and would need up to "
                + $"{Math.Ceiling(Ticks.ToMinutes(lack))} minutes more on {days}. "
                + $"Lengthen those days, or add staff.{margin}");
        }

        return new UnassignedPatient(id, UnassignedReasons.Window, region.Patients[patient].HasWindow
            ? $"{carer} has room on {days}, but is busy with other visits during the window. Widen it, or add staff."
            : $"{carer} has room on {days}, but no gap between other patients' windows is long enough. Widen some.");
    }

    /// <summary>
    /// The ticks that a day lacks for one more visit, windows aside; only roughly where that is beyond a bound.
    /// </summary>
    private long Lack(int patient, int op, int slot, long bound)
    {
        WorkingTour tour = schedule.TourOf(op, Pattern.DayOf(slot));
        NeedTerms need = region.Patients[patient].Needs[Pattern.NeedOf(slot)];
        OperatorTerms terms = region.Operators[op];
        long shortened = terms.Capacity - terms.LongestDay;
        long least = need.Service + shortened - tour.Totals.Room;
        if (least >= bound)
        {
            return least;
        }

        long room = -Ticks.NoWay;
        for (int position = 0; position <= tour.Count; position++)
        {
            room = Math.Max(room, tour.RoomWith(patient, need, position));
        }

        return Math.Max(0, shortened - room);
    }
}
