namespace Hhc.Planning.Checking;

/// <summary>The rules of one patient's week: whether anyone comes, who, and when.</summary>
internal static class CareCheck
{
    /// <summary>Runs once the tours are walked. Returns how many visits are due and not made.</summary>
    public static int Run(Audit audit, Plan plan)
    {
        NoteUnassigned(audit, plan.Unassigned);
        MissedCheck.Note(audit, plan.Missed);
        bool whole = audit.Problem.Policy.Serve == ServePolicy.Patient;
        var patterns = new PatternCheck(audit.Problem);
        int unassignedVisits = 0;
        foreach (Patient patient in audit.Problem.Patients)
        {
            PatientRecord record = audit.Patients[patient.Id];
            bool visited = record.Visits.Count > 0;
            if (visited == record.IsListedUnassigned)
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

            CarerCheck.Run(audit, record);
            SameDayCheck.Run(audit, record);
            NightCheck.Run(audit, record);
            if ((whole || MissedCheck.Run(audit, record)) && patterns.Fault(record) is { } fault)
            {
                audit.Report(patient.Id, Rules.Pattern, fault);
            }
        }

        return unassignedVisits;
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
