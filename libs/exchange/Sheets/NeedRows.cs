using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;

namespace Hhc.Exchange.Sheets;

/// <summary>
/// A patient's needs from their rows: one for each row, and after those one for each further carer that a row asks
/// for. Where the rows still match the needs that the patient had, these keep what the table has no column for.
/// </summary>
internal sealed class NeedRows(Table table, KnownIds staff, KnownQualifications qualifications)
{
    private static readonly Need Usual = new() { Visits = 1 };

    /// <summary>The rules that a need would lose if its row were read anew, by the columns that state them.</summary>
    private static readonly (string[] Columns, Func<Need, bool> IsUsed)[] Rules =
    [
        (["carers", "with"], need => need.With is not null),
        (["after"], need => need.After is not null),
        (["qualifications"], need => need.Qualifications?.Count > 0),
        (["needOperator"], need => need.Operator is not null),
    ];

    private bool StatesCarers => table.Has("carers") || table.Has("with");

    /// <summary>Each need, and the row that it came from.</summary>
    public List<(Need Need, Row Row)> Read(List<Row> rows, IReadOnlyList<Need> old)
    {
        List<int> own = Match(rows, old);
        int? RowOf(int? need) => need is not { } index ? null
            : own.IndexOf(own.Contains(index) ? index : LinkRules.Joined(old, index));
        Need Before(int row) => own.Count == 0 ? Usual : old[own[row]] with { After = RowOf(old[own[row]].After) };

        List<(Need Need, Row Row)> needs = [.. rows.Select((row, i) => (ReadRow(row, i, Before(i)), row))];
        foreach ((int index, Row row) in rows.Index())
        {
            Need first = needs[index].Need;
            for (int carer = Carers(row); carer > 1; carer--)
            {
                needs.Add((SecondCarer(first, index), row));
            }
        }

        foreach (Need kept in old.Where(need => need.With is not null && own.Count > 0 && !StatesCarers))
        {
            int index = RowOf(kept.With)!.Value;
            (Need first, Row row) = needs[index];
            double minutes = kept.Minutes == old[own[index]].Minutes ? first.Minutes : kept.Minutes;
            needs.Add((kept with { With = index, Visits = first.Visits, Minutes = minutes }, row));
        }

        return needs;
    }

    private static Need SecondCarer(Need first, int index) => new()
    {
        With = index,
        Visits = first.Visits,
        Minutes = first.Minutes,
        Skill = first.Skill,
        Qualifications = first.Qualifications,
    };

    /// <summary>The index of the old need that each row stands for; none where they no longer match.</summary>
    private List<int> Match(List<Row> rows, IReadOnlyList<Need> old)
    {
        List<int> own = [.. Enumerable.Range(0, old.Count)
            .Where(i => old[i].With is null || (table.Has("with") && i < rows.Count))];
        if (own.Count == rows.Count)
        {
            return own;
        }

        string[] lost = [.. Rules.Where(rule => old.Any(rule.IsUsed) && !rule.Columns.Any(table.Has))
            .Select(rule => rule.Columns[0])];
        if (lost.Length > 0)
        {
            table.Fail(rows[0], "id", $"This patient has {Count(own.Count, "need")} in the district and "
                + $"{Count(rows.Count, "row")} here, so it is not known which rules go with which row. Add the "
                + $"column {string.Join(" and ", lost)}.");
        }

        return [];
    }

    private Need ReadRow(Row row, int index, Need old)
    {
        table.Require(row, "visits");
        int? after = table.Has("after") ? Earlier(row, "after", index) : old.After;
        return old with
        {
            Visits = table.Whole(row, "visits") ?? 1,
            Minutes = table.Has("minutes") ? Length(row, "minutes") ?? Usual.Minutes : old.Minutes,
            Skill = table.Has("skill") ? table.Whole(row, "skill") ?? Usual.Skill : old.Skill,
            Days = table.Has("days") ? table.Days(row) : old.Days,
            Window = table.Has("from") || table.Has("to") ? table.Hours(row, 0) : old.Window,
            MaxLateness = table.Has("maxLateness") ? Length(row, "maxLateness") : old.MaxLateness,
            MinGapDays = table.Has("minGapDays") ? table.Whole(row, "minGapDays") : old.MinGapDays,
            Qualifications = qualifications.Read(table, row, old.Qualifications),
            Operator = !table.Has("needOperator") ? old.Operator
                : table.Text(row, "needOperator") is { } pin ? staff.Resolve(pin)
                : null,
            With = Earlier(row, "with", index),
            After = after,
            Gap = table.Has("leastGap") || table.Has("mostGap") ? Gap(row) : after is null ? null : old.Gap,
        };
    }

    private double? Length(Row row, string key) => table.Minutes(row, key, Limits.ClockMinutes);

    private Window? Gap(Row row) => (Length(row, "leastGap"), Length(row, "mostGap")) switch
    {
        (null, null) => null,
        var (least, most) => new Window(least ?? 0, most ?? double.PositiveInfinity),
    };

    private int? Earlier(Row row, string key, int index)
    {
        int? number = table.Whole(row, key);
        if (number < 1 || number > index)
        {
            table.Fail(row, key, "Must be the number of an earlier row of this patient, whose first row is 1, but "
                + $"is {number} in the patient's row {index + 1}.");
            return null;
        }

        return number - 1;
    }

    private int Carers(Row row)
    {
        int carers = table.Whole(row, "carers") ?? 1;
        if (carers is < 1 or > Limits.NeedsInGroup)
        {
            table.Fail(row, "carers", $"Must be from 1 to {Limits.NeedsInGroup}, but is {carers}. It is how many "
                + "operators come at once.");
            return 1;
        }

        return carers;
    }
}
