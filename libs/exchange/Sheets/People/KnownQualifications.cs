using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets.People;

/// <summary>Letter case means nothing in a sheet, so every qualification takes the first spelling seen.</summary>
internal sealed class KnownQualifications(Problem district)
{
    private readonly HashSet<string> spellings = new(
        district.Operators.SelectMany(op => op.Qualifications ?? [])
            .Concat(district.Patients.SelectMany(one => one.Needs).SelectMany(need => need.Qualifications ?? [])),
        StringComparer.OrdinalIgnoreCase);

    public IReadOnlyList<string>? Read(Table table, Row row, IReadOnlyList<string>? old) => table.Has("qualifications")
        ? WordCells.Names(table.Text(row, "qualifications"))?.Select(Spell).Distinct().ToArray()
        : old;

    private string Spell(string name) =>
        !spellings.Add(name) && spellings.TryGetValue(name, out string? known) ? known : name;
}
