namespace Hhc.Planning;

/// <summary>Where a date lies in its week.</summary>
internal static class DateMath
{
    public static Weekday Weekday(this DateOnly date) => (Weekday)(date.DayNumber % 7);

    public static DateOnly Monday(this DateOnly date) => date.AddDays(-(date.DayNumber % 7));
}
