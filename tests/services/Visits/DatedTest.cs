using System.Globalization;
using Hhc.Exchange.Exports;
using Hhc.Infra.Districts;
using Hhc.Services.Intake.Visits;

namespace Hhc.Services.Tests.Visits;

/// <summary>A time of day that stands where a test puts it. Timers and stopwatches run as they really do.</summary>
internal sealed class SetClock : TimeProvider
{
    private long ticks;

    public void Set(DateTimeOffset now) => Volatile.Write(ref ticks, now.UtcTicks);

    public override DateTimeOffset GetUtcNow() => new(Volatile.Read(ref ticks), TimeSpan.Zero);
}

/// <summary>
/// Services of their own, in Rome at 07:00 on Monday 3 March 2031. On the street, "west" and "east" work every day
/// from 08:00 to 18:00.
/// </summary>
public abstract class DatedTest : IAsyncLifetime
{
    internal const string Zone = "Europe/Rome";

    internal static readonly DateOnly Monday = new(2031, 3, 3);

    private readonly SetClock clock = new();
    private int checkIns;

    protected DatedTest()
    {
        clock.Set(Instant(0, 7 * 60));
        Host = new Embedded { Clock = clock };
    }

    internal Embedded Host { get; }

    internal Live District { get; private set; } = null!;

    public ValueTask InitializeAsync() => Host.InitializeAsync();

    public async ValueTask DisposeAsync()
    {
        await Host.DisposeAsync();
        GC.SuppressFinalize(this);
    }

    internal static DateTimeOffset Instant(int day, double minute) =>
        TimeZones.At(Monday.AddDays(day).ToDateTime(TimeOnly.MinValue).AddMinutes(minute), Zone);

    internal static string Date(int day) => Monday.AddDays(day).ToString("O", CultureInfo.InvariantCulture);

    internal static Operator Nurse(string id, double home) =>
        Street.Nurse(id, home) with { Shift = new Window(8 * 60, 18 * 60) };

    /// <summary>Someone who is visited for half an hour every day, at a time or within a window.</summary>
    internal static Patient Daily(string id, double x, double from, double? to = null) => Street.At(id, x) with
    {
        Needs = [new Need { Visits = 7, Minutes = 30, Window = new(from, to ?? from) }],
    };

    internal static Problem Of(params Patient[] patients) =>
        Street.Of([Nurse("west", -20), Nurse("east", 20)], patients) with
        {
            TimeZone = Zone,
            Horizon = new Horizon { Weeks = 2 },
            Days = Enum.GetValues<Weekday>(),
        };

    /// <summary>
    /// "west" comes to "a" at 09:00, to "b" at 09:40 and to "c" at 10:20, with ten minutes between them.
    /// </summary>
    internal static Problem Round() => Of(Daily("a", -25, 540), Daily("b", -35, 580), Daily("c", -45, 620, 720));

    /// <summary>Such as "a west 540 planned".</summary>
    internal static string Told(Visit visit) =>
        FormattableString.Invariant($"{visit.Patient} {visit.Operator} {visit.Start} {visit.Status}")
            .Replace("   ", " ");

    internal async Task StartAsync(Problem problem, string replan = "{}") =>
        District = await Host.DistrictAsync(problem, replan);

    /// <summary>Sets the clock without anyone's looking at it.</summary>
    internal void Set(int day, double minute) => clock.Set(Instant(day, minute));

    /// <summary>Sets the clock, and waits for all that follows from the time.</summary>
    internal async Task GoToAsync(int day, double minute)
    {
        Set(day, minute);
        await Host.Get<DayWatch>().WakeAsync(District.Id);
        await District.PlanAfterAsync(District.GetAsync("status"));
    }

    internal async Task<Visit[]> VisitsAsync(string query) =>
        [.. Read<VisitPage>(await District.GetAsync($"visits?{query}")).Visits];

    internal Task<Visit[]> OnAsync(int day) => VisitsAsync($"from={Date(day)}&to={Date(day)}");

    internal async Task<string[]> DayAsync(int day) => [.. (await OnAsync(day)).Select(Told)];

    internal async Task<Visit> VisitAsync(string patient, int day) =>
        (await OnAsync(day)).Single(visit => visit.Patient == patient);

    internal Task<Answer> EditAsync(Visit visit, string verb, string body = "") =>
        District.PostAsync($"visits/{visit.Id}/{verb}", body);

    internal async Task<Answer> CheckInAsync(Visit visit, string kind, double minute, string? id = null) =>
        (await EditAsync(visit, "events", $$"""
            {"id": "{{id ?? $"e{++checkIns}"}}", "kind": "{{kind}}",
             "at": "{{Instant(visit.Date.DayNumber - Monday.DayNumber, minute):O}}"}
            """)).Success();

    internal Task<Plan> AwayAsync(string op, int day, string body = "{}") =>
        District.PlanAfterAsync(District.PutAsync($"operators/{op}/absences/{Date(day)}", body));

    internal static T Read<T>(Answer answer) =>
        System.Text.Json.JsonSerializer.Deserialize<T>(answer.Success().Body, Payload.Options)!;
}
