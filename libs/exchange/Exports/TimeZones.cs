using NodaTime;

namespace Hhc.Exchange.Exports;

/// <summary>IANA time zones, from the rules that Noda Time carries, so that every machine gives the same.</summary>
internal static class TimeZones
{
    /// <summary>Null for a known name.</summary>
    public static string? Fault(string name) => DateTimeZoneProviders.Tzdb.GetZoneOrNull(name) is not null
        ? null
        : $"{Quote(name)} is no IANA time zone, such as Europe/Rome."
            + Spelling.Hint(name, DateTimeZoneProviders.Tzdb.Ids);

    /// <summary>A time that a change of the clocks skips moves forward; one that it repeats is the earlier.</summary>
    public static DateTimeOffset At(DateTime local, string zone) =>
        DateTimeZoneProviders.Tzdb[zone].AtLeniently(LocalDateTime.FromDateTime(local)).ToDateTimeOffset();

    public static DateOnly TodayIn(this TimeProvider clock, string? zone) => DateOnly.FromDateTime(clock.NowIn(zone));

    /// <summary>What the clocks there show; without a known zone, this machine's.</summary>
    public static DateTime NowIn(this TimeProvider clock, string? zone) => clock.LocalIn(zone, clock.GetUtcNow());

    /// <summary>The same at another instant.</summary>
    public static DateTime LocalIn(this TimeProvider clock, string? zone, DateTimeOffset instant) =>
        zone is not null && DateTimeZoneProviders.Tzdb.GetZoneOrNull(zone) is not null
            ? LocalOf(instant, zone)
            : TimeZoneInfo.ConvertTime(instant, clock.LocalTimeZone).DateTime;

    /// <summary>What the clocks of a known zone show at an instant.</summary>
    public static DateTime LocalOf(DateTimeOffset instant, string zone) =>
        Instant.FromDateTimeOffset(instant).InZone(DateTimeZoneProviders.Tzdb[zone]).ToDateTimeUnspecified();
}
