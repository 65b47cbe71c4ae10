using Hhc.Planning.Validation;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Absences;

/// <summary>What a problem's absences must satisfy.</summary>
internal static class AbsenceRules
{
    public const int Most = 50_000;

    public static void Check(Problem problem, FaultList faults)
    {
        if (problem.Absences is not { Count: > 0 } absences
            || !faults.AtMost("absences", absences.Count, Most, "absence"))
        {
            return;
        }

        HashSet<string> operators = [.. problem.Operators.Select(op => op?.Id).OfType<string>()];
        HashSet<string> patients = [.. problem.Patients.Select(patient => patient?.Id).OfType<string>()];
        HashSet<(string?, string?, DateOnly)> seen = [];
        foreach ((int index, Absence absence) in absences.Index())
        {
            string path = $"absences[{index}]";
            if (!faults.Present(path, absence))
            {
                continue;
            }

            (string kind, string? id, HashSet<string> ids) = absence.Operator is null
                ? ("patient", absence.Patient, patients)
                : ("operator", absence.Operator, operators);
            if ((absence.Operator is null) == (absence.Patient is null))
            {
                faults.Add(path, "Must name either an \"operator\" or a \"patient\".");
            }
            else if (!ids.Contains(id!))
            {
                faults.Add(path, kind, $"No {kind} has the id {Quote(id!)}.{faults.Hint(id!, ids)}");
            }
            else if (!seen.Add(absence.Key))
            {
                faults.Add(path, "from", $"Another absence of {Quote(id!)} begins on this date. Join the two.");
            }

            CheckSpan(path, absence, faults);
        }
    }

    public static void CheckSpan(string path, Absence absence, FaultList faults)
    {
        CalendarRules.CheckYear(path, "from", absence.From, faults);
        CalendarRules.CheckYear(path, "to", absence.To, faults);
        faults.Between(path, "leaves", absence.Leaves ?? 0, 0, Limits.ClockMinutes);
        faults.Between(path, "returns", absence.Returns ?? 0, 0, Limits.ClockMinutes);
        if (absence.Last < absence.From)
        {
            faults.Add(path, "to", $"Ends on {absence.Last:O}, before it begins on {absence.From:O}.");
        }
        else if (absence.Last == absence.From && absence is { Leaves: { } leaves, Returns: { } returns }
            && returns <= leaves)
        {
            faults.Add(path, "returns", $"Must be after {Clock(leaves)}, when it begins, or on a later date.");
        }
    }
}
