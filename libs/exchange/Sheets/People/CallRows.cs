using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets.People;

/// <summary>Visits at one time of day, which become one need.</summary>
/// <param name="Days">Null where the row names none.</param>
/// <param name="Carer">The operator named in the row, or under these days.</param>
internal sealed record Call(Row Row, int Visits, Weekday[]? Days, Timing Timing, string? Carer)
{
    /// <summary>Whether the row shows that it shares its days with another call.</summary>
    public bool SharesDays { get; init; }

    /// <summary>As the row gives it; <see cref="Courses"/> turns it into the course.</summary>
    public Frequency Frequency { get; init; } = new(1);

    public Course Course { get; init; } = new();
}

/// <summary>The calls of a row: one, or several for several visits a day or a rota's weekdays.</summary>
internal sealed class CallRows(Table table, KnownIds staff, VisitTimes times)
{
    private static readonly Weekday[] Week = Enum.GetValues<Weekday>();
    private static readonly HashSet<string> Choices = Words.Set("alloweddays preferreddays availabledays");

    private readonly TickColumns weekdays = new(table, Layout.Weekdays);
    private readonly Dictionary<string, Reading<Frequency>> frequencies = [];

    /// <summary>Whether the table has a column for them, so that a row with none means any day.</summary>
    public bool StatesDays => table.Has("days") || weekdays.Exist;

    /// <param name="alone">The patient has no other row.</param>
    /// <param name="pins">Whether the column "operator" names operators.</param>
    public List<Call> Of(Row row, bool alone, bool pins)
    {
        double? minutes = Lengths.OfVisit(table, row);
        List<Mark> marks = weekdays.Of(row);
        Weekday[]? days = weekdays.Days(row, marks);
        List<Timing> timings = times.Of(row, minutes);
        string? carer = pins && table.Text(row, "operator") is { } name ? staff.Resolve(name) : null;
        Frequency? stated = Stated(row, days);
        if (marks.Exists(mark => !mark.IsTick))
        {
            return Rota(row, marks, timings.Count > 0 ? timings : [new Timing(null, minutes)], minutes, carer, stated)
                .ConvertAll(call => call with { Frequency = stated ?? call.Frequency });
        }

        Frequency frequency = stated ?? Implied(row, days);
        if (frequency.Days is { } named && days is not null && !named.SequenceEqual(days))
        {
            table.Fail(row, "visits", "Names other days than the rest of the row does. Make them agree.");
        }

        days ??= frequency.Days;
        int perDay = Math.Max(frequency.PerDay, timings.Count);
        if (alone && table.Whole(row, "visitsPerDay") is > 1 and <= 4 and int daily
            && !(frequency.PerWeek <= (days ?? Week).Length))
        {
            perDay = Math.Max(perDay, daily);
        }

        if (timings.Count > 0 && timings.Count < perDay)
        {
            table.Fail(row, table.Has("visits") ? "visits" : "visitsPerDay", $"Asks for {perDay} visits a day, but "
                + $"the row has {Count(timings.Count, "time")}. Give each call a row, with its time and its visits.");
        }
        else if (timings.Count == 0)
        {
            timings = perDay == 1 ? [new Timing(null, minutes)]
                : [.. PartOfDay.Spread(perDay).Select(part => times.During(row, "visits", part, minutes))];
        }

        int visits = PerCall(row, frequency.PerWeek, days, timings.Count);
        if (visits < marks.Count)
        {
            table.Warn(row, "visits", $"{Count(marks.Count, "day")} are ticked, and the planner chooses {visits}.");
        }
        else if (visits > marks.Count && marks.Count > 0)
        {
            table.Fail(row, "visits", $"Asks for {visits} visits on {Count(marks.Count, "ticked day")}. Make them "
                + "agree or, for several visits a day, give each call a row.");
        }

        // Every day means every day, whatever days the patient had before.
        days ??= frequency.PerWeek is null && !StatesDays ? Week : null;
        return timings.ConvertAll(timing =>
            new Call(row, visits, days, timing, carer) { SharesDays = timings.Count > 1, Frequency = frequency });
    }

    private Frequency? Read(Row row, string key) => table.Read(row, key, cell =>
        frequencies.TryGetValue(cell.Text!, out Reading<Frequency> known)
            ? known
            : frequencies[cell.Text!] = FrequencyCell.Read(cell));

    /// <summary>What "Visits" and "Frequency" say together, as in 2 and "weekly".</summary>
    private Frequency? Stated(Row row, Weekday[]? days)
    {
        (Frequency? visits, Frequency? beside) = (Read(row, "visits"), Read(row, "frequency"));
        if (visits is not { } count || beside is not { } frequency
            || frequency == new Frequency(1) || count == frequency)
        {
            return visits ?? beside;
        }

        if (frequency is { EveryWeeks: > 1, PerWeek: 1 } && !count.NeedsDates && count.PerWeek > 1)
        {
            table.Warn(row, "frequency", $"all {count.PerWeek} visits fall in one week of {frequency.EveryWeeks}.");
            return count with { EveryWeeks = frequency.EveryWeeks, IsMonthly = frequency.IsMonthly };
        }

        int onDays = frequency.PerWeek ?? (days ?? frequency.Days ?? Week).Length;
        if (count.NeedsDates || (count.PerWeek != onDays * frequency.PerDay && count.PerWeek != onDays
            && count.PerWeek != frequency.PerDay))
        {
            table.Fail(row, "frequency", "Does not agree with the number of visits a week. Keep one of the two.");
        }

        return frequency;
    }

    /// <summary>With no number of visits, there is one on each day named.</summary>
    private Frequency Implied(Row row, Weekday[]? days)
    {
        if (days is null && (times.AreTicked(row) || (!table.Has("visits") && !table.At(row, "visitsPerDay").IsEmpty)))
        {
            table.WarnOnce(row, "days", "calls with no days and no number of visits are taken to be daily.");
        }
        else if (days is null || Choices.Contains(table.Header.Word("days"))
            || (table.Has("visits") && !weekdays.Exist))
        {
            if (!table.HasFailed(row, "days") && !table.HasFailed(row, "frequency") && !HasFaultyTick(row))
            {
                table.Fail(row, "visits", "Is empty, but is required. Give the number of visits a week.");
            }

            return new Frequency(1);
        }
        else if (!weekdays.Exist && days.Length > 1)
        {
            table.WarnOnce(row, "days", "no column gives the visits a week, so there is one on each day named.");
        }

        return new Frequency(null);
    }

    private bool HasFaultyTick(Row row) => Layout.Weekdays.Any(day => table.HasFailed(row, day));

    /// <summary>Beside two calls a day, 7 counts the days and 14 the visits, but 4 may count either.</summary>
    private int PerCall(Row row, int? perWeek, Weekday[]? days, int calls)
    {
        int most = (days ?? Week).Length;
        if (perWeek is not { } visits || calls == 1 || (visits <= most && (visits == most || visits % calls != 0)))
        {
            return perWeek ?? most;
        }

        if (visits <= most || visits % calls != 0 || visits / calls > most)
        {
            table.Fail(row, "visits", $"{visits} beside {calls} calls a day may count days or visits. Give each call "
                + "a row, with its own visits a week.");
        }

        return Math.Max(visits / calls, 1);
    }

    /// <summary>Under each weekday stands the time, the length or the carer of that day's visits.</summary>
    private List<Call> Rota(
        Row row, List<Mark> marks, List<Timing> usual, double? minutes, string? carer, Frequency? stated)
    {
        List<(Weekday Day, Timing Timing, string? Carer)> visits = [];
        foreach ((string key, Cell cell, bool isTick) in marks)
        {
            Weekday day = Enum.Parse<Weekday>(key);
            string text = cell.Text!;
            if (!isTick && NumberCell.Parse(text) is not null && cell.Kind != CellKind.Time && !text.Contains('.'))
            {
                table.Fail(row, key, $"{Quote(text)} may be a count, a length, an hour or an id. Write a tick, a time "
                    + "such as 08:30, a length such as 30 min, or the carer's name.");
            }
            else if (isTick || staff.Has(text))
            {
                visits.AddRange(usual.Select(timing => (day, timing, isTick ? carer : staff.Resolve(text))));
            }
            else if (!text.Contains(':') && text.Any(char.IsLetter)
                && NumberCell.Minutes(cell, 1, 0) is { Fault: null, Value: <= 240 } length)
            {
                visits.AddRange(usual.Select(timing => (day, timing with { Minutes = length.Value }, carer)));
            }
            else if (NumberCell.Parse(text) is < 5 || (cell.Kind == CellKind.Time && cell.Value < 60)
                || text.StartsWith("0:", StringComparison.Ordinal))
            {
                table.Fail(row, key, $"{Quote(text)} may be a length or a time. Write it as 30 min, or as 12:30 AM.");
            }
            else
            {
                visits.AddRange(times.Listed(row, key, minutes).Select(timing => (day, timing, carer)));
            }
        }

        if (stated is { PerWeek: { } count } && count != visits.Count && count != marks.Count && !HasFaultyTick(row))
        {
            table.Fail(row, "visits", $"Is {count}, but the weekdays show {visits.Count}. Make them agree.");
        }

        return
        [
            .. visits.GroupBy(visit => (visit.Timing, visit.Carer), visit => visit.Day, (key, days) =>
                new Call(row, days.Distinct().Count(), [.. days.Distinct()], key.Timing, key.Carer))
                .DefaultIfEmpty(new Call(row, 1, null, default, carer)),
        ];
    }
}
