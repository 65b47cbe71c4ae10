using System.Collections.Concurrent;
using Hhc.Cli.Serve;
using Hhc.Infra.Districts;
using Hhc.Infra.Hosting;
using Hhc.Infra.Messaging;
using Hhc.Services.Assigner.Assignments;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Outbox;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.DependencyInjection;

namespace Hhc.Services.Tests.Faults;

public sealed class ResendTests
{
    [Fact]
    public async Task Of_a_backlog_with_gaps_only_the_gaps_are_sent_again()
    {
        using var store = new Folder();
        var listener = new Listener();
        await using WebApplication app = ServiceHost.Build([.. Server.All, listener],
        [
            "--urls=http://127.0.0.1:0", $"--HHC_STORE={store.Path}", "--HHC_BUS=", "--HHC_API_KEY=key",
            "--Logging:LogLevel:Hhc=Warning",
        ]);
        await app.StartAsync();
        using var api = new ApiClient(ServiceHost.AddressOf(app), "key");
        await api.PlanAfterAsync("north", api.DefineAsync("north", Street.TwoEnds()));

        // The assigner holds revisions 2 to 41 but for three, and then they appear in the log, behind the relay's back.
        long[] lost = [2, 20, 21];
        Edit[] edits = [.. Enumerable.Range(2, 40).Select(number =>
            new PatientAdmitted(Payload.Of(Street.At($"p{number}", 30))) { District = "north", Revision = number })];
        foreach (Edit edit in edits.Where(edit => !lost.Contains(edit.Revision)))
        {
            await app.Services.GetRequiredService<Inbox>().AddAsync(edit, default);
        }

        foreach (Edit edit in edits)
        {
            await app.Services.GetRequiredService<ChangeLog>()
                .AppendAsync("north", "test", _ => [edit], (_, _) => { }, default);
        }

        await app.Services.GetRequiredService<Reminders>().WakeAsync("north");
        Assert.Equal(42, (await api.PlanAsync("north", 41)).Plan.Operators().Count);
        await Eventually.SeenAsync(() => Task.FromResult(listener.Heard.Distinct().Count()), heard => heard >= 3);
        await app.StopAsync();

        Assert.Equal(lost, listener.Heard.Distinct().Order());
    }

    private sealed class Listener : IService
    {
        public string Name => "listener";

        public ConcurrentQueue<long> Heard { get; } = [];

        public void Add(WebApplicationBuilder builder) => builder.Services.AddSingleton(this).AddSingleton(
            new Queue("listener").On<PatientAdmitted, Listener>((_, admitted, cancel) =>
                Task.Run(() => Heard.Enqueue(admitted.Revision), cancel)));
    }
}
