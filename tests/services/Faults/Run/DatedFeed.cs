using System.Text;
using System.Text.Json.Nodes;
using Hhc.Formats.Json;
using Hhc.Planning;
using Hhc.Services.Tests.Rig;

namespace Hhc.Services.Tests.Faults.Run;

/// <summary>
/// Admits, discharges, cancels and checks in, one after another, in a dated district where the day has just begun. It
/// keeps its own record of what was acknowledged, and judges the district by that.
/// </summary>
internal sealed class DatedFeed(int seed, int patients, Courier courier)
{
    public const string District = "dated";

    private readonly Random random = new(seed);

    /// <summary>Each state of the district, with the revision that its write was answered with.</summary>
    private readonly List<(long Revision, Problem Problem)> states = [];
    private readonly List<(string Visit, string Id)> checkIns = [];
    private readonly List<(string Visit, string Patient)> cancelled = [];
    private long revision;

    public long Revision => Volatile.Read(ref revision);

    public int CheckIns => checkIns.Count;

    public async Task DefineAsync()
    {
        // It is between 02:00 and 03:00 there, so no run meets a midnight, or the start of a visit.
        DateTime utc = DateTime.UtcNow;
        int offset = ((2 - utc.Hour + 36) % 24) - 12;
        DateOnly today = DateOnly.FromDateTime(utc.AddHours(offset));
        Problem town = new Script(seed, patients).First;
        await WriteAsync("PUT", District, town with
        {
            TimeZone = $"Etc/GMT{-offset:+0;-0}",
            Horizon = new Horizon { Weeks = 2 },
            Days = Enum.GetValues<Weekday>(),
            Patients =
            [
                .. town.Patients.Select(one => one with
                {
                    Needs = [.. one.Needs.Select((need, at) => need with { Id = $"n{at + 1}", Starts = today })],
                }),
            ],
        }, problem => Encoding.UTF8.GetString(ProblemJson.ToBytes(problem)));
    }

    public async Task RunAsync(double rate, CancellationToken stop)
    {
        for (int turn = 0; !stop.IsCancellationRequested; turn++)
        {
            Task pace = Task.Delay(TimeSpan.FromSeconds(1 / rate), CancellationToken.None);
            Problem now = states[^1].Problem;
            Patient some = now.Patients[random.Next(now.Patients.Count)];
            await ((turn % 8) switch
            {
                0 => WriteAsync(
                    "PUT",
                    $"{District}/patients/n{turn}",
                    now with { Patients = [.. now.Patients, some with { Id = $"n{turn}" }] },
                    problem => ApiClient.JsonOf(problem.Patients[^1])),
                4 => WriteAsync(
                    "DELETE",
                    $"{District}/patients/{some.Id}",
                    now with { Patients = [.. now.Patients.Except([some])] },
                    _ => null),
                6 => CancelAsync(some),
                _ => CheckInAsync($"e{turn}"),
            });
            await pace;
        }
    }

    /// <summary>Gives what it finds wrong.</summary>
    public async Task<List<string>> JudgeAsync(IReadOnlyList<Answer> versions, ApiClient door)
    {
        List<string> found = [];
        foreach (Answer answer in versions)
        {
            // A write that was sent again is answered with a revision that may be later than its own.
            int last = states.FindLastIndex(state => state.Revision <= answer.Revision);
            Plan plan = answer.Plan;
            if (!states.Skip(last).Take(2).Any(state => PlanChecker.Check(state.Problem, plan).IsLawful))
            {
                found.Add($"Version {answer.Json["version"]} of the dated district breaks a rule.");
            }
        }

        Problem expected = states[^1].Problem;
        Plan final = (await door.PlanAsync(District, Revision)).Plan;
        found.AddRange(PlanChecker.Check(expected, final).BrokenRules.Select(rule => $"In the end: {rule}"));
        found.AddRange(cancelled
            .Where(one => expected.Patients.Any(patient => patient.Id == one.Patient)
                && !final.Cancelled.Any(visit => visit.Visit == one.Visit))
            .Select(one => $"Visit {one.Visit} is no longer cancelled."));
        foreach (IGrouping<string, string> sent in checkIns.GroupBy(one => one.Visit, one => one.Id))
        {
            Answer kept = await door.GetAsync($"{District}/visits/{sent.Key}/events");
            if (kept.Status != 200 || !kept.Json["events"]!.AsArray().Select(one => (string)one!["id"]!)
                .Order().SequenceEqual(sent.Order()))
            {
                found.Add($"Visit {sent.Key} has other check-ins than were acknowledged: {kept}");
            }
        }

        // Every tour that is under way comes to have its expected starts.
        await Eventually.SeenAsync(TodayAsync, visits => visits.GroupBy(visit => (string?)visit["operator"]).All(tour =>
            tour.Key is null || tour.All(visit => visit["arrived"] is null)
                || tour.All(visit => visit["expectedStart"] is not null)));
        return found;
    }

    private async Task<JsonNode[]> TodayAsync()
    {
        DateOnly today = states[0].Problem.Patients[0].Needs[0].Starts!.Value;
        Answer answer = await courier.GetAsync($"{District}/visits?to={today:O}");
        return answer.Status == 404 ? [] : [.. answer.Success().Json["visits"]!.AsArray().OfType<JsonNode>()];
    }

    private async Task WriteAsync(string method, string path, Problem after, Func<Problem, string?> body)
    {
        (Answer answer, Task settled) = await courier.SendAsync(method, path, body(after), twice: false);
        await settled;
        states.Add((answer.Revision, after));
        Volatile.Write(ref revision, answer.Revision);
    }

    private async Task CancelAsync(Patient patient)
    {
        Answer listed = await courier.GetAsync($"{District}/visits?patient={patient.Id}&status=planned");
        if (listed.Status == 200 && listed.Json["visits"]!.AsArray() is [_, _, .., var last])
        {
            string id = (string)last!["id"]!;
            (Answer answer, Task settled) =
                await courier.SendAsync("POST", $"{District}/visits/{id}/cancel", "", false);
            await settled;
            cancelled.Add((id, patient.Id));
            Volatile.Write(ref revision, answer.Revision);
        }
    }

    private async Task CheckInAsync(string id)
    {
        HashSet<string> inCare = [.. states[^1].Problem.Patients.Select(patient => patient.Id)];
        JsonNode[] open =
        [
            .. (await TodayAsync()).Where(visit => visit["operator"] is not null && visit["left"] is null
                && inCare.Contains((string)visit["patient"]!)),
        ];
        if (open.Length > 0 && open[random.Next(Math.Min(3, open.Length))] is var visit)
        {
            string body = $$"""
                {"id": "{{id}}", "kind": "{{(visit["arrived"] is null ? "arrived" : "left")}}",
                    "at": "{{DateTime.UtcNow:O}}"}
                """;
            (Answer answer, Task settled) =
                await courier.SendAsync(
                    "POST", $"{District}/visits/{visit["id"]}/events", body, twice: random.Next(4) == 0);
            await settled;
            answer.Success();
            checkIns.Add(((string)visit["id"]!, id));
        }
    }
}
