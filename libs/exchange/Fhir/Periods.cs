using Hl7.Fhir.Model;

namespace Hhc.Exchange.Fhir;

/// <summary>Compares FHIR's dates with a day. One given as a year or a month only stands for all of it.</summary>
internal static class Periods
{
    public static bool IsOver(this Period? period, DateOnly day) => period?.End is { } end && Compare(end, day) < 0;

    public static bool BeginsAfter(this Period? period, DateOnly day) => IsAfter(period?.Start, day);

    public static bool IsAfter(string? date, DateOnly day) => date is not null && Compare(date, day) > 0;

    private static int Compare(string date, DateOnly day) =>
        string.CompareOrdinal(date, 0, $"{day:O}", 0, Math.Min(date.Length, 10));
}
