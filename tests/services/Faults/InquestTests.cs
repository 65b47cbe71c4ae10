using System.Text;
using Hhc.Services.Tests.Faults.Run;

namespace Hhc.Services.Tests.Faults;

/// <summary>A fault run that finds nothing is worth only as much as its judge.</summary>
public sealed class InquestTests(Embedded host)
{
    [Fact]
    public async Task Judge_notices_a_missing_version_a_stale_plan_a_changed_operator_and_a_lost_patient()
    {
        var feed = new Feed("judged", new Script(seed: 1, patients: 30), new Courier([host.Api]));
        await feed.DefineAsync();
        Answer first = await host.Api.PlanAsync("judged", 1);
        using var stop = new CancellationTokenSource();
        Task writing = feed.RunAsync(rate: 100, stop.Token);
        await Eventually.SeenAsync(() => Task.FromResult(feed.Revision), revision => revision > 10);
        await stop.CancelAsync();
        await writing;
        var inquest = new Inquest(feed);
        string Found(Action<JsonNode> tamper)
        {
            JsonNode second = first.Json;
            second["version"] = 2;
            tamper(second);
            Answer forged = first with { Body = Encoding.UTF8.GetBytes(second.ToJsonString()) };
            return string.Join('\n', inquest.OfPlans([first, forged]));
        }

        Assert.Empty(Found(_ => { }));
        Assert.Contains("out of order", Found(plan => plan["version"] = 3));
        Assert.Contains("breaks a rule", Found(plan => plan["revision"] = feed.Revision));
        Assert.Contains("moves", Found(plan => plan["tours"]![0]!["operator"] = first.Plan.Tours[^1].Operator));
        Assert.Empty(await inquest.OfEndAsync(host.Api));
        await host.Api.DeleteAsync($"judged/patients/{(await host.Api.ProblemAsync("judged")).Patients[0].Id}");
        Assert.Contains(await inquest.OfEndAsync(host.Api), finding => finding.Contains("other patients"));
    }
}
