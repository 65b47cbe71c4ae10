using Hhc.Exchange.Sheets.Files;
using Hhc.Exchange.Sheets.Values;

namespace Hhc.Exchange.Sheets.Tables;

/// <summary>A start and an end taken together: over midnight, or with AM and PM left out.</summary>
internal static class Spans
{
    private const double Day = 24 * 60;
    private const double HalfDay = 12 * 60;

    /// <summary>Null where neither end is given, or after a fault.</summary>
    /// <param name="keys">The columns of the two ends, which may be the same.</param>
    public static Window? OfShift(Table table, Row row, Slot slot, (string From, string To) keys)
    {
        if (slot.From is { MayBeAfternoon: true } from
            && (from.Minutes < 4 * 60 || (from.Minutes < 6 * 60 && (EndsInEvening(slot) || slot.To?.Minutes < 600))))
        {
            table.Fail(row, keys.From, from.EitherHalf);
            return null;
        }

        Window? shift = Join(table, row, slot, keys.To, earliest: 8 * 60, longestNight: 14 * 60);
        if (shift is { To: > Day } night && slot.To?.Minutes < Day && night.To - night.From > HalfDay)
        {
            table.Warn(row, keys.To, $"the shift is taken to end the next day, at {Clock(night.To - Day)}.");
        }

        return shift;
    }

    /// <param name="staff">An hour at which one of them is on shift is believed, however early.</param>
    public static Window? OfVisit(
        Table table, Row row, Slot slot, (string From, string To) keys, IReadOnlyList<Operator> staff)
    {
        if ((slot.From ?? slot.To) is { MayBeAfternoon: true } first && (EndsInEvening(slot) || IsUnworked()))
        {
            table.Fail(row, slot.From is null ? keys.To : keys.From, first.EitherHalf);
            return null;
        }

        return Join(table, row, slot, keys.To, earliest: 0, longestNight: HalfDay);

        bool IsUnworked() => first.Minutes < 7 * 60 && (slot.To ?? first).Minutes is var last and <= 8 * 60
            && !staff.SelectMany(op => op.Shifts?.Select(shift => shift.Hours) ?? [op.Hours])
                .Any(hours => hours.From < last || hours.To is > Day and < double.PositiveInfinity);
    }

    /// <summary>In "5:00 to 6:30 PM", the PM may go for both.</summary>
    private static bool EndsInEvening(Slot slot) =>
        slot is { From: { } from, To: { SaysPm: true } to } && from.Minutes + HalfDay < to.Minutes;

    private static Window? Join(Table table, Row row, Slot slot, string key, double earliest, double longestNight)
    {
        (double from, double to) = (slot.From?.Minutes ?? earliest, slot.To?.Minutes ?? double.PositiveInfinity);
        if (to >= from || slot.From is null)
        {
            return slot is { From: null, To: null } ? null : new Window(from, to);
        }

        if (to == 0 || (from >= 14 * 60 && to + Day - from <= longestNight))
        {
            return new Window(from, to + Day);
        }

        table.Fail(row, key, $"Ends at {Clock(to)}, before it starts at {Clock(from)}. "
            + (to < HalfDay && to + HalfDay > from ? $"For the afternoon, write {Clock(to + HalfDay)}" : "Swap the two")
            + $" or, for the next day, write {Clock(to + Day)}.");
        return null;
    }
}
