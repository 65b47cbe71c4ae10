using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>Who may come to a patient, and how many different operators may.</summary>
internal static class CarerCheck
{
    /// <summary>Stands for all needs that are not linked, which full continuity gives to one operator.</summary>
    private const int Unlinked = -1;

    public static void Run(Audit audit, PatientRecord record)
    {
        Patient patient = record.Patient;
        List<Visit> visits = record.Visits;
        List<Operator> carers = Carers(visits);
        foreach (Operator op in carers)
        {
            if (patient.Refuses?.Contains(op.Id) == true)
            {
                audit.Report(patient.Id, Rules.Refusal, $"refuses operator {Quote(op.Id)}, who visits.", op.Id);
            }

            // Needs that ask the same of an operator break a rule once between them.
            IEnumerable<(string Rule, string What)> faults = visits.Where(visit => visit.Operator.Id == op.Id)
                .Select(visit => visit.Need).Distinct()
                .SelectMany(need => Faults(audit.Problem.Policy, patient, need, op)).Distinct();
            foreach ((string rule, string what) in faults)
            {
                audit.Report(patient.Id, rule, what, op.Id);
            }
        }

        if (carers.Count > 1)
        {
            CheckContinuity(audit, record, carers);
        }
    }

    private static IEnumerable<(string, string)> Faults(Policy policy, Patient patient, int index, Operator op)
    {
        Need need = patient.Needs[index];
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

        if ((need.Operator ?? (need.Link is null ? patient.Operator : null)) is { } pin && pin != op.Id)
        {
            string part = need.Operator is null ? "" : $" for need {index}";
            yield return (Rules.Pin, $"is pinned to operator {Quote(pin)}{part}, but is visited by {Quote(op.Id)}.");
        }
    }

    private static void CheckContinuity(Audit audit, PatientRecord record, List<Operator> carers)
    {
        (Patient patient, Policy policy) = (record.Patient, audit.Problem.Policy);
        Continuity continuity = patient.Continuity ?? policy.Continuity;
        int PartOf(Visit visit) =>
            continuity == Continuity.Full && patient.Needs[visit.Need].Link is null ? Unlinked : visit.Need;

        foreach (IGrouping<int, Visit> part in continuity == Continuity.None ? [] : record.Visits.GroupBy(PartOf))
        {
            if (Carers(part) is { Count: > 1 } several)
            {
                string need = part.Key == Unlinked ? "" : $" for need {part.Key}";
                audit.Report(patient.Id, Rules.Continuity, $"sees more than one operator{need}: {Ids(several)}.");
            }
        }

        if ((patient.MaxOperators ?? policy.MaxOperators) is { } most && carers.Count > most)
        {
            audit.Report(patient.Id, Rules.Continuity, $"sees {carers.Count} operators, and may see at most {most}: "
                + $"{Ids(carers)}.");
        }
    }

    private static List<Operator> Carers(IEnumerable<Visit> visits) =>
        [.. visits.Select(visit => visit.Operator).DistinctBy(op => op.Id)];

    private static string Ids(List<Operator> operators) => string.Join(", ", operators.Select(op => Quote(op.Id)));
}
