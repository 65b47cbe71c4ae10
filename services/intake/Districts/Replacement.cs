using static Hhc.Planning.Validation.Wording;

namespace Hhc.Services.Intake.Districts;

/// <summary>The ids of those whom a district no longer has, and the absences of others that went too.</summary>
internal sealed record Removed(
    IReadOnlyList<string> Patients, IReadOnlyList<string> Operators, IReadOnlyList<Absence> Absences);

/// <summary>The answer to a whole district, once it is durable.</summary>
/// <param name="Removed">Null where it left nobody out.</param>
/// <param name="Warnings">The same in words.</param>
internal sealed record Replacement(long Revision, Removed? Removed = null, IReadOnlyList<string>? Warnings = null)
{
    private const int IdsInWords = 20;

    public static Replacement Of(long revision, Problem before, Problem after)
    {
        string[] patients = [.. before.Patients.Select(one => one.Id).Except(after.Patients.Select(one => one.Id))];
        string[] operators = [.. before.Operators.Select(one => one.Id).Except(after.Operators.Select(one => one.Id))];
        Absence[] absences =
        [
            .. (before.Absences ?? []).ExceptBy((after.Absences ?? []).Select(one => one.Key), one => one.Key)
                .Where(one => !patients.Contains(one.Patient) && !operators.Contains(one.Operator)),
        ];
        string[] warnings =
        [
            .. Told("Discharged", "patient", patients),
            .. Told("Removed", "operator", operators),
            .. Told("Withdrew", "absence", [.. absences.Select(one => one.Operator ?? one.Patient!)]),
        ];
        return warnings.Length == 0 ? new(revision) : new(revision, new(patients, operators, absences), warnings);
    }

    private static string[] Told(string done, string kind, string[] ids) => ids.Length == 0 ? [] :
    [
        $"{done} {Count(ids.Length, kind)} that the body does not list: "
            + string.Join(", ", ids.Take(IdsInWords).Select(id => Quote(id)))
            + (ids.Length > IdsInWords ? " and more." : "."),
    ];
}
