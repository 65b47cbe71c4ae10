using System.Text.RegularExpressions;
using Hhc.Cli.Serve;
using Hhc.Infra.Hosting;
using Hhc.Services.Tests.Processes;

namespace Hhc.Services.Tests.Monitoring;

public sealed class ConfigurationTests
{
    [Theory]
    [InlineData("check", "config", "infra/prometheus/prometheus.yml")]
    [InlineData("test", "rules", "infra/prometheus/alerts.test.yml")]
    public async Task Promtool_passes(params string[] arguments)
    {
        using var promtool = new Child("promtool", arguments);

        Assert.True(await promtool.ExitAsync() == 0, promtool.Printed);
    }

    [Fact]
    public void Every_alert_is_seen_to_fire_and_is_documented()
    {
        MatchCollection alerts = Regex.Matches(Read("infra/prometheus/alerts.yml"), @"(?<=alert: )\w+");

        Assert.NotEmpty(alerts);
        Assert.All(alerts, alert =>
        {
            Assert.Matches($@"{alert}\s+eval_time: \w+\s+exp_alerts", Read("infra/prometheus/alerts.test.yml"));
            Assert.Contains($"`{alert}`", Read("docs/operations.md"));
        });
    }

    [Fact]
    public async Task Compose_pins_both_images_mounts_their_files_and_publishes_only_grafana_on_loopback()
    {
        Compose compose = await Compose.ReadAsync();

        Assert.Empty(compose["services/prometheus/ports"]);
        Assert.Equal(["127.0.0.1:3000:3000/tcp"], compose["services/grafana/ports"]);
        foreach (string server in new[] { "prometheus", "grafana" })
        {
            Assert.Matches(@":v?\d+\.\d+\.\d+$", Assert.Single(compose[$"services/{server}/image"]));
            string[] mounts = [.. compose[$"services/{server}/volumes"].Where(mount => mount.StartsWith('/'))];
            Assert.NotEmpty(mounts);
            Assert.All(mounts, mount => Assert.True(Path.Exists(mount.Split(':')[0]), mount));
        }

        Assert.Contains("uid: hhc-prometheus", Read("infra/grafana/provisioning/datasources/prometheus.yml"));
        Assert.All(JsonNode.Parse(Read("infra/grafana/dashboards/hhc.json"))!["panels"]!.AsArray(), panel =>
            Assert.Equal("hhc-prometheus", (string?)panel!["datasource"]!["uid"]));
    }

    [Theory]
    [InlineData("OTEL_EXPORTER_OTLP_ENDPOINT", "127.0.0.1:4317")]
    [InlineData("OTEL_TRACES_EXPORTER", "zipkin")]
    [InlineData("HHC_LOG_FORMAT", "xml")]
    public void Setting_that_cannot_work_is_named(string name, string value) => Assert.StartsWith(
        name, Assert.Throws<SettingException>(() => ServiceHost.Build(Server.All, [$"--{name}={value}"])).Message);

    private static string Read(string file) => File.ReadAllText(Path.Combine(Child.Root, file));
}
