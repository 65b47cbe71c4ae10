using Hhc.Planning;

namespace Hhc.Infra.Districts;

/// <summary>A district's absences, and the edits that change them.</summary>
internal static class AbsenceEdits
{
    /// <summary>An absence, like the plan of a date, is dropped once it is this many days past.</summary>
    public const int DaysKept = 30;

    /// <summary>An edit that is only previewed has no time yet, and so nothing has expired for it.</summary>
    public static bool IsExpired(this Absence absence, DateTimeOffset now) =>
        absence.Last.DayNumber + DaysKept < DateOnly.FromDateTime(now.UtcDateTime).DayNumber;

    public static Edit Recorded(Absence absence) => new AbsenceRecorded(absence.To, absence.Leaves, absence.Returns)
    {
        Operator = absence.Operator,
        Patient = absence.Patient,
        From = absence.From,
    };

    /// <summary>Those that are long past go whenever one is recorded or withdrawn, so they cannot pile up.</summary>
    public static Problem With(this Problem problem, AbsenceEdit edit)
    {
        var absence = new Absence { Operator = edit.Operator, Patient = edit.Patient, From = edit.From };
        Problem rest = problem.WithoutAbsences(other => other.Key == absence.Key || other.IsExpired(edit.At));
        return edit is not AbsenceRecorded(var to, var leaves, var returns) ? rest : rest with
        {
            Absences = [.. rest.Absences ?? [], absence with { To = to, Leaves = leaves, Returns = returns }],
        };
    }

    /// <summary>The same object where there is none to drop.</summary>
    public static Problem WithoutAbsences(this Problem problem, Func<Absence, bool> dropped) =>
        problem.Absences?.Any(dropped) != true ? problem
        : problem.Absences.Where(absence => !dropped(absence)).ToList() is { Count: > 0 } kept
            ? problem with { Absences = kept }
            : problem with { Absences = null };
}
