using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets.People;

/// <summary>How many operators come at once. "Staff: 2" may say that, or name operator 2.</summary>
internal sealed class CarerCounts
{
    private static readonly HashSet<string> Crew = Words.Set(Vocabulary.Crew);

    private readonly Table table;

    public CarerCounts(Table table, KnownIds staff)
    {
        this.table = table;
        Row[] filled = [.. table.Rows.Where(row => !table.At(row, "operator").IsEmpty)];
        StaffIsCount = Crew.Contains(table.Header.Word("operator")) && !table.Has("carers") && filled.Length > 0
            && filled.All(row => table.At(row, "operator").Text![0] != '0'
                && Parse(table.At(row, "operator")) is { Fault: null, Value: >= 1 and <= Limits.NeedsInGroup });
        if (StaffIsCount && Array.Find(filled, row => staff.Has(table.At(row, "operator").Text!)) is { } doubtful)
        {
            table.Fail(doubtful, "operator", $"{Quote(table.At(doubtful, "operator").Text!)} may be how many carers "
                + "come, or an operator's id. Head the column \"Carers\" for a count, or \"Operator\" for an id.");
        }
        else if (StaffIsCount)
        {
            table.Warn(filled[0], "operator", "the column is taken for how many carers come at once.");
        }
    }

    /// <summary>Whether the column taken for "operator" holds counts.</summary>
    public bool StaffIsCount { get; }

    public bool AreStated => table.Has("carers") || table.Has("double") || StaffIsCount;

    public int Of(Row row)
    {
        int? stated = table.Read(row, StaffIsCount ? "operator" : "carers", Parse);
        bool? doubled = table.Read<bool>(row, "double", cell => TickCell.Read(cell) is { } yes && cell.Text != "1"
            ? yes
            : $"{Quote(cell.Text!)} does not say for certain whether two carers come. Write yes or no.");
        int carers = stated ?? (doubled == true ? 2 : 1);
        if (carers is < 1 or > Limits.NeedsInGroup)
        {
            table.Fail(row, "carers", $"Must be from 1 to {Limits.NeedsInGroup}, but is {carers}. It is how many "
                + "operators come at once.");
            return 1;
        }

        if (doubled == (carers == 1))
        {
            table.Fail(row, "double", "Does not agree with the number of carers. Keep one of the two.");
        }

        return carers;
    }

    private static Reading<int> Parse(Cell cell) => Words.Squeeze(cell.Text!) switch
    {
        "single" or "singlehanded" or "x1" or "1carer" => 1,
        "double" or "doubleup" or "doublehanded" or "x2" or "2carers" => 2,
        _ => cell.Text is "1:1" or "2:1" ? cell.Text[0] - '0' : NumberCell.Whole(cell),
    };
}
