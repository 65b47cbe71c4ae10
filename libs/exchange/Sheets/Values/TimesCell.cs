using System.Text.RegularExpressions;
using Hhc.Exchange.Sheets.Files;

namespace Hhc.Exchange.Sheets.Values;

/// <summary>A clock time, in minutes after midnight, and how it was written.</summary>
internal readonly partial record struct Hour(double Minutes, string Text)
{
    /// <summary>As 5:00 does, where 05:00, 5 AM and 17:00 do not.</summary>
    public bool MayBeAfternoon => Unmarked().IsMatch(Text);

    public bool SaysPm => Text.Contains('p', StringComparison.OrdinalIgnoreCase);

    public string EitherHalf =>
        $"{Quote(Text)} may be {Clock(Minutes)} or {Clock(Minutes + 720)}. Write one of those, or add AM or PM.";

    [GeneratedRegex("^(?:[1-9]|1[01])(?:[:.,][0-9]{1,2}(?::[0-9]{2})?)?$")]
    private static partial Regex Unmarked();
}

/// <summary>One time, a span, or a part of the day.</summary>
internal readonly record struct Slot(Hour? From, Hour? To, PartOfDay? Part = null);

/// <summary>A word for a time of day, and the hours in which such a visit starts.</summary>
internal sealed record PartOfDay(string Key, Window Window, string Names)
{
    public static PartOfDay[] All { get; } =
    [
        new("morning", new(420, 660), "morning am breakfast mattina mattino morgens morgen fruh vormittag vormittags "
            + "matin manana mananas"),
        new("lunch", new(690, 840), "lunch lunchtime pranzo mittag mittags midi mediodia"),
        new("afternoon", new(780, 1080), "afternoon pm pomeriggio nachmittag nachmittags apresmidi tarde tardes"),
        new("tea", new(960, 1110), "tea teatime"),
        new("evening", new(1020, 1200), "evening eve sera abend abends spat soir"),
        new("bedtime", new(1170, 1320), "bedtime bed coucher noche"),
    ];

    private static readonly Dictionary<string, PartOfDay> ByName =
        All.SelectMany(part => Words.List(part.Headings), (part, name) => (name, part)).ToDictionary();

    public string Headings => $"{Names} {Words.Pairs(Names, "call visit")}";

    public static PartOfDay? Named(string text) => ByName.GetValueOrDefault(Words.Squeeze(text));

    /// <summary>Where two to four visits of a day fall, when their times are not given.</summary>
    public static IEnumerable<PartOfDay> Spread(int visits) => Words.List(visits switch
    {
        2 => "morning evening",
        3 => "morning lunch evening",
        _ => "morning lunch tea bedtime",
    }).Select(name => ByName[name]);
}

/// <summary>Cells with several times: <c>8:00-8:30</c>, <c>08:00, 18:00</c>, <c>morning and evening</c>.</summary>
internal static partial class TimesCell
{
    private static readonly HashSet<string> Any =
        Words.Set("any anytime flexible qualsiasi beliebig egal indifferente");

    public static Reading<Slot[]> Read(Cell cell, ClockCells clocks)
    {
        List<Slot> slots = [];
        if (cell.Kind != CellKind.Text || cell.Text!.Length > 200)
        {
            Reading<double> only = clocks.Read(cell);
            return new Reading<Slot[]>([new Slot(new Hour(only.Value, cell.Text!), null)], only.Fault);
        }

        foreach (string item in Any.Contains(Words.Squeeze(cell.Text)) ? [] : Items().Split(Words.Fold(cell.Text)))
        {
            if (PartOfDay.Named(item) is { } part)
            {
                slots.Add(new Slot(null, null, part));
                continue;
            }

            string[] ends = Dash().Split(Lead().Replace(item.Trim(), ""), 2);
            Reading<double>[] times = Array.ConvertAll(ends, end => clocks.Read(new Cell(end)));
            if (Array.Exists(times, time => time.Fault is not null))
            {
                return ends.Length == 1 && char.IsAsciiDigit(ends[0].FirstOrDefault()) ? times[0].Fault!
                    : $"{Quote(cell.Text)} is not a time or a span, such as 08:30, 08:30-09:00 or morning.";
            }

            slots.Add(new Slot(new(times[0].Value, ends[0]), ends.Length > 1 ? new(times[1].Value, ends[1]) : null));
        }

        return slots.ToArray();
    }

    [GeneratedRegex(@"[;&+\n]|(?<![0-9])[,/]|,\s|(?<=:[0-9]{2}),|\s/\s|\s(?:and|e|und|et|y)\s")]
    private static partial Regex Items();

    [GeneratedRegex(@"\s*(?:-|\s(?:to|alle|bis|a)\s)\s*(?=[0-9]|noon|mid)")]
    private static partial Regex Dash();

    [GeneratedRegex(@"^(?:at|ore|alle|um|a las|a)\s+|^(?:from|dalle|von|de)\s+(?=.*(?:-|\s(?:to|alle|bis|a)\s))")]
    private static partial Regex Lead();
}
