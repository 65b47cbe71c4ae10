using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets.People;

/// <summary>Operators from their table. One who is known already keeps what the table has no column for.</summary>
internal sealed class OperatorSheet(Table table, KnownQualifications qualifications)
{
    private const double Day = 24 * 60;
    private const string OneShift = "An operator has the same hours on every day worked.";

    private readonly TickColumns weekdays = new(table, Layout.Weekdays);

    public Listing<Operator> Read(IReadOnlyList<Operator> known, SheetSettings settings)
    {
        Dictionary<string, Operator> before = known.ToDictionary(op => op.Id);
        var listing = new Listing<Operator>();
        foreach ((string id, List<Row> rows, _) in
            listing.Sort(table, [.. known.Select(op => new Stored(op.Id, op.Name, op.Home))], settings))
        {
            rows.Skip(1).ToList().ForEach(again => table.Fail(again, "id", $"The id {Quote(id)} is in row "
                + $"{rows[0].Number} too. Give each operator one row, with all their days and one shift."));
            listing.People.Add(new Listed<Operator>(ReadRow(id, rows[0], before.GetValueOrDefault(id)), table, rows));
        }

        return listing;
    }

    private Operator ReadRow(string id, Row row, Operator? old)
    {
        List<Mark> marks = weekdays.Of(row);
        Weekday[]? days = weekdays.Days(row, marks);
        if (weekdays.Exist && days is null && table.At(row, "days").IsEmpty)
        {
            days = [];
            table.Warn(row, weekdays.First, $"no day is ticked, so {Quote(id)} does not work.");
        }

        Window? shift = Shift(row, marks, old?.Shift);
        var op = new Operator
        {
            Id = id,
            Name = PersonRows.HasNames(table) ? PersonRows.Name(table, row) : old?.Name,
            Capacity = 1,
            Skill = (table.Has("skill") ? table.Whole(row, "skill") : old?.Skill) ?? 1,
            Days = table.Has("days") || weekdays.Exist ? days : old?.Days,
            Shift = shift,
            Home = PersonRows.Located(table, table.Where(row), old?.Home),
            Qualifications = qualifications.Read(table, row, old?.Qualifications),
            Break = ReadBreak(row, old?.Break, shift),
            Overtime = (table.Has("overtime") ? Lengths.Read(table, row, "overtime") : old?.Overtime) ?? 0,
            VisitCost = table.Has("visitCost") ? table.Read(row, "visitCost", NumberCell.Cost) : old?.VisitCost,
        };
        return op with { Capacity = Capacity(row, op, old) };
    }

    /// <summary>From two columns, from one, or from those of the weekdays.</summary>
    private Window? Shift(Row row, List<Mark> marks, Window? old)
    {
        Window? shift = Spans.OfShift(table, row, table.Span(row, "from", "to"), ("from", "to"));
        string[] keys = [.. marks.Where(mark => !mark.IsTick).Select(mark => mark.Key).Prepend("shift")];
        foreach (string key in keys.Where(key => !table.At(row, key).IsEmpty))
        {
            if (table.Slots(row, key) is not [{ From: not null, To: not null } slot])
            {
                table.Fail(row, key, $"{Quote(table.At(row, key).Text!)} is not one shift. Write its start and end, "
                    + "such as 08:00-14:00. For a split shift, write the whole span, and the gap under break.");
            }
            else if (Spans.OfShift(table, row, slot, (key, key)) is { } hours && (shift ??= hours) != hours)
            {
                table.Fail(row, key, $"Differs from this row's other hours. {OneShift} Write the hours that hold on "
                    + "all days, or give the other days a row with an id of its own.");
            }
        }

        return table.Has("from") || table.Has("to") || table.Has("shift") ? shift : shift ?? old;
    }

    /// <summary>A plan limits each day's work, so a week's hours can only be compared with the days' sum.</summary>
    private double Capacity(Row row, Operator op, Operator? old)
    {
        int days = op.Days?.Count ?? 5;
        double? weekly = table.At(row, "weeklyHours") is { Text: { } text } cell
            ? cell.Kind == CellKind.Time ? cell.Value
            : NumberCell.Parse(text) is { } number ? number * (table.Unit("weeklyHours") ?? (number > 168 ? 1 : 60))
            : NumberCell.Minutes(cell, 60, 0) is { Fault: null } length ? length.Value
            : 0
            : null;
        double? capacity = table.Has("capacity") ? Lengths.OfDay(table, row)
            : old?.Capacity ?? (op.Shift is { To: < double.PositiveInfinity } shift ? shift.To - shift.From : null);
        if (table.Has("capacity"))
        {
            table.Require(row, "capacity");
        }
        else if (old is null && days > 0 && weekly is not null && !(capacity * days <= weekly))
        {
            table.Fail(row, "weeklyHours", "Hours for a week cannot be planned: a plan limits each day's work. Add a "
                + "column \"Hours per day\", such as 7.5 for 37.5 hours over five days or, if these are the hours of "
                + "one day, rename this column so.");
        }
        else if (capacity is null && days > 0 && !table.Header.Columns.Keys.Any(key => table.HasFailed(row, key)))
        {
            table.Fail(row, "capacity", "The length of the day is not given. Add a column \"Hours per day\", or "
                + "give the shift's start and end.");
        }

        if (op.Shift is { } hours && capacity > 2 * (hours.To - hours.From)
            && table.Span(row, "from", "to").To is { MayBeAfternoon: true } end)
        {
            table.Warn(row, "to", $"the shift is far shorter than the capacity. {end.EitherHalf}");
        }

        if (weekly is not null && old is not null && !table.Has("capacity"))
        {
            table.WarnOnce(row, "weeklyHours", "hours for a week change nothing. Add a column \"Hours per day\".");
        }

        if (capacity is { } daily && daily * days > weekly && !table.HasFailed(row, "weeklyHours"))
        {
            table.Warn(row, "weeklyHours", $"hours for a week are not kept to, and {Quote(op.Id)} may be given "
                + $"{Number(daily * days / 60)}. Lower the hours per day, or name fewer days.");
        }

        return capacity ?? (days == 0 ? 8 * 60 : 1);
    }

    private Break? ReadBreak(Row row, Break? old, Window? shift)
    {
        double? Length(string key, double least, double? otherwise) =>
            table.Has(key) ? Lengths.Read(table, row, key, least) : otherwise;

        // On a night shift, 02:00 is that of the next day.
        double? Time(string key, double? otherwise) => !table.Has(key) ? otherwise
            : table.Time(row, key) is not { } time ? null
            : shift is { To: > Day and < double.PositiveInfinity } night && time + Day <= night.To ? time + Day
            : time;

        double? minutes = Length("break", 5, old?.Minutes);
        (double? from, double? to) = (Time("breakFrom", old?.Window.From), Time("breakTo", old?.Window.To));
        if (minutes is null && !(table.At(row, "breakFrom").IsEmpty && table.At(row, "breakTo").IsEmpty))
        {
            table.Fail(row, "break", "The break has a window but no length. Give its minutes, or 0 for no break.");
        }
        else if (minutes is not (null or 0) && (from is null || to is null))
        {
            table.Fail(row, from is null ? "breakFrom" : "breakTo",
                "A break needs its earliest and its latest start, under breakFrom and breakTo.");
        }
        else if (to < (shift?.From ?? 8 * 60)
            && table.Span(row, "breakFrom", "breakTo").From is { MayBeAfternoon: true } early)
        {
            table.Fail(row, "breakFrom", early.EitherHalf);
        }

        return (minutes, from, to) is ({ } length and not 0, { } earliest, { } latest)
            ? new()
            {
                Minutes = length,
                Window = new(earliest, latest),
                After = Length("breakAfter", 25, old?.After) ?? 0,
            }
            : null;
    }
}
