using Hhc.Contracts;
using Hhc.Exchange.Exports;
using Hhc.Infra.Hosting;
using Hhc.Infra.Storage;
using Hhc.Planning;
using Hhc.Planning.Estimation.Simulation;
using Hhc.Planning.Live;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.History;
using Hhc.Services.Intake.Visits;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace Hhc.Cli.Serve;

/// <summary>
/// Loads a synthetic district in the middle of its morning, and plays its carers, who check in as the day goes on.
/// </summary>
internal sealed class Demo(
    DistrictReader reader,
    DistrictWriter writer,
    TourWriter tours,
    VisitReader visits,
    CheckIns checkIns,
    TimeProvider clock)
{
    private const int DaysOfHistory = 40;
    private const int MorningHour = 10;

    /// <summary>How many minutes each carer is behind from nine on, in turn.</summary>
    private static readonly double[] Delays = [0, 2, 35, -2, 4, 0, 1];

    private static readonly TimeSpan Beat = TimeSpan.FromSeconds(5);
    private static readonly Caller Platform = new("demo", CanWrite: true, Fingerprint: "");

    private string id = "demo";

    public static async Task RunAsync(WebApplication app)
    {
        CancellationToken stopping = app.Lifetime.ApplicationStopping;
        try
        {
            await ActivatorUtilities.CreateInstance<Demo>(app.Services).PlayAsync(ServiceHost.AddressOf(app), stopping);
        }
        catch (Exception) when (stopping.IsCancellationRequested)
        {
            // The demo ends with the services.
        }
        catch (Exception error) when (error is Refusal or StoreException)
        {
            await Console.Error.WriteLineAsync($"hhc: the demo has stopped. {error.Message}");
        }
    }

    /// <summary>These names count hours the other way round.</summary>
    private static string ZoneAt(int hours) => FormattableString.Invariant($"Etc/GMT{-hours:+0;-0}");

    private async Task PlayAsync(string address, CancellationToken cancel)
    {
        DistrictView? found = await reader.FindAsync(id, cancel);
        for (int number = 2; found?.District.IsDeleted == true; number++)
        {
            found = await reader.FindAsync(id = FormattableString.Invariant($"demo-{number}"), cancel);
        }

        if (found is not null && found.Problem.Name != DemoTown.Name)
        {
            throw new Refusal(409, "", $"This store has a district \"{id}\" of its own, which is left alone.");
        }

        if (found?.Problem.Horizon is null)
        {
            await FoundAsync(cancel);
        }

        await CheckInAsync(cancel);
        Console.WriteLine($"Demo: {address}/districts/{id} has a day under way.");
        using var beat = new PeriodicTimer(Beat, clock);
        while (await beat.WaitForNextTickAsync(cancel))
        {
            await CheckInAsync(cancel);
        }
    }

    /// <summary>
    /// Nothing is planned in the past. So the district is planned where it is still early, and then moved to the time
    /// zone where it is ten o'clock.
    /// </summary>
    private async Task FoundAsync(CancellationToken cancel)
    {
        int hours = ((MorningHour - clock.GetUtcNow().Hour + 33) % 24) - 9;
        Problem town = DemoTown.Week with { Horizon = new Horizon { Weeks = 3 }, TimeZone = ZoneAt(hours) };
        DateOnly today = clock.TodayIn(town.TimeZone);
        await DefineAsync(town with { TimeZone = ZoneAt(Math.Max(-12, hours - 4)) });
        await DefineAsync(town with { Patients = [.. town.Patients, DemoTown.Latecomer(today)] });
        var recipe = new HistoryRecipe { Days = DaysOfHistory, LastDay = today.AddDays(-1) };
        await tours.WriteAsync(id, Platform, [.. HistoryGenerator.Generate(DemoTown.Week, recipe)], cancel);

        async Task DefineAsync(Problem problem)
        {
            await writer.DefineAsync(id, Platform, problem, new ReplanRule(), cancel);
            await reader.PlannedAsync(id, view => view.IsUpToDate, TimeSpan.FromMinutes(2), cancel);
        }
    }

    /// <summary>Sends every check-in whose time has come. Staff whom a visitor has added are left to them.</summary>
    private async Task CheckInAsync(CancellationToken cancel)
    {
        if (await reader.FindAsync(id, cancel) is not { Problem.Horizon: not null, Plan.Plan.Horizon: not null } view)
        {
            return;
        }

        (DateTimeOffset instant, DateOnly today) = (clock.GetUtcNow(), clock.TodayIn(view.Problem.TimeZone));
        double now = today.MinutesTo(clock.LocalIn(view.Problem.TimeZone, instant));
        ILookup<string?, Visit> rounds =
            (await visits.PageAsync(view, new VisitFilter(today, today), new Paging(Paging.Whole, null), cancel))
            .Visits.ToLookup(visit => visit.Operator);
        IEnumerable<Operator> atWork = DemoTown.Week.Operators.Where(op => op.Days!.Contains(today.Weekday()));
        foreach ((int turn, Operator op) in atWork.Index())
        {
            foreach (Visit visit in rounds[op.Id].Where(one => one.Left is null && one.Status != VisitStatus.NoAccess))
            {
                double arrives = visit.Arrived is null
                    ? visit.Start!.Value + (visit.Start < 9 * 60 ? 0 : Delays[turn % Delays.Length])
                    : visit.ExpectedStart!.Value;
                await SendAsync(visit, VisitNewsKinds.Arrived, visit.Arrived is null ? arrives : null);
                await SendAsync(visit, VisitNewsKinds.Left, arrives + visit.Minutes);
            }
        }

        async Task SendAsync(Visit visit, string kind, double? minute)
        {
            try
            {
                if (minute <= now)
                {
                    var checkIn = new CheckIn($"demo-{kind}", kind, instant.AddMinutes(minute.Value - now), null);
                    await checkIns.RecordAsync(view, visit.Id, checkIn, cancel);
                }
            }
            catch (Refusal)
            {
                // A visitor has just changed the visit.
            }
        }
    }
}
