using Hhc.Contracts;
using Hhc.Exchange.Exports;
using Hhc.Infra.Hosting;
using Hhc.Infra.Storage;
using Hhc.Planning;
using Hhc.Planning.Estimation.Simulation;
using Hhc.Planning.Generation;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.History;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace Hhc.Cli.Serve;

/// <summary>
/// Plays an operations platform: loads a synthetic district, then admits, discharges and reports tours.
/// </summary>
internal sealed class Demo(DistrictReader reader, DistrictWriter writer, TourWriter tours, TimeProvider clock)
{
    private const string Id = "demo";
    private const string Name = "Demo district (synthetic)";
    private const int InCareAtFirst = 100;
    private const int MostInCare = 115;
    private const int DaysOfHistory = 120;

    private static readonly TimeSpan Beat = TimeSpan.FromSeconds(3);
    private static readonly Caller Platform = new("demo", CanWrite: true, Fingerprint: "");

    private readonly Problem town = WeekGenerator.Generate(new WeekRecipe { Patients = 160 }) with { Name = Name };
    private readonly Random random = new();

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

    private async Task PlayAsync(string address, CancellationToken cancel)
    {
        DistrictView? found = await reader.FindAsync(Id, cancel);
        if (found is not null && found.Problem.Name != Name)
        {
            throw new Refusal(409, "", $"This store has a district \"{Id}\" of its own, which is left alone.");
        }

        if (found is null)
        {
            Problem first = town with { Patients = [.. town.Patients.Take(InCareAtFirst)] };
            await writer.DefineAsync(Id, Platform, first, new ReplanRule(), cancel);
        }

        var recipe = new HistoryRecipe { Days = DaysOfHistory, LastDay = clock.TodayIn(town.TimeZone) };
        CompletedTour[] history = [.. HistoryGenerator.Generate(town, recipe)];
        await tours.WriteAsync(Id, Platform, history[..(history.Length / 2)], cancel);
        Console.WriteLine($"Demo: {address}/v1/districts/{Id}/plan changes every few seconds.");

        Queue<CompletedTour> toReport = new(history[(history.Length / 2)..]);
        using var beat = new PeriodicTimer(Beat, clock);
        while (await beat.WaitForNextTickAsync(cancel))
        {
            await writer.WriteAsync(Id, Platform, AdmitOrDischarge, cancel);

            // After a restart, the first of these have been reported already.
            while (toReport.TryDequeue(out CompletedTour? tour)
                && (await tours.WriteAsync(Id, Platform, [tour], cancel)).Added == 0)
            {
            }
        }
    }

    /// <summary>Touches only the demo's own patients, never those whom a visitor has admitted.</summary>
    private IEnumerable<Edit> AdmitOrDischarge(District district)
    {
        Patient[] everyone = [.. town.Patients];
        random.Shuffle(everyone);
        ILookup<bool, Patient> inCare = everyone.ToLookup(patient => district.FindPatient(patient.Id) is not null);
        return inCare[true].Count() + random.Next(10) < MostInCare
            ? PeopleEdits.Put(null, inCare[false].First() with { Operator = null })
            : PeopleEdits.Discharge(district, inCare[true].First().Id);
    }
}
