using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets.Tables;

/// <summary>A filled cell under a weekday or a part of the day: a tick, or something that says more.</summary>
internal readonly record struct Mark(string Key, Cell Cell, bool IsTick)
{
    public Weekday Day => Enum.Parse<Weekday>(Key);
}

/// <summary>Columns that are ticked, such as one for each weekday.</summary>
internal sealed class TickColumns
{
    private readonly Table table;
    private readonly string[] keys;
    private readonly bool hasTicks;

    public TickColumns(Table table, IEnumerable<string> keys)
    {
        (this.table, this.keys) = (table, [.. keys.Where(table.Has)]);
        hasTicks = this.keys.Any(key => table.Rows.Any(row => TickCell.IsTick(table.At(row, key))));
    }

    public bool Exist => keys.Length > 0;

    public string First => keys[0];

    /// <summary>Without the cells that say no.</summary>
    public List<Mark> Of(Row row)
    {
        List<Mark> marks = [];
        foreach (string key in keys.Where(key => table.Text(row, key) is not null))
        {
            Cell cell = table.At(row, key);
            bool? ticked = TickCell.Read(cell);
            if (TickCell.IsCross(cell) && (hasTicks || ticked is null))
            {
                table.Fail(row, key, $"{Quote(cell.Text!)} may mean yes or no. Write yes, or leave the cell empty.");
            }
            else if (ticked != false)
            {
                marks.Add(new Mark(key, cell, ticked == true));
            }
        }

        return marks;
    }

    /// <summary>The days of a row's marks or of its column "days", which must not differ.</summary>
    public Weekday[]? Days(Row row, List<Mark> marks)
    {
        (Weekday[]? listed, Weekday[] marked) = (table.Days(row), [.. marks.Select(mark => mark.Day)]);
        if (listed is not null && marked.Length > 0 && !listed.SequenceEqual(marked))
        {
            table.Fail(row, "days", $"Differs from the days that are ticked, {string.Join(", ", marked)}. Make them "
                + "agree, or empty this cell.");
        }

        return marked.Length > 0 ? marked : listed;
    }
}
