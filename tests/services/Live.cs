using Hhc.Infra.Districts;

namespace Hhc.Services.Tests;

/// <summary>One district of running services.</summary>
internal sealed class Live(Func<ApiClient> api, string id)
{
    public string Id => id;

    public Task<Answer> GetAsync(string path = "") => api().GetAsync(At(path));

    public Task<Answer> PutAsync(string path, string body) => api().PutAsync(At(path), body);

    public Task<Answer> PostAsync(string path, string body) => api().PostAsync(At(path), body);

    public Task<Answer> DeleteAsync(string path) => api().DeleteAsync(At(path));

    public Task<Answer> AdmitAsync(Patient patient, string query = "") => api().AdmitAsync(id, patient, query);

    public async Task<long> RevisionAsync() => (await GetAsync("status")).Revision;

    public async Task<Plan> PlanAfterAsync(Task<Answer> write) => (await api().PlanAfterAsync(id, write)).Plan;

    /// <summary>The plan of the district as it is now, which must be lawful for it.</summary>
    public async Task<Plan> LawfulPlanAsync()
    {
        Plan plan = await PlanAfterAsync(GetAsync("status"));
        Assert.Empty(PlanChecker.Check(await api().ProblemAsync(id), plan).BrokenRules);
        return plan;
    }

    /// <summary>Waits for a plan of some kind, where no revision tells that it is due.</summary>
    public Task<Answer> PlanWhenAsync(Func<Answer, bool> willDo) =>
        Eventually.SeenAsync(() => GetAsync("plan"), willDo);

    private string At(string path) => path.Length == 0 ? id : $"{id}/{path}";
}

internal static class PlanFacts
{
    public static Dictionary<string, string> Operators(this Plan plan) => Proposal.CarersIn(plan);

    /// <summary>Who comes for each of a patient's needs, such as "west east".</summary>
    public static string TeamOf(this Plan plan, string patient) => string.Join(' ', plan.Tours
        .SelectMany(tour => tour.Stops, (tour, stop) => (stop.Patient, stop.Need, tour.Operator))
        .Where(visit => visit.Patient == patient).Distinct().Order().Select(visit => visit.Operator));

    public static double[] StartsOf(this Plan plan, string patient) =>
    [
        .. plan.Tours.SelectMany(tour => tour.Stops).Where(stop => stop.Patient == patient).OrderBy(stop => stop.Need)
            .Select(stop => stop.Start),
    ];

    public static Weekday[] DaysOf(this Plan plan, string patient) =>
        [.. plan.Tours.Where(tour => tour.Stops.Any(stop => stop.Patient == patient)).Select(tour => tour.Day)];

    /// <summary>Asserts that everyone served in both plans has the same operator in both.</summary>
    public static void KeepsOperatorsOf(this Plan after, Plan before)
    {
        Dictionary<string, string> now = after.Operators();
        Assert.DoesNotContain(before.Operators(), one => now.GetValueOrDefault(one.Key, one.Value) != one.Value);
    }
}
