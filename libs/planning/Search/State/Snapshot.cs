using System.Numerics;
using System.Runtime.CompilerServices;

namespace Hhc.Planning.Search;

/// <summary>
/// Freezes a schedule into caseloads, making anew only those of operators who changed since the last time.
/// </summary>
internal sealed class Snapshot(Schedule schedule)
{
    private readonly Caseload[] caseloads = new Caseload[schedule.Region.Operators.Length];
    private readonly bool[] current = new bool[schedule.Region.Operators.Length];

    /// <summary>As of the last <see cref="Take"/>; null before the first.</summary>
    public Caseload[]? Caseloads { get; private set; }

    public static Caseload[] Of(Schedule schedule) => new Snapshot(schedule).Take();

    /// <summary>Must be called before any step is kept.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void NoteStep()
    {
        foreach ((int op, _, _) in schedule.ChangedOperators)
        {
            current[op] = false;
        }
    }

    /// <summary>Takes the schedule as it stands, even in a step that is then undone.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Caseload[] Take()
    {
        NoteStep();
        for (int op = 0; op < caseloads.Length; op++)
        {
            if (!current[op])
            {
                caseloads[op] = Of(schedule, op);
                current[op] = true;
            }
        }

        NoteStep();
        return Caseloads = caseloads;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Caseload Of(Schedule schedule, int op)
    {
        var tours = new Visit[Week.Days][];
        double travel = 0;
        long overload = 0;
        long lossSaved = 0;
        for (int day = 0; day < Week.Days; day++)
        {
            WorkingTour tour = schedule.TourOf(op, day);
            travel += tour.Totals.Travel;
            overload += tour.Totals.Overload;
            tours[day] = tour.Count == 0 ? [] : new Visit[tour.Count];
            for (int position = 0; position < tour.Count; position++)
            {
                int patient = tour.Visits[position].Node;
                tours[day][position] = new Visit(schedule.Region.WeekIndexOf[patient], tour.Visits[position].Need);
                if (BitOperations.TrailingZeroCount(schedule.PatternOf(patient).DayBits) == day)
                {
                    lossSaved += schedule.Region.Patients[patient].LossIfMissed - schedule.LossOf(patient);
                }
            }
        }

        return new Caseload(tours, travel, schedule.UtilizationOf(op), overload, lossSaved);
    }
}
