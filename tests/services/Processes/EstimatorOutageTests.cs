using Hhc.Contracts.Estimation;
using Hhc.Infra.Hosting;
using Hhc.Services.Assigner.Estimation;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging.Abstractions;

namespace Hhc.Services.Tests.Processes;

public sealed class EstimatorOutageTests
{
    [Fact]
    public async Task Calls_end_without_an_answer_while_the_estimator_is_paused_or_dead_and_work_again_after()
    {
        using var store = new Folder();
        Dictionary<string, string> settings = new()
        {
            ["HHC_STORE"] = store.Path,
            ["HHC_ESTIMATOR_KEY"] = "estimator-key",
            ["HHC_ESTIMATOR_URL"] = $"http://127.0.0.1:{Child.FreePort()}",
        };
        Child Serve() => Child.Of("Hhc.Cli", "hhc", ["serve", "--urls", "http://127.0.0.1:0"], settings);
        var address =
            new EstimatorAddress(new Settings(new ConfigurationBuilder().AddInMemoryCollection(settings!).Build()));
        using var client = new EstimatorClient(address, TimeProvider.System, NullLogger<EstimatorClient>.Instance);
        async Task<bool> AnswersAsync() =>
            await client.ModelAsync(new ModelRequest { District = "d" }, default)
                .WaitAsync(TimeSpan.FromSeconds(30)) is not null;

        using Child first = Serve();
        await Eventually.TrueAsync(AnswersAsync, () => first.Printed);
        await first.SignalAsync("STOP");
        Assert.False(await AnswersAsync());
        await first.SignalAsync("CONT");
        await Eventually.TrueAsync(AnswersAsync, () => first.Printed);
        first.Kill();
        for (int call = 0; call < 10; call++)
        {
            Assert.False(await AnswersAsync());
        }

        using Child second = Serve();
        await Eventually.TrueAsync(AnswersAsync, () => second.Printed);
    }
}
