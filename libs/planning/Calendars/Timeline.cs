using System.Runtime.CompilerServices;

namespace Hhc.Planning.Calendars;

/// <summary>
/// The days that are planned, numbered from 0, so that any set of them is the bits of one number. A standing week is
/// the seven days from Monday, after which it starts again.
/// </summary>
internal sealed class Timeline
{
    private readonly ulong[] onWeekday = new ulong[7];
    private readonly int firstWeekday;

    /// <param name="horizon">With its dates; null for the standing week.</param>
    /// <param name="repeats">Whether a horizon of whole weeks starts again after its end.</param>
    public Timeline(Horizon? horizon, bool repeats)
    {
        (First, Days, Wraps) = (horizon?.First, horizon?.Length ?? 7, horizon is null || repeats);
        firstWeekday = (int?)First?.Weekday() ?? 0;
        Weeks = new ulong[WeekOf(Days - 1) + 1];
        for (int day = 0; day < Days; day++)
        {
            Weeks[WeekOf(day)] |= 1UL << day;
            onWeekday[WeekdayOf(day)] |= 1UL << day;
        }
    }

    /// <summary>The date of day 0; null in the standing week.</summary>
    public DateOnly? First { get; }

    public int Days { get; }

    public bool Wraps { get; }

    public ulong All => (1UL << Days) - 1;

    /// <summary>The days of each week. The first and the last may be cut short.</summary>
    public ulong[] Weeks { get; }

    public int WeekOf(int day) => (day + firstWeekday) / 7;

    public int WeekdayOf(int day) => (day + firstWeekday) % 7;

    public DateOnly? DateOf(int day) => First?.AddDays(day);

    /// <summary>The number of a date, which may lie outside.</summary>
    public int DayOf(DateOnly date) => date.DayNumber - First!.Value.DayNumber;

    public bool Has(int day) => (uint)day < (uint)Days;

    /// <summary>The day so many later, or earlier; negative where there is none.</summary>
    public int After(int day, int later) =>
        Wraps ? (day + later + (7 * Days)) % Days : Has(day + later) ? day + later : -1;

    /// <summary>The days from one date to another, where null sets no limit.</summary>
    public ulong Between(DateOnly? starts, DateOnly? ends) =>
        Before(ends is { } last ? DayOf(last) + 1 : Days) & ~Before(starts is { } first ? DayOf(first) : 0);

    public ulong Before(int day) => (1UL << Math.Clamp(day, 0, Days)) - 1;

    /// <summary>Every day that falls on one of some weekdays, given as bits.</summary>
    public ulong On(int weekdays)
    {
        ulong days = 0;
        foreach (int weekday in new Bits((ulong)weekdays))
        {
            days |= onWeekday[weekday];
        }

        return days;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int WeekdaysOf(ulong days)
    {
        int weekdays = 0;
        for (int weekday = 0; weekday < onWeekday.Length; weekday++)
        {
            weekdays |= (days & onWeekday[weekday]) == 0 ? 0 : 1 << weekday;
        }

        return weekdays;
    }
}
