namespace Hhc.Planning.Checking;

/// <summary>The rules of each patient's care: whether anyone comes, who, and when.</summary>
internal static class CareCheck
{
    /// <summary>Runs once the tours are walked. Returns how many visits are due and not made.</summary>
    public static int Run(Audit audit, Plan plan)
    {
        NoteUnassigned(audit, plan.Unassigned);
        MissedCheck.Note(audit, plan.Missed);
        bool whole = !audit.IsDated && audit.Problem.Policy.Serve == ServePolicy.Patient;
        var patterns = new PatternCheck(audit.Problem);
        DatedCareCheck? dates = audit.IsDated ? new DatedCareCheck(audit) : null;
        dates?.Note(plan);
        int unassignedVisits = 0;
        foreach (Patient patient in audit.Problem.Patients)
        {
            // On dates a patient may be due nothing, and the missed visits say all that is lacking.
            PatientRecord record = audit.Patients[patient.Id];
            bool visited = record.Visits.Count > 0;
            if (visited == record.IsListedUnassigned && (visited || !audit.IsDated))
            {
                audit.Report(patient.Id, Rules.Coverage, visited
                    ? "is both visited and listed as unassigned."
                    : "is neither visited nor listed as unassigned.");
            }

            unassignedVisits += whole && visited ? 0 : Math.Max(0, patient.Visits - record.Visits.Count);
            if (whole && !visited)
            {
                continue;
            }

            DatedCareCheck.HoldLinked(record);
            CarerCheck.Run(audit, record);
            SameDayCheck.Run(audit, record);
            TimesCheck.Run(audit, record);
            if (dates is not null)
            {
                dates.Run(record);
            }
            else if ((whole || MissedCheck.Run(audit, record)) && patterns.Fault(record) is { } fault)
            {
                audit.Report(patient.Id, Rules.Pattern, fault);
            }
        }

        return audit.IsDated ? plan.Missed.Count : unassignedVisits;
    }

    private static void NoteUnassigned(Audit audit, IReadOnlyList<UnassignedPatient> unassigned)
    {
        foreach (UnassignedPatient entry in unassigned)
        {
            if (!audit.Patients.TryGetValue(entry.Patient, out PatientRecord? record))
            {
                audit.Report(entry.Patient, Rules.Unknown, "is listed as unassigned, but is not in the problem.");
                continue;
            }

            if (record.IsListedUnassigned)
            {
                audit.Report(entry.Patient, Rules.Coverage, "is listed as unassigned more than once.");
            }

            record.IsListedUnassigned = true;
        }
    }
}
