using System.Diagnostics;
using Hhc.Planning;
using Hhc.Planning.Assignment;
using Hhc.Planning.Plans;
using Hhc.Services.Tests.Rig;
using static Hhc.Benchmarks.Services.ServicesBenchmark;

namespace Hhc.Benchmarks.Services;

/// <summary>
/// One district, one request at a time. An admission is timed from its request until the new plan is read.
/// </summary>
internal sealed class AdmissionsRun(ApiClient api, Problem problem, double scale)
{
    private const string District = "week";
    private const int Samples = 200;

    public async Task RunAsync(Plan? bestKnown)
    {
        await LastFifthAsync(bestKnown);

        List<double> quiet = [];
        while (quiet.Count < Samples)
        {
            quiet.Add(await ReadmitAsync(quiet.Count));
        }

        double usual = Report("admission into the full district", quiet);
        Report("recommendation", await RecommendationsAsync());

        long replan = (await ReplanAsync(30)).Revision;
        var watch = Stopwatch.StartNew();
        List<double> during = [];
        while (watch.Elapsed.TotalSeconds < 29 * scale)
        {
            during.Add(await ReadmitAsync(during.Count));
            await Task.Delay(100);
        }

        Console.WriteLine(
            $"{Report($"admission during a {30 * scale} s replan", during) / usual:F2} times the usual p95");
        await api.PlanAsync(District, replan);
    }

    private Task<Answer> ReplanAsync(double seconds) =>
        api.PostAsync($"{District}/replan", $$"""{"reassign": true, "seconds": {{seconds * scale}}}""");

    private async Task LastFifthAsync(Plan? bestKnown)
    {
        int first = problem.Patients.Count * 4 / 5;
        await api.PlanAfterAsync(
            District, api.DefineAsync(District, problem with { Patients = [.. problem.Patients.Take(first)] }));
        Plan earlier = (await api.PlanAfterAsync(District, ReplanAsync(10))).Plan;
        Plan plan = earlier;

        List<double> times = [];
        List<PlanChange> changes = [];
        foreach (Patient patient in problem.Patients.Skip(first))
        {
            (double milliseconds, Answer answer) =
                await TimeAsync(() => api.PlanAfterAsync(District, api.AdmitAsync(District, patient)));
            times.Add(milliseconds);
            changes.AddRange(PlanDiff.OfCare(plan, plan = answer.Plan));
        }

        Report("the last fifth, on services just started", times);
        Console.WriteLine($"reassigned {changes.Count(one => one.Kind == ChangeKinds.Operator)}, "
            + $"days changed {changes.Count(one => one.Kind == ChangeKinds.Days)}, {Verdict(plan, bestKnown)}");

        // What keeping the earlier operators costs by itself, with every newcomer known at once and all days free.
        var options = new PlanOptions { Time = TimeSpan.FromSeconds(10 * scale) };
        Plan hindsight = AssignmentStage.Run(
            problem, options, null, CancellationToken.None, new StartingPoint(earlier.Tours, Freedom.Days));
        Console.WriteLine($"with hindsight: {Verdict(hindsight, bestKnown)}");
    }

    private string Verdict(Plan plan, Plan? bestKnown)
    {
        CheckResult result = PlanChecker.Check(problem, plan);
        double objective = result.Figures.Objective;
        return $"lawful {result.IsLawful}, unassigned {plan.Unassigned.Count}, objective {objective:F4}"
            + (bestKnown is null
                ? ""
                : $", {(objective / PlanChecker.Check(problem, bestKnown).Figures.Objective) - 1:P2} above the best");
    }

    private async Task<double> ReadmitAsync(int turn)
    {
        Patient patient = problem.Patients[turn % problem.Patients.Count];
        await api.PlanAfterAsync(District, api.DeleteAsync($"{District}/patients/{Uri.EscapeDataString(patient.Id)}"));
        return (await TimeAsync(() => api.PlanAfterAsync(District, api.AdmitAsync(District, patient)))).Milliseconds;
    }

    private async Task<List<double>> RecommendationsAsync()
    {
        List<double> times = [];
        foreach (Patient patient in problem.Patients.Take(Samples))
        {
            string body =
                ApiClient.JsonOf(patient with { Id = "newcomer", Location = patient.Location.OwnedBy(patient.Id) });
            times.Add((await TimeAsync(() => api.PostAsync($"{District}/recommendations", body))).Milliseconds);
        }

        return times;
    }

    private static async Task<(double Milliseconds, Answer Answer)> TimeAsync(Func<Task<Answer>> request)
    {
        long began = Stopwatch.GetTimestamp();
        Answer answer = (await request()).Success();
        return (Stopwatch.GetElapsedTime(began).TotalMilliseconds, answer);
    }
}
