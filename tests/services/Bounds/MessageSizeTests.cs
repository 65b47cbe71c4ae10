using System.Text;
using Hhc.Infra.Messaging;
using Hhc.Services.Tests.Processes;
using RabbitMQ.Client;

namespace Hhc.Services.Tests.Bounds;

/// <summary>Brokers with other limits than the usual one.</summary>
public sealed class MessageSizeTests
{
    [Fact]
    public async Task Events_caseloads_questions_and_answers_are_cut_to_the_size_that_a_strict_broker_states()
    {
        using var broker = new Broker { LargestMessage = 16 << 10 };
        await broker.StartAsync();
        await using Subscriber platform =
            await Subscriber.OpenAsync(broker, "hhc.event-piece", "hhc.question-piece", "hhc.caseload-assigned");
        await using Embedded host = await StartAsync(broker);
        Patient Brief(int number) => Street.At($"{number:D150}", 1 + (number % 5), minutes: 2);

        // The one caseload has 150 ids of 150 digits, twice over.
        Live district = await host.DistrictAsync(
            Street.Of([Street.Nurse("only", 0)], [.. Enumerable.Range(0, 150).Select(Brief)]));

        Assert.Equal(150, (await district.LawfulPlanAsync()).Operators().Count);
        Assert.Equal(150, (await platform.JoinAsync("DistrictDefined"))["problem"]!["patients"]!.AsArray().Count);
        Assert.Empty(platform.Of("hhc.caseload-assigned"));

        Answer preview = await district.PostAsync("previews", """{"seconds": 0.05}""");
        Assert.Equal(0, (int)preview.Success().Json["after"]!["unassignedVisits"]!);

        string[] skills = [.. Enumerable.Range(0, 60).Select(number => $"{number:D190}")];
        Patient demanding = Brief(150) with { Needs = [new Need { Visits = 1, Qualifications = skills }] };
        Answer refusal = await district.PostAsync("recommendations", ApiClient.JsonOf(demanding));
        Assert.Equal("no-skill", (string?)refusal.Success().Json["refusal"]!["reason"]);
        await platform.HearAsync("hhc.question-piece", _ => true);
    }

    /// <summary>Version 0.1.0 indented its messages and did not split all, so one could be this large.</summary>
    [Fact]
    public async Task Queued_message_above_the_clients_usual_64_MiB_is_read_and_stops_no_consumer()
    {
        using var broker = new Broker { LargestMessage = 128 << 20 };
        await broker.StartAsync();
        await using Subscriber platform = await Subscriber.OpenAsync(broker, "hhc.assignment-decided");
        var quorum = new Dictionary<string, object?> { ["x-queue-type"] = "quorum" };
        await platform.Channel.QueueDeclareAsync(
            Queues.Assigner, durable: true, exclusive: false, autoDelete: false, quorum);
        string envelope = $$$"""
            {"messageType": ["urn:message:Hhc.Contracts:DistrictDefined"], {{{new string(' ', 65 << 20)}}}
             "message": {"format": 1, "district": "queued", "revision": 1, "part": 0, "parts": 1, "replan": {},
               "problem": {"center": {"location": {"lat": 45, "lon": 9} }, "operators": [], "patients": []} } }
            """;
        var properties = new BasicProperties { ContentType = "application/vnd.masstransit+json" };
        await platform.Channel.BasicPublishAsync(
            "", Queues.Assigner, false, properties, Encoding.UTF8.GetBytes(envelope));

        await using Embedded host = await StartAsync(broker);

        await platform.HearAsync("hhc.assignment-decided", decided => (string?)decided["district"] == "queued");
        Assert.Equal(2, (await (await host.DistrictAsync(Street.TwoEnds())).LawfulPlanAsync()).Operators().Count);
    }

    private static async Task<Embedded> StartAsync(Broker broker)
    {
        Embedded host = await Embedded.StartAsync($"--HHC_BUS={broker.Url}");
        await Eventually.SeenAsync(() => host.Api.GetAsync("/health"), health => health.Status == 200);
        return host;
    }
}
