using Hhc.Services.Tests.Faults.Run;
using Hhc.Services.Tests.Monitoring;

namespace Hhc.Services.Tests.Faults;

/// <summary><c>hhc serve</c> as a process.</summary>
public sealed class EmbeddedFaultTests(ITestOutputHelper output)
{
    [Fact]
    public async Task Nothing_is_lost_to_a_kill_a_pause_a_full_disk_or_mistreated_messages()
    {
        using Installation installation = Installation.Embedded(mischief: 1);
        await installation.StartAsync(["serve"]);
        Mishap[][] waves = [.. new[] { Harm.Kill, Harm.Pause, Harm.FullDisk }.Select(harm =>
            new[] { new Mishap(harm, installation.Of("serve"), After: 0, Seconds: 0.3) })];

        Findings found = await new FaultRun(installation, seed: 1, districtCount: 2, patients: 30)
            .RunAsync(waves, writes: 200, rate: 80, output.WriteLine);

        Assert.Empty(found.Violations);
        Assert.NotEmpty(found.Messages);
    }

    [Fact]
    public async Task Full_disk_gives_503_and_keeps_just_what_was_acknowledged()
    {
        using Installation installation = Installation.Embedded(mischief: null);
        await installation.StartAsync(["serve"]);
        (Node serve, ApiClient api) = (installation.Nodes[0], installation.Doors[0]);
        var district = new Live(() => api, "north");
        await district.PlanAfterAsync(api.DefineAsync("north", Street.TwoEnds()));

        // There is room for a few changes, and then one is cut off part of the way through.
        await serve.Process.LimitFilesAsync(new FileInfo(installation.Store["intake.db-wal"]).Length + 100_000);
        List<string> acknowledged = ["e", "w"];
        Answer answer;
        while ((answer = await district.AdmitAsync(Street.At($"p{acknowledged.Count}", 30, minutes: 1))).Status == 202
            && acknowledged.Count < 100)
        {
            acknowledged.Add($"p{acknowledged.Count}");
        }

        Assert.Equal(503, answer.Status);
        await serve.Process.LimitFilesAsync(0);
        Assert.Equal(503, (await district.DeleteAsync("patients/w")).Status);
        Assert.Equal(503, (await district.PostAsync("tours", Street.Tours("east", ["e"], 20, count: 1))).Status);
        Assert.Equal(200, (await district.GetAsync("plan")).Status);
        Assert.Equal(3, (await Scrape.OfAsync(serve.Process))["hhc_refused_requests_total{cause=\"store\"}"]);

        await serve.Process.LimitFilesAsync(null);
        (await district.AdmitAsync(Street.At("later", 31))).Success();
        serve.Process.Kill();
        await serve.StartAsync();

        Assert.Equal(acknowledged.Append("later").Order(), (await district.LawfulPlanAsync()).Operators().Keys.Order());
    }

    [Fact]
    public async Task Sigterm_finishes_the_write_in_progress_ends_the_event_stream_and_logs_no_error()
    {
        using Installation installation = Installation.Embedded(mischief: null);
        await installation.StartAsync(["serve"]);
        (Child serve, ApiClient api) = (installation.Nodes[0].Process, installation.Doors[0]);
        await api.PlanAfterAsync("north", api.DefineAsync("north", Street.TwoEnds()));
        using var events = new StreamReader(await api.Http.GetStreamAsync("north/events"));
        using HeldRequest admission = await HeldRequest.BeginAsync(api, "north", Street.At("p", 30));

        await serve.SignalAsync("TERM");

        Assert.Contains("event: plan", await events.ReadToEndAsync().WaitAsync(Eventually.Patience));
        Assert.Equal("HTTP/1.1 202 Accepted", await admission.FinishAsync());
        Assert.Equal(0, await serve.ExitAsync());
        Assert.DoesNotContain("\"level\":\"error\"", serve.Printed);
    }
}
