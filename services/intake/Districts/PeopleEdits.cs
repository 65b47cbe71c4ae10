using Hhc.Planning.Engine;
using Hhc.Planning.Validation;
using Hhc.Services.Intake.Api;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Services.Intake.Districts;

/// <summary>The edits that bring one person in a district to what is asked: none where they are so already.</summary>
internal static class PeopleEdits
{
    private const int PinsNamed = 20;

    public static Patient? FindPatient(this District district, string id) =>
        district.State.Problem.Patients.FirstOrDefault(patient => patient.Id == id);

    public static Operator? FindOperator(this District district, string id) =>
        district.State.Problem.Operators.FirstOrDefault(op => op.Id == id);

    public static IEnumerable<Edit> Put(Patient? known, Patient patient) =>
        known is null ? [new PatientAdmitted(Payload.Of(patient))]
        : Payload.AreSame(known, patient) ? []
        : [new PatientChanged(Payload.Of(patient))];

    public static IEnumerable<Edit> Put(Operator? known, Operator op) =>
        known is not null && Payload.AreSame(known, op) ? [] : [new OperatorChanged(Payload.Of(op))];

    public static IEnumerable<Edit> Discharge(District district, string id) =>
        district.FindPatient(id) is not null ? [new PatientDischarged(id)]
        : district.HasSeen(new PatientDischarged(id)) ? []
        : throw Refusal.Nobody("patient", id);

    public static IEnumerable<Edit> Remove(District district, string id)
    {
        if (district.FindOperator(id) is null)
        {
            return district.HasSeen(new OperatorRemoved(id)) ? [] : throw Refusal.Nobody("operator", id);
        }

        IReadOnlyList<Patient> patients = district.State.Problem.Patients;
        List<string> pinned =
        [
            .. patients.Where(one => one.Operator == id || one.Needs.Any(need => need.Operator == id))
                .Select(one => Quote(one.Id)),
        ];
        if (pinned.Count > 0)
        {
            throw new Refusal(ErrorType.InUse, "id",
                $"Operator {Quote(id)} has {Count(pinned.Count, "pinned patient")} "
                + $"({string.Join(", ", pinned.Take(PinsNamed))}). Change or remove their \"operator\" first.");
        }

        // A wish for or against someone who has left means nothing, and a problem may not name them.
        IReadOnlyList<string>? Without(IReadOnlyList<string>? ids) =>
            ids?.Where(other => other != id).ToList() is [_, ..] rest ? rest : null;
        return patients.Where(one => one.Prefers?.Contains(id) == true || one.Refuses?.Contains(id) == true)
            .SelectMany(one => Put(one, one with { Prefers = Without(one.Prefers), Refuses = Without(one.Refuses) }))
            .Append(new OperatorRemoved(id));
    }

    /// <summary>Whether there is room is the assigner's to find; what could never be is refused here.</summary>
    public static PatientMoved Move(District district, Patient patient, Move move)
    {
        (Problem problem, string to) = (district.State.Problem, move.Operator);
        IReadOnlyList<Weekday> days = move.Days ?? [];
        Operator op = district.FindOperator(to) ?? throw new Refusal(400, "operator",
            $"No operator has the id {Quote(to)}.{Spelling.Hint(to, problem.Operators.Select(one => one.Id))}");
        int[] part = CareParts.With(problem.Policy, patient, move.Need ?? 0)
            ?? throw new Refusal(400, "need", $"The patient has {Count(patient.Needs.Count, "need")}, counted from 0.");
        if (Obstacle(problem.Policy, patient, [.. part.Select(index => patient.Needs[index])], op) is { } obstacle)
        {
            throw new Refusal(ErrorType.BreaksRules, "operator", obstacle);
        }

        // On dates, and under continuity of need or none, others may come on the remaining days.
        bool comesOnAll = part.Length == patient.Needs.Count(need => need.Link is null) && part[0] == 0
            && problem.Policy.ContinuityOf(patient) != Continuity.None && problem.Horizon is null;
        if (days.Except(comesOnAll ? problem.WorkingDays(op) : problem.Days).ToList() is [var day, ..])
        {
            throw new Refusal(400, "days", $"Operator {Quote(to)} does not work on {day}.");
        }

        return new PatientMoved(patient.Id, to, [.. days.Distinct().Order().Select(one => one.ToString())])
        {
            Need = move.Need,
        };
    }

    /// <summary>Where patients may be served in part, an operator who can serve one of the needs will do.</summary>
    private static string? Obstacle(Policy policy, Patient patient, Need[] part, Operator op) =>
        CareParts.PinOf(patient, part) is { } pin && pin != op.Id
            ? $"The patient is pinned to {Quote(pin)}. Change or remove the pin first."
        : Lack(policy, patient, part, op) is { } lack
            && (policy.Serve == ServePolicy.Patient || part.All(need => Lack(policy, patient, [need], op) is not null))
            ? lack
        : patient.Refuses?.Contains(op.Id) == true ? $"The patient refuses {Quote(op.Id)}."
        : null;

    private static string? Lack(Policy policy, Patient patient, Need[] needs, Operator op) =>
        needs.Max(need => policy.LevelOf(patient, need)) is var level && op.Skill < level
            ? $"The patient needs level {level}, and {Quote(op.Id)} holds level {op.Skill}."
        : needs.SelectMany(need => need.Qualifications ?? []).Except(op.Qualifications ?? []).FirstOrDefault()
            is { } name
            ? $"The patient needs {Quote(name)}, which {Quote(op.Id)} does not hold."
        : null;
}
