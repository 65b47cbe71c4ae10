using System.Security.Cryptography;
using Hhc.Exchange.Sheets;
using Hhc.Planning.Validation;

namespace Hhc.Services.Intake.Files;

/// <summary>What spreadsheets do to one person.</summary>
/// <param name="Kind">"patient" or "operator".</param>
/// <param name="Before">How they are now, in words; null for someone new.</param>
/// <param name="After">How they will be; null for someone who leaves.</param>
internal sealed record PersonChange(string Kind, string Id, string? Name, string? Before, string? After);

/// <summary>What spreadsheets would do to a district.</summary>
/// <param name="Confirm">Sent back with the same files, it applies these changes and no others.</param>
/// <param name="Creates">The district does not exist yet.</param>
/// <param name="Unchanged">How many people stay as they are.</param>
/// <param name="Tours">How many completed tours the files hold.</param>
internal sealed record SheetPreview(
    string Confirm,
    bool Creates,
    IReadOnlyList<PersonChange> Changes,
    int Unchanged,
    int Tours,
    IReadOnlyList<string> Warnings)
{
    /// <summary>How each column was understood.</summary>
    public IReadOnlyList<ReadColumn> Columns { get; init; } = [];

    public static SheetPreview Of(Problem? before, Imported imported, TimeProvider clock)
    {
        Problem after = imported.Problem;
        List<PersonChange> changes =
        [
            .. Compare("operator", before?.Operators ?? [], after.Operators, op => (op.Id, op.Name), PersonText.Of),
            .. Compare("patient", before?.Patients ?? [], after.Patients, one => (one.Id, one.Name), PersonText.Of),
        ];
        int unchanged = after.Operators.Count + after.Patients.Count - changes.Count(one => one.After is not null);
        changes.AddRange(
            ProblemEdits.NewAbsences(before, after, clock).Select(absence => Compare(before, after, absence)));
        return new SheetPreview(
            Convert.ToHexStringLower(SHA256.HashData(Payload.BytesOf(changes)), 0, 12),
            before is null,
            [.. changes.OrderBy(change => (change.After is not null, change.Before is null))],
            unchanged,
            imported.Tours.Count,
            [.. imported.Warnings, .. ProblemWarnings.Find(after)])
        {
            Columns = imported.Columns,
        };
    }

    private static PersonChange Compare(Problem? before, Problem after, Absence absence) => new(
        absence.Operator is null ? "patient" : "operator",
        absence.Operator ?? absence.Patient!,
        after.Operators.FirstOrDefault(op => op.Id == absence.Operator)?.Name
            ?? after.Patients.FirstOrDefault(patient => patient.Id == absence.Patient)?.Name,
        before?.Absences?.FirstOrDefault(old => old.Key == absence.Key) is { } was ? PersonText.Of(was) : "not away",
        PersonText.Of(absence));

    private static IEnumerable<PersonChange> Compare<T>(
        string kind,
        IEnumerable<T> before,
        IEnumerable<T> after,
        Func<T, (string Id, string? Name)> who,
        Func<T, string> describe)
        where T : class
    {
        Dictionary<string, T> known = before.ToDictionary(person => who(person).Id);
        foreach (T person in after)
        {
            (string id, string? name) = who(person);
            if (!known.Remove(id, out T? old) || !(ReferenceEquals(old, person) || Payload.AreSame(old, person)))
            {
                string? formerly = old is null || who(old).Name == name ? null : $"named {who(old).Name ?? id}";
                string? was = old is null ? null : PersonText.List("; ", formerly, describe(old));
                yield return new(kind, id, name, was, describe(person));
            }
        }

        foreach ((string id, T person) in known.OrderBy(one => one.Key, StringComparer.Ordinal))
        {
            yield return new(kind, id, who(person).Name, describe(person), null);
        }
    }
}
