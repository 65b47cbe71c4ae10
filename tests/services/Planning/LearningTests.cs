using Grpc.Core;
using Grpc.Core.Interceptors;
using Grpc.Net.Client;
using Hhc.Contracts.Estimation;
using Hhc.Infra.Hosting;
using Hhc.Services.Intake.Plans;

namespace Hhc.Services.Tests.Planning;

public sealed class LearningTests(Embedded host)
{
    [Fact]
    public async Task Shifted_model_moves_a_visit_off_the_day_that_it_puts_over_capacity()
    {
        // One day holds both by the map (20 + 90 of 120), and only one where the drive really takes 50.
        Live district = await host.DistrictAsync(
            Street.Of([Street.Nurse("o", 0, capacity: 120)], Street.At("a", 10), Street.At("b", 10)));
        Assert.Single((await district.LawfulPlanAsync()).Tours);

        await district.PostAsync("tours", Street.Tours("o", ["a", "b"], minutes: 50, count: 60));

        Plan plan = (await district.PlanWhenAsync(answer => answer.Plan.Summary!.ExpectedTravel > 40)).Plan;
        Assert.Equal((2, 40), (plan.Tours.Count, plan.Summary!.Travel));
        Assert.Empty(plan.Unassigned);
        await district.LawfulPlanAsync();
    }

    [Fact]
    public async Task Tour_that_confirms_the_model_counts_once_and_moves_no_clock()
    {
        Live district = await LearnedAsync();
        PublishedPlan before = (await host.Get<PlanShelf>().LatestAsync(district.Id, default))!;

        Answer answer =
            await district.PostAsync("tours", Street.Tours("east", ["e"], minutes: 20, count: 3, firstDay: 58));

        Assert.Equal((1, 2), ((int)answer.Json["added"]!, (int)answer.Json["repeated"]!));
        JsonNode learning = (await Eventually.SeenAsync(() => district.GetAsync("learning"), one =>
            (int)one.Json["tours"]! == 61)).Json;
        JsonNode latest = learning["recent"]![0]!;
        Assert.Equal(("east-60", 10, 20), ((string?)latest["id"], (double)latest["map"]!, (double)latest["real"]!));
        Assert.Equal(20, (double)latest["expected"]!, tolerance: 2);
        Assert.Equal(0.5, (double)learning["days"]!.AsArray()[^1]!["mapError"]!);
        await district.LawfulPlanAsync();
        Assert.Equal(before.Caseloads, (await host.Get<PlanShelf>().LatestAsync(district.Id, default))!.Caseloads);
    }

    [Fact]
    public async Task Estimator_answers_a_batch_over_grpc_and_recommendations_carry_it()
    {
        Live district = await LearnedAsync();
        using var channel = GrpcChannel.ForAddress(
            host.Get<EstimatorAddress>().Url,
            new GrpcChannelOptions { HttpHandler = new SocketsHttpHandler { UseProxy = false } });
        var client = new TravelEstimator.TravelEstimatorClient(
            channel.Intercept(_ => [new Metadata.Entry("authorization", host.Get<EstimatorAddress>().Key.Header)]));
        var driven =
            new TourToEstimate { Operator = "east", Day = "Mon", Stops = { new StopToEstimate { Patient = "e" } } };
        var further = new TourToEstimate { Operator = "east", Stops = { new StopToEstimate { X = 40, Y = 0 } } };

        EstimateReply reply =
            await client.EstimateAsync(new EstimateRequest { District = district.Id, Tours = { driven, further } });

        Assert.Equal([10, 40], reply.Estimates.Select(estimate => estimate.MapMinutes));
        Assert.Equal(20, reply.Estimates[0].Minutes, tolerance: 2);
        RpcException unknown =
            await Assert.ThrowsAsync<RpcException>(async () => await client.EstimateAsync(new() { District = "none" }));
        Assert.Equal(StatusCode.NotFound, unknown.StatusCode);
        JsonNode best =
            (await district.PostAsync("recommendations", ApiClient.JsonOf(Street.At("p", 25)))).Json["options"]![0]!;
        Assert.InRange((double)best["expected"]![0]!["travel"]!, 18, 35);
    }

    /// <summary>East's 10 minutes by the map take 20.</summary>
    private async Task<Live> LearnedAsync()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        await district.PostAsync("tours", Street.Tours("east", ["e"], minutes: 20, count: 60));
        await district.PlanWhenAsync(answer => answer.Plan.Summary!.ExpectedTravel > 25);
        return district;
    }
}
