using System.Text.RegularExpressions;
using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Tables;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets.People;

/// <summary>When a visit starts and how long it lasts, as far as a row says.</summary>
internal readonly record struct Timing(Window? Window, double? Minutes)
{
    /// <summary>In place of the window, where one visit may start in any of several.</summary>
    public Window[]? Windows { get; init; }
}

/// <summary>The times of day of a row's visits.</summary>
internal sealed partial class VisitTimes(Table table, IReadOnlyList<Operator> staff)
{
    /// <summary>A longer span between a start and an end is as likely the hours in which the visit may fall.</summary>
    private const double LongestUsualVisit = 6 * 60;

    private static readonly string[] Choices = ["windows", "window", "start"];

    private readonly TickColumns parts = new(table, PartOfDay.All.Select(part => part.Key));

    /// <summary>Whether the table has a column for them, so that a row with none means any time.</summary>
    public bool AreStated => table.Has("from") || table.Has("to") || table.Has("start") || table.Has("window")
        || table.Has("windows") || parts.Exist;

    public bool AreTicked(Row row) => parts.Of(row).Count > 0;

    /// <summary>One for each visit of a day; none where the row gives no time.</summary>
    /// <param name="minutes">The length that the row gives.</param>
    public List<Timing> Of(Row row, double? minutes)
    {
        List<Timing> timings = [];
        if (Spans.OfVisit(table, row, table.Span(row, "from", "to"), ("from", "to"), staff) is { } window)
        {
            timings.Add(new Timing(window, minutes));
        }

        bool hasEnd = !table.At(row, "end").IsEmpty;
        if (Array.Find(Choices, key => OffersChoice(row, key)) is { } choice)
        {
            if (timings.Count > 0 || hasEnd || AreTicked(row) || Choices.Count(key => !table.At(row, key).IsEmpty) > 1)
            {
                table.Fail(row, choice, "The row gives its time of day twice. Keep this or the other times.");
            }

            return AnyOf(row, choice, minutes);
        }

        Slot[] slots = table.Slots(row, "start");
        if (hasEnd && slots is [] or [{ From: not null, To: null }])
        {
            table.Require(row, "start");
            timings.AddRange(
                slots.Select(_ => Exactly(row, table.Span(row, "start", "end"), ("start", "end"), minutes)));
        }
        else if (hasEnd)
        {
            table.Fail(row, "start", "Beside an end, give one clock time, such as 08:30. Each call needs its own row.");
        }
        else
        {
            timings.AddRange(Listed(row, "start", minutes));
        }

        foreach (Slot slot in timings.Count == 0 ? table.Slots(row, "window") : [])
        {
            timings.Add(slot.Part is { } part ? During(row, "window", part, minutes) : new Timing(
                Spans.OfVisit(table, row, slot with { To = slot.To ?? slot.From }, ("window", "window"), staff),
                minutes));
        }

        List<Mark> marks = parts.Of(row);
        if (marks.Count > 0 && timings.Count > 0)
        {
            table.Fail(row, marks[0].Key, "The row gives its time of day twice. Keep this or the clock times.");
        }

        return marks.Count == 0 ? timings : [.. marks.SelectMany(mark => Under(row, mark, minutes))];
    }

    /// <summary>The visits that one cell lists.</summary>
    public IEnumerable<Timing> Listed(Row row, string key, double? minutes) => table.Slots(row, key).Select(slot =>
        slot.Part is { } part ? During(row, key, part, minutes) : Exactly(row, slot, (key, key), minutes));

    public Timing During(Row row, string key, PartOfDay part, double? minutes)
    {
        table.WarnOnce(row, key, $"{part.Key} visits are taken to start between {Clock(part.Window.From)} and "
            + $"{Clock(part.Window.To)}. For other hours, give each call a row, with from and to.");
        return new Timing(part.Window, minutes);
    }

    [GeneratedRegex(@",?\s(?:or|o|oppure|oder|ou)\s", RegexOptions.IgnoreCase)]
    private static partial Regex Or();

    private bool OffersChoice(Row row, string key) =>
        table.At(row, key).Text is { } text && (key == "windows" || Or().IsMatch(text));

    /// <summary>One visit, which starts in any of a cell's spans.</summary>
    private List<Timing> AnyOf(Row row, string key, double? minutes)
    {
        string[] choices = Or().Split(table.At(row, key).Text!);
        Slot[] slots = table.Slots(row, key, choices.Length > 1 ? string.Join(';', choices) : null);
        if (slots.Length > choices.Length && choices.Length > 1)
        {
            table.Fail(row, key, "Lists both several visits and a choice of times. Give each visit a row.");
        }
        else if (slots.Length > choices.Length)
        {
            table.WarnOnce(row, key, "several spans are taken for one visit, which starts in any of them. Write "
                + "\"or\" between them or, for a visit in each, give each a row.");
        }

        Window[] windows =
        [
            .. slots.Select(slot => slot.Part is { } part ? During(row, key, part, minutes).Window
                : Spans.OfVisit(table, row, slot with { To = slot.To ?? slot.From }, (key, key), staff))
                .OfType<Window>(),
        ];
        return windows switch
        {
            [] => [],
            [var only] => [new Timing(only, minutes)],
            _ => [new Timing(null, minutes) { Windows = windows }],
        };
    }

    /// <summary>Under "Morning" stands a tick, the call's length, or its time.</summary>
    private Timing[] Under(Row row, Mark mark, double? minutes)
    {
        PartOfDay part = PartOfDay.Named(mark.Key)!;
        Cell cell = mark.Cell;
        if (mark.IsTick || (NumberCell.Minutes(cell, 1, 0) is { Fault: null, Value: <= 180 }
            && !(cell.Text!.Contains(':') && NumberCell.Minutes(cell, 1, 0).Value >= 60)
            && !(NumberCell.Parse(cell.Text!) is >= 5 and < 24 and not (10 or 15 or 20))))
        {
            return [During(row, mark.Key, part, mark.IsTick ? minutes : Lengths.OfVisit(table, row, mark.Key))];
        }

        Timing[] timings = [.. Listed(row, mark.Key, minutes)];
        if (timings.Any(one => one.Window?.From < part.Window.From - 180 || one.Window?.From > part.Window.To + 180))
        {
            table.Fail(row, mark.Key, $"{Quote(cell.Text!)} is no time for a {part.Key} visit. Write a time such as "
                + $"{Clock(part.Window.From)}, a length such as 30 min, or a tick.");
        }

        return timings;
    }

    /// <summary>A start and an end are the visit's own, unless a shorter length shows them to be its window.</summary>
    private Timing Exactly(Row row, Slot slot, (string From, string To) keys, double? minutes)
    {
        if (Spans.OfVisit(table, row, slot, keys, staff) is not var (from, to))
        {
            return new Timing(null, minutes);
        }

        double span = to - from;
        if (slot.To is null || Math.Abs(span - (minutes ?? -1)) < 1 || (span == 0 && minutes is not null))
        {
            return new Timing(new Window(from, from), minutes);
        }

        if (minutes < span)
        {
            table.WarnOnce(row, keys.To, "the visit is shorter than the time from start to end, so these are taken "
                + "for its earliest and latest start.");
            return new Timing(new Window(from, to), minutes);
        }

        if (minutes > span || span is 0 or > LongestUsualVisit)
        {
            table.Fail(row, keys.To, $"From {Clock(from)} to {Clock(to)} is {Number(span)} minutes, "
                + (minutes is { } length ? $"but the visit lasts {Number(length)}. Make them agree or, for the "
                    + "earliest and latest start, head the columns from and to."
                    : "which may not be the visit's length. Give that in a column minutes."));
        }

        return new Timing(new Window(from, from), span);
    }
}
