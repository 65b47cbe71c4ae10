using Hhc.Exchange.Sheets.Files;

namespace Hhc.Exchange.Sheets.Tables;

/// <summary>Rows that someone has struck through or hidden, which may or may not be meant to count.</summary>
internal static class SetAsideRows
{
    /// <param name="hiddenCounts">Whether a row is known to count, so that a filter is what hides it.</param>
    public static void Query(Table table, IEnumerable<Row> rows, Func<Row, bool> hiddenCounts)
    {
        string[] keys = [.. table.Header.Columns.OrderBy(column => column.Value).Select(column => column.Key)];
        foreach (Row row in rows.Where(row => row.Hidden || Array.Exists(row.Cells, cell => cell.Struck)))
        {
            if (Array.Find(keys, key => table.At(row, key).Struck) is { } struck)
            {
                table.Fail(row, struck, "Is struck through. Delete what no longer counts, the whole row if need be, "
                    + "or else remove the line.");
            }
            else if (row.Hidden && hiddenCounts(row))
            {
                table.WarnOnce(row, "", "this row is hidden, but is read, as are others like it.");
            }
            else if (row.Hidden)
            {
                table.Fail(row, keys[0], "The row is hidden. If it counts, unhide it or clear the filter; if not, "
                    + "delete it.");
            }
        }
    }
}
