using Hhc.Exchange.Exports;

namespace Hhc.Services.Tests.Absences;

/// <summary>
/// A district in the time zone where it is between 12:00 and 13:00 just now, so that a test knows what is finished
/// and never runs over midnight. Everyone is visited daily: "early" at 08:30 and "late" at 18:00, both by "west".
/// </summary>
internal sealed class Noon
{
    private readonly string zone = $"Etc/GMT{DateTime.UtcNow.Hour - 12:+0;-0}";

    public DateOnly Today => TimeProvider.System.TodayIn(zone);

    public string Tomorrow => $"{Today.AddDays(1):O}";

    public Problem Problem => Street.Of(
        [Street.Nurse("west", -20), Street.Nurse("mid", 0), Street.Nurse("east", 20)],
        Daily("early", -25, 510),
        Daily("late", -25, 1080)) with
    {
        TimeZone = zone,
        Days = Enum.GetValues<Weekday>(),
    };

    public static Patient Daily(string id, double x, double at) =>
        Street.At(id, x) with { Needs = [new Need { Visits = 7, Window = new(at, at) }] };

    /// <summary>Such as "west early 510".</summary>
    public static string[] Visits(Plan plan) =>
        [.. plan.Tours.SelectMany(tour => tour.Stops, (tour, stop) => $"{tour.Operator} {stop.Patient} {stop.Start}")];
}
