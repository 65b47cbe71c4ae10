using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>The rules of one patient's week: who comes, and whether anyone does.</summary>
internal static class CareCheck
{
    /// <summary>Runs once the tours are walked. Returns the weekly visits of the patients who get none.</summary>
    public static int Run(Audit audit, IReadOnlyList<UnassignedPatient> unassigned)
    {
        NoteUnassigned(audit, unassigned);
        var patterns = new PatternCheck(audit.Problem);
        int unassignedVisits = 0;
        foreach (Patient patient in audit.Problem.Patients)
        {
            PatientRecord record = audit.Patients[patient.Id];
            bool visited = record.Visits.Count > 0;
            if (visited == record.IsListedUnassigned)
            {
                Break(audit, patient.Id, Rules.Coverage, visited
                    ? "is both visited and listed as unassigned."
                    : "is neither visited nor listed as unassigned.");
            }

            if (!visited)
            {
                unassignedVisits += patient.Visits;
                continue;
            }

            CheckOperators(audit, record);
            if (patterns.Fault(patient, record.Visits) is { } fault)
            {
                Break(audit, patient.Id, Rules.Pattern, fault);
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
                Break(audit, entry.Patient, Rules.Unknown, "is listed as unassigned, but is not in the problem.");
                continue;
            }

            if (record.IsListedUnassigned)
            {
                Break(audit, entry.Patient, Rules.Coverage, "is listed as unassigned more than once.");
            }

            record.IsListedUnassigned = true;
        }
    }

    private static void CheckOperators(Audit audit, PatientRecord record)
    {
        Patient patient = record.Patient;
        List<Operator> carers = Carers(record.Visits);
        bool independent = audit.Problem.Policy.Skills == SkillPolicy.Independent;
        int level = patient.HighestSkill;
        foreach (Operator op in carers)
        {
            if (independent ? op.Skill != level : op.Skill < level)
            {
                Break(audit, patient.Id, Rules.Skill, $"needs {(independent ? "exactly " : "")}level {level}, "
                    + $"but operator {Quote(op.Id)} holds level {op.Skill}.", op.Id);
            }

            if (patient.Operator is { } pin && pin != op.Id)
            {
                Break(audit, patient.Id, Rules.Pin, $"is pinned to operator {Quote(pin)}, "
                    + $"but is visited by {Quote(op.Id)}.", op.Id);
            }
        }

        if (carers.Count > 1)
        {
            CheckContinuity(audit, record, carers);
        }
    }

    private static void CheckContinuity(Audit audit, PatientRecord record, List<Operator> carers)
    {
        string id = record.Patient.Id;
        switch (audit.Problem.Policy.Continuity)
        {
            case Continuity.Full:
                Break(audit, id, Rules.Continuity, $"sees more than one operator: {Ids(carers)}.");
                break;
            case Continuity.Need:
                foreach (IGrouping<int, Visit> need in record.Visits.GroupBy(visit => visit.Need))
                {
                    if (Carers(need) is { Count: > 1 } several)
                    {
                        Break(audit, id, Rules.Continuity, $"sees more than one operator for need {need.Key}: "
                            + $"{Ids(several)}.");
                    }
                }

                break;
        }
    }

    private static List<Operator> Carers(IEnumerable<Visit> visits) =>
        [.. visits.Select(visit => visit.Operator).DistinctBy(op => op.Id)];

    private static string Ids(List<Operator> operators) => string.Join(", ", operators.Select(op => Quote(op.Id)));

    private static void Break(Audit audit, string patient, string rule, string what, string? op = null) =>
        audit.BrokenRules.Add(
            new BrokenRule(rule, $"Patient {Quote(patient)} {what}") { Patient = patient, Operator = op });
}
