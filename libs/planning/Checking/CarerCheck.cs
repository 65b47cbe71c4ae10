using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>Who may come to a patient, and how many different operators may.</summary>
internal static class CarerCheck
{
    /// <summary>Stands for all needs that are not linked, which full continuity gives to one operator.</summary>
    private const int Unlinked = -1;

    public static void Run(Audit audit, PatientRecord record)
    {
        // Visits that ask the same of an operator break a rule once between them.
        HashSet<string> said = [];
        foreach (Visit visit in record.Visits.GroupBy(visit => visit.Operator.Id).SelectMany(own => own))
        {
            foreach ((string rule, string what) in Faults(audit, record.Patient, visit))
            {
                if (!visit.IsExemptFrom(rule) && said.Add(what))
                {
                    audit.Report(record.Patient.Id, rule, what, visit.Operator.Id, audit.IsDated ? visit.Day : null);
                }
            }
        }

        if (record.Visits.Exists(visit => visit.Operator.Id != record.Visits[0].Operator.Id))
        {
            CheckContinuity(audit, record);
            CheckCap(audit, record);
        }
    }

    private static IEnumerable<(string, string)> Faults(Audit audit, Patient patient, Visit visit)
    {
        (Policy policy, Operator op, Need need) = (audit.Problem.Policy, visit.Operator, patient.Needs[visit.Need]);
        if (patient.Refuses?.Contains(op.Id) == true)
        {
            yield return (Rules.Refusal, $"refuses operator {Quote(op.Id)}, who visits.");
        }

        bool independent = policy.Skills == SkillPolicy.Independent;
        int level = independent && need.Link is null ? patient.HighestSkill : need.Skill;
        if (independent ? op.Skill != level : op.Skill < level)
        {
            yield return (Rules.Skill, $"needs {(independent ? "exactly " : "")}level {level}, "
                + $"but operator {Quote(op.Id)} holds level {op.Skill}.");
        }

        foreach (string name in (need.Qualifications ?? []).Where(name => op.Qualifications?.Contains(name) != true))
        {
            yield return (Rules.Qualification, $"needs {Quote(name)}, which operator {Quote(op.Id)} does not hold.");
        }

        if (PinOf(audit, patient, need) is { } pin && pin.Id != op.Id && audit.Rota.AwayOn(pin, visit.Day) is [])
        {
            string part = need.Operator is null ? "" : $" for need {visit.Need}";
            yield return (Rules.Pin, $"is pinned to operator {Quote(pin.Id)}{part}, but is visited by {Quote(op.Id)}.");
        }
    }

    private static Operator? PinOf(Audit audit, Patient patient, Need need) =>
        (need.Operator ?? (need.Link is null ? patient.Operator : null)) is { } id
            ? audit.Operators[id].Operator
            : null;

    private static void CheckContinuity(Audit audit, PatientRecord record)
    {
        Patient patient = record.Patient;
        Continuity continuity = patient.Continuity ?? audit.Problem.Policy.Continuity;
        int PartOf(Visit visit) =>
            continuity == Continuity.Full && patient.Needs[visit.Need].Link is null ? Unlinked : visit.Need;

        foreach (IGrouping<int, Visit> part in
            continuity is Continuity.None or Continuity.Team ? [] : record.Visits.GroupBy(PartOf))
        {
            string need = part.Key == Unlinked ? "" : $" for need {part.Key}";
            if (Carers(part.Where(visit => !visit.IsHeld)) is { Count: > 1 } several
                && !(audit.IsDated && HasUsualOperator(audit, patient, [.. part])))
            {
                audit.Report(patient.Id, Rules.Continuity, audit.IsDated
                    ? $"has no usual operator{need}, who holds the highest level needed and comes whenever at work, "
                        + $"but sees {Ids(several)}."
                    : $"sees more than one operator{need}: {Ids(several)}.");
            }
        }
    }

    /// <summary>Others may come only on the dates when the usual operator is away or has no shift.</summary>
    private static bool HasUsualOperator(Audit audit, Patient patient, List<Visit> part)
    {
        List<Visit> free = part.FindAll(visit => !visit.IsHeld);
        int level = free.Max(visit => patient.Needs[visit.Need].Skill);
        return Carers(part).Union(part.Select(visit => PinOf(audit, patient, patient.Needs[visit.Need])))
            .Any(usual => usual?.Skill >= level && free.TrueForAll(visit => visit.Operator.Id == usual.Id
                || audit.Rota.ShiftsOf(usual, visit.Day) is [] || audit.Rota.AwayOn(usual, visit.Day) is not []));
    }

    private static void CheckCap(Audit audit, PatientRecord record)
    {
        if ((record.Patient.MaxOperators ?? audit.Problem.Policy.MaxOperators) is not { } most)
        {
            return;
        }

        foreach (IGrouping<DateOnly?, Visit> week in
            record.Visits.Where(visit => !visit.IsHeld).GroupBy(visit => visit.Day.Date?.Monday()))
        {
            if (Carers(week) is var carers && carers.Count > most)
            {
                string when = week.Key is null ? "" : $" in the week of {week.Key:O}";
                audit.Report(record.Patient.Id, Rules.Continuity,
                    $"sees {carers.Count} operators{when}, and may see at most {most}: {Ids(carers)}.",
                    null, week.Key is { } monday ? PlanDay.Of(monday) : null);
            }
        }
    }

    private static List<Operator> Carers(IEnumerable<Visit> visits) =>
        [.. visits.Select(visit => visit.Operator).DistinctBy(op => op.Id)];

    private static string Ids(List<Operator> operators) => string.Join(", ", operators.Select(op => Quote(op.Id)));
}
