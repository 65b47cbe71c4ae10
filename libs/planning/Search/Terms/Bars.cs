namespace Hhc.Planning.Search;

/// <summary>Who lacks a qualification or is refused. Patients who ask alike share one answer.</summary>
internal sealed class Bars(IReadOnlyList<Operator> operators)
{
    private readonly Dictionary<string, bool[]> known = [];

    public static bool IsQualified(Operator op, IEnumerable<string> asked) =>
        asked.All(name => op.Qualifications?.Contains(name) == true);

    public static string[] AskedBy(IEnumerable<Need> needs) =>
        [.. needs.SelectMany(need => need.Qualifications ?? []).Distinct()];

    /// <summary>For each operator, whether they are barred from serving these needs; null where none can be.</summary>
    public bool[]? For(Patient patient, IReadOnlyList<Need> needs)
    {
        if (patient.Refuses is null && needs.All(need => need.Qualifications is null))
        {
            return null;
        }

        string[] asked = AskedBy(needs);
        IReadOnlyList<string> refused = patient.Refuses ?? [];
        string key = $"{asked.Length} {string.Concat(asked.Concat(refused).Select(name => $"{name.Length} {name}"))}";
        if (!known.TryGetValue(key, out bool[]? barred))
        {
            known[key] = barred = [.. operators.Select(op => !IsQualified(op, asked) || refused.Contains(op.Id))];
        }

        return barred;
    }
}
