using System.Globalization;
using System.Text.RegularExpressions;
using Hhc.Views;

namespace Hhc.Services.Intake.Dashboard.People;

/// <summary>
/// Finds people by words of their name, id, address or phone, in any order and letter case, with or without accents.
/// </summary>
internal sealed partial class PeopleSearch(string? text)
{
    // The process runs without ICU, so the framework cannot ignore accents.
    private const string Accented = "àáâãäåāăąçćčďđèéêëēėęěğìíîïīıłñńňòóôõöøōőřśşšșţťțùúûüūůűýÿźżž’";
    private const string Plain = "aaaaaaaaacccddeeeeeeeegiiiiiilnnnoooooooorsssstttuuuuuuuyyzzz'";

    private readonly string[] words = Fold(text ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public bool Matches(Patient patient) => Matches($"{patient.Name} {patient.Id} {patient.Address}", patient.Phone);

    public bool Matches(Operator op) => Matches($"{op.Name} {op.Id}", op.Phone);

    /// <summary>Sorts as people expect: Émile among the Es, and p2 before p10.</summary>
    public static string SortKey(Patient patient) =>
        Digits().Replace(Fold(Wording.NameOf(patient)), number => number.Value.PadLeft(12, '0'));

    private bool Matches(string texts, string? phone) =>
        words.Length == 0 || words.All(Fold($"{texts} {phone?.Replace(" ", "")}").Contains);

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private static string Fold(string text) => string.Concat(text.ToLowerInvariant()
        .Where(letter => char.GetUnicodeCategory(letter) != UnicodeCategory.NonSpacingMark)
        .Select(letter => Accented.IndexOf(letter) is >= 0 and int at ? Plain[at] : letter));
}
