using System.Diagnostics;
using System.Text;
using System.Text.RegularExpressions;
using Hhc.Services.Tests.Processes;
using RabbitMQ.Client;

namespace Hhc.Services.Tests.Monitoring;

public sealed class TelemetryTests(Watched system) : IClassFixture<Watched>
{
    private Collector Collector => system.Collector;

    private Child Intake => system.Services["intake"];

    [Fact]
    public async Task Admission_is_one_trace_through_four_processes_and_its_logs_carry_the_id()
    {
        const string caller = "00f067aa0ba902b7";
        const string request = "intake: PUT /v1/districts/{d}/patients/{id}";
        const string decided = $"{request} > intake: relay > intake: publish PatientAdmitted"
            + " > assigner: process PatientAdmitted > assigner: decide";
        string[] paths =
        [
            $"{decided} > assigner: call GetModel > estimator: POST GetModel",
            $"{decided} > assigner: assign",
            $"{decided} > assigner: publish CaseloadAssigned > router: process CaseloadAssigned > router: route",
            $"{decided} > assigner: publish AssignmentDecided > intake: process AssignmentDecided"
                + " > intake: publish plan",
        ];

        // A plan that takes over a second is asked for again, and may then be published in the reminder's trace.
        List<string> traces = [];
        string? whole = null;
        await Eventually.TrueAsync(
            async () =>
            {
                traces.Add(ActivityTraceId.CreateRandom().ToHexString());
                await system.AdmitAsync($"traced-{traces.Count}", ("traceparent", $"00-{traces[^1]}-{caller}-01"));
                await Task.Delay(300);
                return (whole = traces.Find(trace => !paths.Except(PathsIn(trace, caller)).Any())) is not null;
            },
            () => string.Join('\n', PathsIn(traces[0], caller)));

        await Eventually.SeenAsync(
            () => Task.FromResult(Collector.Logs),
            logs => logs.Any(log => log.Trace == whole && log.Name.Contains("has plan")));
        await Intake.SaidAsync($"\"trace_id\":\"{whole}\"");
        Assert.Contains(
            Intake.Printed.Split('\n').Where(line => line.Contains(whole!)).Select(line => JsonNode.Parse(line)!),
            entry => (string?)entry["district"] == Watched.DistrictId && (long?)entry["revision"] > 1);
        Assert.DoesNotContain(Collector.Spans, span => span.Name.Contains("/health") || span.Name.Contains("/metrics"));
    }

    [Fact]
    public void Assigner_is_ready_without_the_estimator_and_says_that_it_is_down() =>
        Assert.Equal("200 degraded: bus up, estimator down, store up", HealthTests.Told(system.WithoutEstimator));

    [Fact]
    public async Task Metrics_give_the_plans_figures_and_name_no_district()
    {
        double? admitted = (await Scrape.OfAsync(Intake))["hhc_admissions_total"];
        await system.District.PlanAfterAsync(system.District.AdmitAsync(Street.At("far", 9000, visits: 3)));

        // Each operator drives 5 minutes out and 5 back, and stays 45, in five days of 400. Tours took 20, not 10.
        Scrape page = await Scrape.WhenAsync(Intake, one => one["hhc_unassigned_visits"] == 3
            && one["hhc_admission_to_plan_seconds_count{when=\"arrival\"}"] == admitted + 1);
        await system.District.PlanAfterAsync(system.District.DeleteAsync("patients/far"));

        Assert.Equal(admitted + 1, page["hhc_admissions_total"]);
        Assert.Equal(20, page["hhc_travel_minutes"]);
        Assert.Equal(55.0 / 2000, page["hhc_max_utilization_ratio"]!.Value, 6);
        Assert.Equal(0.5, page["hhc_map_error_ratio"]);
        Assert.InRange(page["hhc_estimator_error_ratio"]!.Value, 0, 0.4);
        Assert.Equal(0, page["hhc_revisions_behind"]);
        Assert.Equal(0, page["hhc_failed_messages_total{queue=\"hhc-intake\"}"]);
        Assert.DoesNotContain(Watched.DistrictId, page.Text);
        Assert.True((await Scrape.OfAsync(system.Services["assigner"]))["hhc_estimator_fallbacks_total"] > 0);
    }

    [Fact]
    public async Task Documented_metrics_are_those_on_the_pages_and_those_sent_over_otlp()
    {
        string manual = await File.ReadAllTextAsync(Path.Combine(Child.Root, "docs/monitoring.md"));
        string documented = Names(manual, @"^\| `(hhc_\w+)`");
        await system.AdmitAsync("counted");

        await Eventually.SeenAsync(
            async () => Names(await PagesAsync(), @"^# TYPE (hhc_\w+)"), names => names == documented);
        await Eventually.SeenAsync(
            () => Task.FromResult(Names(string.Join('\n', Collector.Metrics.Select(one => one.Name)), @"^(hhc_\w+)")),
            names => names == documented);
        string pages = await PagesAsync();
        Assert.All(["assign", "search", "route", "learn"], stage =>
            Assert.Contains($"hhc_solve_seconds_count{{stage=\"{stage}\"}}", pages));

        static string Names(string text, string pattern) => string.Join(' ', Regex
            .Matches(text, pattern, RegexOptions.Multiline).Select(match => match.Groups[1].Value).Distinct().Order());
    }

    [Fact]
    public async Task Prometheus_finds_data_for_every_query_of_the_dashboard_and_every_metric_of_the_alerts()
    {
        string Read(string file) => File.ReadAllText(Path.Combine(Child.Root, "infra", file));
        List<string> queries =
        [
            .. JsonNode.Parse(Read("grafana/dashboards/hhc.json"))!["panels"]!.AsArray()
                .SelectMany(panel => panel!["targets"]!.AsArray())
                .Select(target => ((string)target!["expr"]!).Replace("$__rate_interval", "1m")),
            .. Regex.Matches(Read("prometheus/alerts.yml"), @"(hhc_\w+|\bup)(\{.*?\})?").Select(match => match.Value),
        ];
        Assert.True(queries.Count > 30);
        using Prometheus prometheus = await Prometheus.ScrapingAsync(system.Services);

        int round = 0;
        await Eventually.TrueAsync(
            async () =>
            {
                await system.AdmitAsync($"scraped-{round++}");
                await Task.Delay(500);
                bool[] answered = await Task.WhenAll(queries.Select(prometheus.HasDataAsync));
                queries = [.. queries.Where((_, index) => !answered[index])];
                return queries.Count == 0;
            },
            () => string.Join('\n', queries));
    }

    [Fact]
    public async Task Planted_name_id_position_and_keys_reach_no_trace_metric_or_log()
    {
        const string id = "PLANTEDid", name = "PLANTEDname", wrongKey = "PLANTEDkey";
        const double x = 31.4159265, y = 2.7182818;
        Patient patient = Street.At(id, 0) with { Name = name, Location = Location.OnPlane(x, y) };
        Live district = system.District;
        (await district.PostAsync("recommendations", ApiClient.JsonOf(patient))).Success();
        await district.PlanAfterAsync(district.AdmitAsync(patient));
        Answer[] answers =
        [
            await system.Api.GetAsync($"/districts/{district.Id}/patient?id={id}&q={name}"),
            await district.PutAsync($"patients/{id}", $$"""{"location": {"x": {{x}}, "y": "{{name}}"}, "needs": []}"""),
            await district.GetAsync($"patients/{id}/{name}"),
            await system.Api.GetAsync($"{name}/plan"),
            await system.Api.SendAsync(name, $"{district.Id}/patients/{id}", null, ("User-Agent", name)),
            await system.Api.SendAsync("GET", district.Id, null, ("Authorization", $"Bearer {wrongKey}")),
        ];
        await district.PlanAfterAsync(district.DeleteAsync($"patients/{id}"));
        string trace = await SendUnreadableCaseloadAsync(ApiClient.JsonOf(patient), name);

        Assert.Equal([200, 400, 404, 404, 405, 401], answers.Select(answer => answer.Status));
        await Scrape.WhenAsync(
            system.Services["router"], page => page["hhc_failed_messages_total{queue=\"hhc-router\"}"] == 1);
        await Eventually.SeenAsync(
            () => Task.FromResult(Collector.Logs),
            logs => logs.Any(log => log.Trace == trace && log.Name.Contains("could not be handled")));
        await system.Services["router"].SaidAsync("could not be handled");
        string everything = Collector.Bytes + system.Cluster.Printed + await PagesAsync();
        Assert.Contains("DELETE /v1/districts/{d}/patients/{id}", everything);
        Assert.Contains("Request starting", everything);
        Assert.Contains("exception.stacktrace", everything);
        Assert.All(
            ["PLANTED", "31.41592", "2.71828", Binary(x), Binary(y), Cluster.Key, Broker.Password],
            secret => Assert.DoesNotContain(secret, everything, StringComparison.Ordinal));

        static string Binary(double number) => Encoding.Latin1.GetString(BitConverter.GetBytes(number));
    }

    /// <summary>The router fails on it with an exception that quotes the name.</summary>
    private async Task<string> SendUnreadableCaseloadAsync(string patient, string name)
    {
        string trace = ActivityTraceId.CreateRandom().ToHexString();
        string envelope = $$"""
            {"messageType": ["urn:message:Hhc.Contracts:CaseloadAssigned"], "message": {
                "district": "d", "operator": "o", "stamp": "1", "problem": {"patients": [{{patient}}]},
                "tours": {"tours": [{"operator": "o", "day": "{{name}}", "stops": []}]} } }
            """;
        var properties = new BasicProperties
        {
            ContentType = "application/vnd.masstransit+json",
            Headers = new Dictionary<string, object?> { ["traceparent"] = $"00-{trace}-00f067aa0ba902b7-01" },
        };
        await using Subscriber platform = await system.ConnectAsync();
        await platform.Channel.BasicPublishAsync("hhc-router", "", false, properties, Encoding.UTF8.GetBytes(envelope));
        return trace;
    }

    private async Task<string> PagesAsync() =>
        string.Concat((await Task.WhenAll(system.Services.Values.Select(Scrape.OfAsync))).Select(page => page.Text));

    /// <summary>Every way down from a span, through parents that were all exported.</summary>
    private IEnumerable<string> PathsIn(string trace, string root)
    {
        ILookup<string, Exported> children =
            Collector.Spans.Where(span => span.Trace == trace).ToLookup(span => span.Parent);
        IEnumerable<string> Below(string parent) =>
            from span in children[parent]
            let step = $"{span.Service["hhc-".Length..]}: {Regex.Replace(span.Name, @"/\S+Estimator/", "")}"
            from rest in Below(span.Id).Select(path => $" > {path}").Prepend("")
            select step + rest;
        return Below(root);
    }
}
