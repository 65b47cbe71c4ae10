using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Rosters;

/// <summary>The day of each row of a roster: a weekday or a date, under either heading.</summary>
/// <param name="dated">Whether the problem has a horizon. Without one, a date stands for its weekday.</param>
internal sealed class RosterDays(Table table, bool dated, DateOrder? order)
{
    private readonly DaysCell days =
        new(table.Rows.Select(row => table.At(row, "day").Text), table.Header.Word("day"));

    private readonly DateCells dates = new([.. table.Header.Cells("date"), .. table.Header.Cells("day")], order);

    public (Weekday? Day, DateOnly? Date) Of(Row row, bool required)
    {
        string key = table.Has("date") && (dated || !table.Has("day")) ? "date" : "day";
        table.Require(row, required ? [key] : []);
        Cell cell = table.At(row, key);
        if (key == "day" && !dated && cell.Kind != CellKind.Date)
        {
            return (table.Read(row, key, Day), null);
        }

        if (key == "day" && !cell.IsEmpty && Day(cell).Fault is null)
        {
            table.Fail(row, key, "The problem has dates, so a weekday is not enough. Add a column date.");
        }

        DateOnly? date = table.Read(row, key, dates.Read);
        if (key == "date" && date is { } on && table.At(row, "day") is { IsEmpty: false } beside
            && Day(beside) is { Fault: null, Value: var day } && day != on.Weekday())
        {
            table.Fail(row, "day", $"Is {day}, but {on:O} is a {on.DayOfWeek}. Make them agree, or empty this cell.");
        }

        return (date?.Weekday(), dated ? date : null);
    }

    private Reading<Weekday> Day(Cell cell) =>
        days.Read(cell.Text!).Value is [var day] ? day : $"{Quote(cell.Text!)} is not one day, such as Mon.";
}
