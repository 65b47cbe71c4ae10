using System.Globalization;
using System.Text.RegularExpressions;
using Hhc.Views;

namespace Hhc.Services.Intake.Dashboard.People;

/// <summary>
/// Finds patients by words of their name or id, in any order and letter case, with or without accents.
/// </summary>
internal sealed partial class PatientSearch(string? text)
{
    // The process runs without ICU, so the framework cannot ignore accents.
    private const string Accented = "àáâãäåāăąçćčďđèéêëēėęěğìíîïīıłñńňòóôõöøōőřśşšșţťțùúûüūůűýÿźżž’";
    private const string Plain = "aaaaaaaaacccddeeeeeeeegiiiiiilnnnoooooooorsssstttuuuuuuuyyzzz'";

    private readonly string[] words = Fold(text ?? "").Split(' ', StringSplitOptions.RemoveEmptyEntries);

    public bool Matches(Patient patient)
    {
        string known = words.Length == 0 ? "" : Fold($"{patient.Name} {patient.Id}");
        return words.All(known.Contains);
    }

    /// <summary>Sorts as people expect: Émile among the Es, and p2 before p10.</summary>
    public static string SortKey(Patient patient) =>
        Digits().Replace(Fold(Wording.NameOf(patient)), number => number.Value.PadLeft(12, '0'));

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Digits();

    private static string Fold(string text) => string.Concat(text.ToLowerInvariant()
        .Where(letter => char.GetUnicodeCategory(letter) != UnicodeCategory.NonSpacingMark)
        .Select(letter => Accented.IndexOf(letter) is >= 0 and int at ? Plain[at] : letter));
}
