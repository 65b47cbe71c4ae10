using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;
using static Hhc.Exchange.Sheets.People.PersonRows;

namespace Hhc.Exchange.Sheets.People;

/// <summary>Operators from their table. One who is known already keeps what the table has no column for.</summary>
internal sealed class OperatorSheet
{
    private const double Day = 24 * 60;
    private const int UsualDays = 5;

    /// <summary>What is the operator's own, and need stand in only one of their rows.</summary>
    private static readonly string[] OwnKeys =
    [
        "skill", "qualifications", "break", "breakFrom", "breakTo", "breakAfter", "overtime", "visitCost",
        "weeklyHours", "minRest", "mode", "endLat", "endLon",
    ];

    private readonly Table table;
    private readonly KnownQualifications qualifications;
    private readonly RowDates dates;
    private readonly RotaRows rota;

    public OperatorSheet(Table table, KnownQualifications qualifications, SheetSettings settings)
    {
        (this.table, this.qualifications, dates) = (table, qualifications, new RowDates(table, settings));
        rota = new RotaRows(table, dates);
    }

    public Listing<Operator> Read(IReadOnlyList<Operator> known, bool removeAbsent)
    {
        Dictionary<string, Operator> before = known.ToDictionary(op => op.Id);
        var listing = new Listing<Operator>();
        foreach ((string id, List<Row> rows, _) in
            listing.Sort(table, [.. known.Select(op => new Stored(op.Id, op.Name, op.Home))], dates, removeAbsent))
        {
            if (rows.Count > 1 && !rows.TrueForAll(rota.HasHours))
            {
                rows[1..].ForEach(again => table.Fail(again, "id", $"The id {Quote(id)} is in row {rows[0].Number} "
                    + "too. Give each operator one row, or a row for each shift, with its days and its hours."));
                rows.RemoveRange(1, rows.Count - 1);
            }

            listing.People.Add(new Listed<Operator>(ReadOne(id, rows, before.GetValueOrDefault(id)), table, rows));
        }

        return listing;
    }

    private Operator ReadOne(string id, List<Row> rows, Operator? old)
    {
        Row RowOf(string key) => rows.Find(row => !table.At(row, key).IsEmpty) ?? rows[0];
        T Stated<T>(string key, Func<Row, string, T> read, T otherwise) =>
            table.Has(key) ? read(RowOf(key), key) : otherwise;

        Array.ForEach(rows.Count > 1 ? OwnKeys : [], key => Shared(table, rows, key, row => table.Text(row, key)));
        bool byRow = rows.Select(row => table.At(row, "capacity").Text).OfType<string>().Distinct().Count() > 1;
        Lifetime life = dates.Of(rows, old?.Starts, old?.Ends);
        Operator op = rota.Read(old ?? new Operator { Id = id }, rows, life, byRow);
        (Location? home, string? address) = Contacts.Home(table, rows, op.Home, op.Address);
        op = op with
        {
            Name = HasNames(table) ? Shared(table, rows, "name", row => Name(table, row)) : op.Name,
            Skill = Stated("skill", table.Whole, op.Skill) ?? 1,
            Home = home,
            End = Stated("endLat", (row, _) => End(row), op.End),
            Address = address,
            Phone = Contacts.Joined(table, rows, "phone", Limits.IdLength, op.Phone),
            Qualifications = qualifications.Read(table, RowOf("qualifications"), op.Qualifications),
            Break = ReadBreak(RowOf("break"), op.Break, op.Shifts?.MinBy(shift => shift.Hours.From)?.Hours ?? op.Shift),
            Overtime = Stated("overtime", (row, key) => Lengths.Read(table, row, key), op.Overtime) ?? 0,
            VisitCost = Stated("visitCost", (row, key) => table.Read(row, key, NumberCell.Cost), op.VisitCost),
            Starts = life.Starts,
            Ends = life.Ends,
            WeeklyCapacity = Stated("weeklyHours", (row, key) => Weekly(row, key, old), op.WeeklyCapacity),
            MinRest = Stated("minRest", Rest, op.MinRest),
            Mode = Stated("mode", Mode, op.Mode),
        };
        return op with
        {
            Capacity = byRow ? double.PositiveInfinity
                : op.Shifts is null ? CapacityOfDay(RowOf("capacity"), op)
                : CapacityOfShifts(RowOf("capacity"), op),
        };
    }

    private Location? End(Row row) => table.At(row, "endLat").IsEmpty && table.At(row, "endLon").IsEmpty ? null : new()
    {
        Lat = table.Read(row, "endLat", cell => NumberCell.Degrees(cell, "NS")),
        Lon = table.Read(row, "endLon", cell => NumberCell.Degrees(cell, "EW")),
    };

    private TravelMode Mode(Row row, string key)
    {
        TravelMode? mode = table.Text(row, key) is { } text ? WordCells.Mode(text) : TravelMode.Car;
        if (mode is null)
        {
            table.Warn(row, key, $"{Quote(table.At(row, key).Text!)} is not car, bike or foot, so is taken for car.");
        }

        return mode ?? TravelMode.Car;
    }

    /// <summary>Rest between two days is counted in hours, with or without saying so.</summary>
    private double Rest(Row row, string key) =>
        NumberCell.Parse(table.At(row, key).Text ?? "") is >= 6 and <= 14 and var hours && table.Unit(key) != 60
            && table.At(row, key).Kind != CellKind.Time
            ? hours * 60
            : Lengths.Read(table, row, key, least: 60) ?? 0;

    private double? Weekly(Row row, string key, Operator? old)
    {
        if (table.Text(row, key) is not { } text)
        {
            return null;
        }

        Cell cell = table.At(row, key);
        double? minutes = cell.Kind == CellKind.Time ? cell.Value
            : NumberCell.Parse(text) is { } number ? number * (table.Unit(key) ?? (number > 168 ? 1 : 60))
            : Formats.Text.ClockText.Parse(text)
                ?? (NumberCell.Minutes(cell, 60, 0) is { Fault: null } length ? length.Value : null);

        // "Hours" alone does not say of what.
        if (minutes <= Day / 2 && Array.Find(Layouts.Operators.Columns, column => column.Key == "shift")!.Loose
            .Contains(table.Header.Word(key)))
        {
            const string Doubt = "may be the hours of a day or of a week. Head the column \"Hours per day\" or "
                + "\"Hours per week\".";
            if (old is null && !table.Has("capacity"))
            {
                table.Fail(row, key, $"{Quote(text)} {Doubt}");
            }

            table.Warn(row, key, $"{Quote(text)} is not used: it {Doubt}");
            return old?.WeeklyCapacity;
        }

        if (minutes is null && (text[0] == '#' || text.Any(char.IsNumber)))
        {
            table.Fail(row, key, $"{Quote(text)} is not a number of hours, such as 37.5 or 37:30.");
        }
        else if (minutes is null or 0)
        {
            table.Warn(row, key, $"{Quote(text)} sets no limit to the week. For one, write its hours, such as 37.5.");
        }

        return minutes is { } limit and not 0 ? Math.Round(limit, 6) : null;
    }

    private double CapacityOfShifts(Row row, Operator op)
    {
        double capacity = table.Has("capacity") ? Lengths.OfDay(table, row) ?? double.PositiveInfinity : op.Capacity;
        if (table.Header.Word("capacity") is not ("" or "capacity") && Enum.GetValues<Weekday>().Any(day =>
            op.Shifts!.Where(shift => shift.Days?.Contains(day) != false)
                .Sum(shift => Math.Min(capacity, shift.Hours.To - shift.Hours.From)) > capacity))
        {
            table.Warn(row, "capacity", "this limits each shift, so a day with several may have more work. Shorten "
                + "the shifts, or give the hours per week.");
        }

        return capacity;
    }

    private double CapacityOfDay(Row row, Operator op)
    {
        int days = op.Days?.Count ?? UsualDays;
        double? length = op.Shift is { To: < double.PositiveInfinity } shift ? shift.To - shift.From : null;
        double? capacity = table.Has("capacity") ? Lengths.OfDay(table, row)
            : double.IsFinite(op.Capacity) ? op.Capacity
            : null;
        if (op.Shift is { } hours && capacity > 2 * (hours.To - hours.From)
            && table.Span(row, "from", "to").To is { MayBeAfternoon: true } end)
        {
            table.Warn(row, "to", $"the shift is far shorter than the capacity. {end.EitherHalf}");
        }

        capacity ??= length;
        if (capacity is null && days > 0 && op.WeeklyCapacity is > 0 and double weekly)
        {
            table.WarnOnce(row, "weeklyHours", "the length of a day is not given, so it is taken to be the week's "
                + "hours over the days worked, or over five if there are more. For another, add \"Hours per day\".");
            capacity = Math.Round(weekly / Math.Min(days, UsualDays), 2);
        }
        else if (capacity is null && table.Has("capacity"))
        {
            table.Require(row, "capacity");
        }
        else if (capacity is null && days > 0 && !table.Header.Columns.Keys.Any(key => table.HasFailed(row, key)))
        {
            table.Fail(row, "capacity", "The length of the day is not given. Add a column \"Hours per day\", or "
                + "give the shift's start and end.");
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
