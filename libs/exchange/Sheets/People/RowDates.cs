using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets.People;

/// <summary>A person's first and last date, and whether their rows have such dates of their own.</summary>
internal readonly record struct Lifetime(DateOnly? Starts, DateOnly? Ends, bool RowsStart, bool RowsEnd);

/// <summary>The dates in a table of people. Without a horizon none is read.</summary>
internal sealed class RowDates(Table table, SheetSettings settings)
{
    public const string Advice = "To plan dates, give a horizon: --starts and --weeks, or those columns in the "
        + "district's sheet.";

    private static readonly string[] Keys =
        ["starts", "ends", "firstDate", "lastDate", "firstBy", "rotaStarts", "gone"];

    public DateCells Cells { get; } = new(Keys.SelectMany(table.Header.Cells), settings.Dates);

    public bool AreRead => settings.Horizon is not null;

    public DateOnly? Today => settings.Today;

    /// <summary>The first date that is planned; null where that is not known.</summary>
    public DateOnly? First => settings.Horizon?.Starts ?? Today?.Monday();

    public DateOnly? Of(Row row, string key) =>
        !AreRead || DateCells.IsOpen(table.At(row, key)) ? null : table.Read(row, key, Cells.Read);

    /// <summary>A date still to come under a heading such as "Discharged".</summary>
    public DateOnly? Leaving(Row row) =>
        table.Header.Word("gone") is "discharged" or "dimesso" or "entlassen"
        && Cells.Latest(table.At(row, "gone")) is not null ? Of(row, "gone") : null;

    /// <summary>A date that all of a person's rows share is the person's, unless another column gives that.</summary>
    public Lifetime Of(List<Row> rows, DateOnly? started, DateOnly? ended)
    {
        (DateOnly? starts, bool rowsStart) = Settle(rows, "firstDate", "starts", started);
        (DateOnly? ends, bool rowsEnd) = Settle(rows, "lastDate", "ends", ended);
        if (ended < Today && !table.Has("lastDate") && !table.Has("ends"))
        {
            table.Warn(rows[0], "id", $"the district has {ended:O} as this person's last date, and that stays. If "
                + "they are back, add a column lastDate, and leave it empty.");
        }

        return new Lifetime(starts, rows.Select(Leaving).Append(ends).Min(), rowsStart, rowsEnd);
    }

    private (DateOnly? Date, bool ByRow) Settle(List<Row> rows, string ofPerson, string ofRow, DateOnly? old) =>
        table.Has(ofPerson) ? (PersonRows.Shared(table, rows, ofPerson, row => Of(row, ofPerson)), true)
        : !table.Has(ofRow) ? (old, false)
        : rows.Select(row => Of(row, ofRow)).Distinct().ToArray() is [var shared] ? (shared, false)
        : (null, true);
}
