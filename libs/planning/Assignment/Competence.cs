using Hhc.Planning.Search;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Assignment;

/// <summary>Why nobody at all may serve a patient: the level, the qualifications, a pin or a refusal.</summary>
internal static class Competence
{
    public static (string Reason, string Detail) Lacking(Week week, Patient patient)
    {
        Operator[] skilled =
        [
            .. week.Problem.Operators.Where((op, index) =>
                week.Operators[index].Holds(patient.HighestSkill) && (patient.Operator ?? op.Id) == op.Id),
        ];
        if (skilled.Length == 0)
        {
            return (UnassignedReasons.NoSkill, LevelDetail(week, patient));
        }

        string[] asked = Bars.AskedBy(patient.Needs);
        string[] qualified = [.. skilled.Where(op => Bars.IsQualified(op, asked)).Select(op => op.Id)];
        return qualified.Length == 0
            ? (UnassignedReasons.NoSkill, QualificationDetail(patient, asked))
            : (UnassignedReasons.Refused, $"Refuses {List(qualified)}, and nobody else may give this care. "
                + "Add an operator who may, or lift a refusal.");
    }

    private static string LevelDetail(Week week, Patient patient)
    {
        int level = patient.HighestSkill;
        if (patient.Operator is { } pin && week.OperatorIndex.TryGetValue(pin, out int pinned))
        {
            return $"Needs level {level}, and is pinned to {Quote(pin)}, who holds level "
                + $"{week.Operators[pinned].Skill}. Change or remove the pin.";
        }

        return week.Problem.Policy.Skills == SkillPolicy.Independent
            ? $"Needs level {level}; skills are independent, and nobody on staff holds exactly that level. "
                + "Add an operator who does, or make skills hierarchical."
            : $"Needs level {level}; the highest on staff is {week.Operators.Max(op => op.Skill)}. "
                + $"Add an operator of level {level}.";
    }

    private static string QualificationDetail(Patient patient, string[] asked) => patient.Operator is { } pin
        ? $"Needs an operator qualified in {List(asked)}, and is pinned to {Quote(pin)}, who is not. "
            + "Change or remove the pin."
        : $"Needs an operator of level {patient.HighestSkill} who is qualified in {List(asked)}, and there is none. "
            + "Add one, or record the qualification of one who has it.";

    private static string List(string[] names) =>
        string.Join(", ", names.Take(5).Select(Quote)) + (names.Length > 5 ? $" and {names.Length - 5} more" : "");
}
