using System.Diagnostics;
using System.Text.Json.Nodes;
using Hhc.Planning;
using Hhc.Planning.Generation;
using Hhc.Services.Tests.Rig;
using static Hhc.Benchmarks.Services.ServicesBenchmark;

namespace Hhc.Benchmarks.Services;

/// <summary>
/// Admissions into one synthetic district, one at a time, and on dates also check-ins and sick calls. Each is timed
/// from its request until its result has been read.
/// </summary>
internal sealed class ChangesRun(ApiClient api, int patients, int? weeks)
{
    private const int WarmUp = 10;
    private const int Samples = 60;
    private const int SickCalls = 5;

    private string District => $"town-{patients}";

    public async Task RunAsync()
    {
        Console.WriteLine($"{patients} patients");
        // It is between 06:00 and 07:00 there, so the whole day is still to come.
        int offset = ((6 - DateTime.UtcNow.Hour + 36) % 24) - 12;
        DateOnly today = DateOnly.FromDateTime(DateTime.UtcNow.AddHours(offset));
        Problem town = WeekGenerator.Generate(new WeekRecipe { Patients = patients + WarmUp + Samples, Days = 7 }) with
        {
            TimeZone = $"Etc/GMT{-offset:+0;-0}",
            Horizon = weeks is null ? null : new Horizon { Weeks = weeks },
        };
        await api.PlanAfterAsync(
            District, api.DefineAsync(District, town with { Patients = [.. town.Patients.Take(patients)] }));

        (List<double> whole, List<double> own, Answer? last) = ([], [], null);
        foreach (Patient patient in town.Patients.Skip(patients))
        {
            long began = Stopwatch.GetTimestamp();
            long revision = (await api.AdmitAsync(District, patient)).Revision;
            if (weeks is not null)
            {
                (await api.GetAsync($"{District}/visits?patient={patient.Id}&revision={revision}&wait=60")).Success();
                own.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
            }

            last = await api.PlanAsync(District, revision);
            whole.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
        }

        Report($"admission until the plan of {last!.Body.Length >> 10} KiB is read", whole.Skip(WarmUp));
        CheckResult verdict = PlanChecker.Check(await api.ProblemAsync(District), last.Plan);
        Console.WriteLine($"lawful {verdict.IsLawful}, missed {verdict.Figures.UnassignedVisits}, "
            + $"objective {verdict.Figures.Objective:F4}");
        if (weeks is not null)
        {
            Report("admission until the patient's visits are read", own.Skip(WarmUp));
            string[] operators = [.. last.Plan.Tours.Where(tour => tour.Date == today && tour.Stops.Count > 2)
                .Select(tour => tour.Operator)];
            Report("sick call until the covered day is read", await SickCallsAsync(operators[..SickCalls], today));
            Report("check-in until the expected starts are read",
                (await CheckInsAsync(operators[SickCalls..], today)).Skip(WarmUp));
        }
    }

    private async Task<List<double>> SickCallsAsync(string[] operators, DateOnly today)
    {
        List<double> times = [];
        foreach (string op in operators)
        {
            long began = Stopwatch.GetTimestamp();
            long revision = (await api.PutAsync($"{District}/operators/{op}/absences/{today:O}", "{}")).Revision;
            (await api.GetAsync($"{District}/visits?to={today:O}&revision={revision}&wait=60")).Success();
            times.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
        }

        return times;
    }

    /// <summary>A tour's first check-in always brings news: its other stops had no expected start.</summary>
    private async Task<List<double>> CheckInsAsync(string[] operators, DateOnly today)
    {
        (List<double> times, long seen) = ([], 0);
        foreach (string op in operators.Take(WarmUp + Samples))
        {
            JsonNode first =
                (await api.GetAsync($"{District}/visits?to={today:O}&operator={op}")).Success().Json["visits"]![0]!;
            long began = Stopwatch.GetTimestamp();
            (await api.PostAsync(
                $"{District}/visits/{first["id"]}/events",
                $$"""{"id": "1", "kind": "arrived", "at": "{{DateTime.UtcNow:O}}"}""")).Success();
            for (bool isRetimed = false; !isRetimed;)
            {
                JsonNode news = (await api.GetAsync($"{District}/visit-changes?since={seen}&wait=60")).Success().Json;
                seen = (long)news["last"]!;
                isRetimed = news["changes"]!.AsArray().SelectMany(change => change!["visits"]!.AsArray())
                    .Any(visit => (string?)visit!["operator"] == op && visit["expectedStart"] is not null);
            }

            times.Add(Stopwatch.GetElapsedTime(began).TotalMilliseconds);
        }

        return times;
    }
}
