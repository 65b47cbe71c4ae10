using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

// What spans days: the hours that visits have chosen, each patient's verdict, and the operators' weeks.
internal sealed partial class Solution
{
    private readonly Pile<(int Visit, Hours Was)> savedHours = new();
    private readonly Pile<(int Patient, Verdict Was)> savedVerdicts = new();
    private readonly Hours[] hours;
    private readonly Verdict[] verdicts;

    /// <summary>For each operator and week, the work that may still be added; empty where no week is limited.</summary>
    private readonly long[] weekRooms;

    public Ledger Ledger { get; }

    /// <summary>When a visit may start. One that is taken out keeps its hours until others are chosen.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Hours HoursOf(NeedTerms need, int day) =>
        need.ChoosesOn(day) ? hours[need.VisitOn(day)] : new Hours(need.Opens, need.Due, need.Closes);

    /// <summary>Gives a visit that is not made the hours that it is to be added with.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Choose(NeedTerms need, int day, Hours chosen)
    {
        if (need.ChoosesOn(day))
        {
            savedHours.Add((need.VisitOn(day), hours[need.VisitOn(day)]));
            hours[need.VisitOn(day)] = chosen;
        }
    }

    /// <summary>The verdict on a patient with courses, as of the last <see cref="Review"/>.</summary>
    public Verdict VerdictOf(int patient) => verdicts[patient];

    /// <summary>
    /// Must follow every change to the visits of a patient with courses, before the sums are trusted.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Review(PatientTerms patient)
    {
        ref Verdict verdict = ref verdicts[patient.Index];
        savedVerdicts.Add((patient.Index, verdict));
        sums.Add(verdict, -1);
        verdict = Ledger.Judge(patient);
        sums.Add(verdict, 1);
    }

    /// <summary>Whether a patient lacks a visit that some plan might make.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Lacks(PatientTerms patient) => patient.HasCourses
        ? verdicts[patient.Index] is { Missed: > 0 } or { Skipped: > 0 }
        : cares[patient.Index].Visits < patient.Visits;

    /// <summary>The work that the week of a tour can still take; negative where it has too much.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long WeekRoomOf(WorkingTour tour) => tour.Week < 0 ? long.MaxValue : weekRooms[tour.Week];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CountWeek(WorkingTour tour, int sign)
    {
        ref long room = ref weekRooms[tour.Week];
        sums.Faults -= room < 0 ? 1 : 0;
        room -= sign * tour.Totals.LoadIn(tour.Shift);
        sums.Faults += room < 0 ? 1 : 0;
    }

    private void RollBackCourses(in Mark mark)
    {
        for (int index = savedHours.Count - 1; index >= mark.Hours; index--)
        {
            hours[savedHours[index].Visit] = savedHours[index].Was;
        }

        for (int index = savedVerdicts.Count - 1; index >= mark.Verdicts; index--)
        {
            verdicts[savedVerdicts[index].Patient] = savedVerdicts[index].Was;
        }
    }
}
