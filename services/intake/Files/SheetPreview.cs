using System.Security.Cryptography;
using Hhc.Exchange.Sheets;
using Hhc.Planning.Validation;
using static Hhc.Planning.Validation.Wording;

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
    public static SheetPreview Of(Problem? before, Imported imported)
    {
        Problem after = imported.Problem;
        List<PersonChange> changes =
        [
            .. Compare("operator", before?.Operators ?? [], after.Operators, op => (op.Id, op.Name), Describe),
            .. Compare("patient", before?.Patients ?? [], after.Patients, one => (one.Id, one.Name), Describe),
        ];
        return new SheetPreview(
            Convert.ToHexStringLower(SHA256.HashData(Payload.BytesOf(changes)), 0, 12),
            before is null,
            [.. changes.OrderBy(change => (change.After is not null, change.Before is null))],
            after.Operators.Count + after.Patients.Count - changes.Count(change => change.After is not null),
            imported.Tours.Count,
            [.. imported.Warnings, .. ProblemWarnings.Find(after)]);
    }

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
                yield return new(
                    kind, id, name, old is null ? null : List("; ", formerly, describe(old)), describe(person));
            }
        }

        foreach ((string id, T person) in known.OrderBy(one => one.Key, StringComparer.Ordinal))
        {
            yield return new(kind, id, who(person).Name, describe(person), null);
        }
    }

    private static string Describe(Operator op) => List(
        ", ", $"{Number(op.Capacity)} min a day", $"level {op.Skill}", Days(op.Days), Hours(op.Shift), Where(op.Home));

    private static string Describe(Patient patient) => List(
        "; ",
        [
            .. patient.Needs.Select(need => List(
                ", ",
                $"{need.Visits} × {Number(need.Minutes)} min",
                $"level {need.Skill}",
                Days(need.Days),
                Hours(need.Window),
                need.MinGapDays is { } gap ? $"{Count(gap, "day")} apart" : null)),
            patient.Operator is { } pin ? $"pinned to {pin}" : null,
            Where(patient.Location),
        ]);

    private static string List(string gap, params string?[] parts) => string.Join(gap, parts.OfType<string>());

    private static string? Days(IReadOnlyList<Weekday>? days) =>
        days is [] ? "no day" : days is null ? null : string.Join(' ', days);

    private static string? Hours(Window? window) => window is not var (from, to) ? null
        : double.IsFinite(to) ? $"{Clock(from)} to {Clock(to)}"
        : $"from {Clock(from)}";

    private static string? Where(Location? location) => location switch
    {
        { Lat: { } lat, Lon: { } lon } => FormattableString.Invariant($"at {lat}, {lon}"),
        { Place: { } place } => $"at {place}",
        _ => null,
    };
}
