using System.Diagnostics;
using Hhc.Planning;
using Hhc.Planning.Generation;
using Hhc.Services.Tests.Rig;
using static Hhc.Benchmarks.Services.ServicesBenchmark;

namespace Hhc.Benchmarks.Services;

/// <summary>
/// Writes on a fixed schedule, whether or not earlier ones have been answered: each district in turn discharges
/// its longest-standing patient, then admits a new one.
/// </summary>
internal sealed class LoadRun(ApiClient api, int rate, double scale)
{
    private const int Districts = 20;
    private const int Patients = 300;

    private readonly Problem[] problems =
        [.. Enumerable.Range(1, Districts).Select(seed =>
            WeekGenerator.Generate(new WeekRecipe { Patients = Patients, Seed = seed }))];

    public async Task RunAsync()
    {
        await Task.WhenAll(
            problems.Select((problem, index) => api.PlanAfterAsync(Id(index), api.DefineAsync(Id(index), problem))));

        int count = (int)(rate * 60 * scale);
        List<Task<(double Milliseconds, long Revision)>> writes = [];
        var watch = Stopwatch.StartNew();
        for (int index = 0; index < count; index++)
        {
            TimeSpan due = TimeSpan.FromSeconds((double)index / rate);
            await Task.Delay(due > watch.Elapsed ? due - watch.Elapsed : TimeSpan.Zero);

            // A patient is discharged only once their admission has been answered.
            int admitted = index - (Districts * ((2 * Patients) - 1));
            writes.Add(WriteAsync(index, due, watch, admitted >= 0 ? writes[admitted] : Task.CompletedTask));
        }

        TimeSpan sent = watch.Elapsed;
        (double Milliseconds, long Revision)[] answers = await Task.WhenAll(writes).WaitAsync(TimeSpan.FromSeconds(15));
        Answer[] plans = await Task.WhenAll(Enumerable.Range(0, Districts).Select(district => api.PlanAsync(
            Id(district), answers.Where((_, index) => index % Districts == district).Max(answer => answer.Revision))));
        TimeSpan cleared = watch.Elapsed - sent;

        Report($"{count} writes in {sent.TotalSeconds:F1} s, until 202", answers.Select(answer => answer.Milliseconds));
        int lawful = 0;
        foreach ((int district, Answer plan) in plans.Index())
        {
            lawful += PlanChecker.Check(await api.ProblemAsync(Id(district)), plan.Plan).IsLawful ? 1 : 0;
        }

        long changes = plans.Sum(plan => plan.Revision - 1);
        long versions = plans.Sum(plan => (long)plan.Json["version"]! - 1);
        int unassigned = plans.Sum(plan => plan.Plan.Unassigned.Count);
        Console.WriteLine($"backlog cleared {cleared.TotalSeconds:F2} s after the last write; {changes} changes in "
            + $"{versions} plans; {lawful} of {Districts} final plans lawful, {unassigned} patients unassigned");
    }

    private static string Id(int district) => $"d{district}";

    private async Task<(double, long)> WriteAsync(int index, TimeSpan due, Stopwatch watch, Task after)
    {
        await after;
        (int turn, int district) = Math.DivRem(index, Districts);
        (int round, int place) = Math.DivRem(turn / 2, Patients);
        Patient patient = problems[district].Patients[place];
        string IdIn(int generation) => generation == 0 ? patient.Id : $"{patient.Id}-{generation}";
        Answer answer = await (turn % 2 == 0
            ? api.DeleteAsync($"{Id(district)}/patients/{IdIn(round)}")
            : api.AdmitAsync(Id(district), patient with { Id = IdIn(round + 1) }));
        return ((watch.Elapsed - due).TotalMilliseconds, answer.Revision);
    }
}
