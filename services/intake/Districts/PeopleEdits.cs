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

        List<string> pinned =
            [.. district.State.Problem.Patients.Where(patient => patient.Operator == id).Select(one => Quote(one.Id))];
        return pinned.Count == 0 ? [new OperatorRemoved(id)] : throw new Refusal(409, "id", $"Operator {Quote(id)} has "
            + $"{Count(pinned.Count, "pinned patient")} ({string.Join(", ", pinned.Take(PinsNamed))}). "
            + "Change or remove their \"operator\" first.");
    }

    /// <summary>Whether there is room is the assigner's to find; what could never be is refused here.</summary>
    public static PatientMoved Move(District district, Patient patient, string to, IReadOnlyList<Weekday> days)
    {
        Problem problem = district.State.Problem;
        Operator op = district.FindOperator(to) ?? throw new Refusal(400, "operator",
            $"No operator has the id {Quote(to)}.{Spelling.Hint(to, problem.Operators.Select(one => one.Id))}");
        if (patient.Operator is { } pin && pin != to)
        {
            throw new Refusal(
                409, "operator", $"The patient is pinned to {Quote(pin)}. Change or remove the pin first.");
        }

        if (op.Skill < patient.HighestSkill)
        {
            throw new Refusal(409, "operator",
                $"The patient needs level {patient.HighestSkill}, and {Quote(to)} holds level {op.Skill}.");
        }

        if (days.Except(problem.WorkingDays(op)).ToList() is [var day, ..])
        {
            throw new Refusal(400, "days", $"Operator {Quote(to)} does not work on {day}.");
        }

        return new PatientMoved(patient.Id, to, [.. days.Distinct().Order().Select(one => one.ToString())]);
    }
}
