namespace Hhc.Services.Tests.Processes;

public sealed class ComposeTests
{
    [Fact]
    public async Task Of_the_services_and_their_servers_only_intake_is_published_and_each_has_a_health_check()
    {
        Compose compose = await Compose.ReadAsync();
        string[] all = [.. Cluster.Services, "rabbitmq", "mongodb"];

        Assert.Equal(["127.0.0.1:8080:8080/tcp"], all.SelectMany(service => compose[$"services/{service}/ports"]));
        Assert.All(all, service => Assert.NotEmpty(compose[$"services/{service}/healthcheck/test"]));
        foreach (string server in all[^2..])
        {
            Assert.Equal([server], compose[$"services/{server}/user"]);
            Assert.StartsWith($"{server}:", Assert.Single(compose[$"services/{server}/volumes"]));
        }

        Assert.Contains("USER $APP_UID", await File.ReadAllLinesAsync(Path.Combine(Child.Root, "infra/Dockerfile")));
    }

    [Fact]
    public async Task Mongodb_runs_without_the_allocator_cache_that_crashes_on_linux_6_19() =>
        Assert.Equal("glibc.pthread.rseq=1", (await Compose.ReadAsync()).EnvironmentOf("mongodb")["GLIBC_TUNABLES"]);

    [Theory]
    [InlineData("HHC_API_KEY")]
    [InlineData("HHC_BUS_PASSWORD")]
    [InlineData("HHC_STORE_PASSWORD")]
    [InlineData("HHC_GRAFANA_PASSWORD")]
    public async Task No_secret_has_a_default(string secret)
    {
        // Empty rather than absent, so that it outranks a developer's own .env.
        using Child config = Compose.Run(new Dictionary<string, string>(Compose.Secrets) { [secret] = "" });

        Assert.NotEqual(0, await config.ExitAsync());
        Assert.Contains("put it in .env", config.Printed);
    }
}
