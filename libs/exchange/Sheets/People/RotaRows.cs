using System.Text.RegularExpressions;
using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets.People;

/// <summary>
/// When operators work: from two columns, from one, or from those of the weekdays, in one row or in several. The same
/// hours on every day worked are days and a shift; anything else is a list of shifts.
/// </summary>
internal sealed partial class RotaRows(Table table, RowDates dates)
{
    private static readonly string[] HourKeys = ["from", "to", "shift"];

    private readonly TickColumns weekdays = new(table, Layout.Weekdays);
    private readonly RotaTurns turns = new(table, dates);

    /// <summary>Whether a row says when it is worked, as each of an operator's several rows must.</summary>
    public bool HasHours(Row row) =>
        HourKeys.Any(key => !table.At(row, key).IsEmpty) || !weekdays.Of(row).TrueForAll(mark => mark.IsTick)
        || (weekdays.Exist && weekdays.Of(row).Count == 0);

    /// <summary>The operator with the table's days and hours, as far as it has columns for them.</summary>
    /// <param name="byRow">Whether each row has a capacity of its own.</param>
    public Operator Read(Operator op, List<Row> rows, Lifetime life, bool byRow)
    {
        bool statesDays = table.Has("days") || weekdays.Exist;
        List<Stint> stints = [.. rows.SelectMany(row => StintsOf(row, op.Id, life, byRow))];
        Window[] hours = [.. stints.Select(stint => stint.Hours).OfType<Window>().Distinct()];
        if (op.Shifts is not null && !statesDays && !HourKeys.Any(table.Has))
        {
            return op;
        }

        if (op.Shifts is not null && (!statesDays || (hours.Length == 0 && stints.Exists(one => one.Days is not []))))
        {
            table.Fail(rows[0], statesDays ? "from" : "days", $"{Quote(op.Id)} has several shifts in the district, so "
                + "this table must give both their days and their hours, or neither.");
        }

        if (rows.Count > 1 || hours.Length > 1 || !stints.TrueForAll(stint => stint.IsPlain))
        {
            return op with { Days = null, Shift = null, Shifts = Shifts(op.Id, rows, stints) };
        }

        if (hours.Length > 0 && stints.Find(stint => stint.Hours is null) is { } ticked)
        {
            table.Warn(ticked.Row, ticked.Key, "this mark is taken for a day worked, at the hours of the other days.");
        }

        return op with
        {
            Days = !statesDays ? op.Days
                : stints.Exists(stint => stint.Days is null) ? null
                : [.. stints.SelectMany(stint => stint.Days!).Distinct().Order()],
            Shift = hours is [var only] ? only : HourKeys.Any(table.Has) ? null : op.Shift,
            Shifts = null,
        };
    }

    /// <summary>What is left around a cell's hours once the words for its weeks are gone.</summary>
    [GeneratedRegex(@"^[\s,;:()]+|[\s,;:()]+$")]
    private static partial Regex Edges();

    private List<WorkShift> Shifts(string id, List<Row> rows, List<Stint> stints)
    {
        List<WorkShift> shifts = [];
        foreach (Stint stint in stints.Where(stint => stint.Days is not []))
        {
            if (stint.Hours is not { } hours)
            {
                QueryHours(stint);
                continue;
            }

            WorkShift shift = stint.Rules with { Hours = hours };
            int at = shifts.FindIndex(other => other with { Days = null } == shift);
            if (at < 0)
            {
                shifts.Add(shift with { Days = stint.Days });
            }
            else if (shifts[at].Days is { } days && stint.Days?.Intersect(days).Any() == false)
            {
                shifts[at] = shift with { Days = [.. days.Concat(stint.Days).Order()] };
            }
            else
            {
                table.Fail(stint.Row, "id", $"The id {Quote(id)} is in row {rows[0].Number} too, and has this shift "
                    + "twice. Delete one or, for two people, give each an id.");
            }
        }

        // Under weekdays they have no order of their own, so the weekly ones come first, and then the earlier.
        return rows.Count > 1 ? shifts : [.. shifts.OrderBy(shift => (shift.EveryWeeks, shift.Hours.From))];
    }

    private void QueryHours(Stint stint)
    {
        if (!HourKeys.Any(key => table.HasFailed(stint.Row, key)))
        {
            table.Fail(stint.Row, stint.Key, "The hours are not given. Write them, such as 08:00-14:00, or write off.");
        }
    }

    private IEnumerable<Stint> StintsOf(Row row, string id, Lifetime life, bool byRow)
    {
        List<Mark> marks = weekdays.Of(row);
        Weekday[]? days = weekdays.Days(row, marks);
        if (weekdays.Exist && days is null && table.At(row, "days").IsEmpty)
        {
            days = [];
            table.Warn(row, weekdays.First, $"no day is ticked, so {Quote(id)} does not work.");
        }

        List<Window?> usual = Spans.OfShift(table, row, table.Span(row, "from", "to"), ("from", "to")) is { } stated
            ? [stated]
            : HoursIn(row, "shift", null) is [_, ..] listed ? listed : [null];
        var rules = new WorkShift
        {
            Hours = default,
            Capacity = Lengths.OfDay(table, row, "shiftCapacity") ?? (byRow ? Lengths.OfDay(table, row) : null),
            Starts = life.RowsStart ? dates.Of(row, "starts") : null,
            Ends = life.RowsEnd ? dates.Of(row, "ends") : null,
        };
        if (turns.OfRow(row, rules) is not { } ofRow)
        {
            return [];
        }

        return marks.Count == 0
            ? usual.Select(hours => new Stint(row, "from", days, hours, ofRow))
            : [.. marks.SelectMany(Under)];

        IEnumerable<Stint> Under(Mark mark)
        {
            (WorkShift? ofCell, string? left) = mark.IsTick ? (ofRow, "") : turns.OfCell(row, mark.Key, ofRow);
            left = left is null ? null : Edges().Replace(left, "");
            bool isTick = left is "" || (left is not null && TickCell.Read(new Cell(left)) == true);
            return ofCell is null ? []
                : (isTick ? usual : HoursIn(row, mark.Key, left))
                    .Select(hours => new Stint(row, mark.Key, [mark.Day], hours, ofCell));
        }
    }

    /// <summary>One for each part of a split shift.</summary>
    private List<Window?> HoursIn(Row row, string key, string? part)
    {
        List<Window?> hours = [];
        foreach (Slot slot in table.Slots(row, key, part))
        {
            Window? shift =
                slot is { From: not null, To: not null } ? Spans.OfShift(table, row, slot, (key, key)) : null;
            if (shift is null || shift.Value.From < hours.LastOrDefault()?.To)
            {
                table.Fail(row, key, $"{Quote(table.At(row, key).Text!)} is not a shift, or several in their order. "
                    + "Write 08:00-14:00, or 07:00-11:00, 17:00-21:00, or off.");
                return [];
            }

            hours.Add(shift);
        }

        if (hours.Count == 0 && !table.At(row, key).IsEmpty)
        {
            table.Fail(row, key, "Gives no hours. Write the shift's start and end, such as 08:00-14:00.");
        }

        return hours;
    }

    /// <summary>Some hours on some days, and the cell that gives them.</summary>
    /// <param name="Rules">The shift, but for its days and its hours.</param>
    private sealed record Stint(Row Row, string Key, Weekday[]? Days, Window? Hours, WorkShift Rules)
    {
        public bool IsPlain => Rules is { Capacity: null, EveryWeeks: 1, Starts: null, Ends: null };
    }
}
