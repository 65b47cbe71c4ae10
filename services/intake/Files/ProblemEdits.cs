using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.Files;

/// <summary>The edits that bring a district's people to those of another problem.</summary>
internal static class ProblemEdits
{
    public static List<Edit> Between(Problem before, Problem after, TimeProvider clock)
    {
        Dictionary<string, Operator> operators = before.Operators.ToDictionary(op => op.Id);
        Dictionary<string, Patient> patients = before.Patients.ToDictionary(patient => patient.Id);
        return
        [
            .. after.Operators.SelectMany(op =>
                operators.Remove(op.Id, out Operator? known) && known == op ? [] : PeopleEdits.Put(known, op)),
            .. after.Patients.SelectMany(one =>
                patients.Remove(one.Id, out Patient? known) && known == one ? [] : PeopleEdits.Put(known, one)),
            .. patients.Keys.Select(id => new PatientDischarged(id)),
            .. operators.Keys.Select(id => new OperatorRemoved(id)),
            .. NewAbsences(before, after, clock).Select(AbsenceEdits.Recorded),
        ];
    }

    /// <summary>A sheet may keep its old rows, which are passed over.</summary>
    public static IEnumerable<Absence> NewAbsences(Problem? before, Problem after, TimeProvider clock) =>
        (after.Absences ?? []).Except(before?.Absences ?? []).Where(one => !one.IsExpired(clock.GetUtcNow()));

    public static bool ChangesPeople(Edit edit) =>
        edit is PatientAdmitted or PatientChanged or PatientDischarged or OperatorChanged or OperatorRemoved;
}
