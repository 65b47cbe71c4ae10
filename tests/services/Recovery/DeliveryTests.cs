using Hhc.Infra.Districts;
using Hhc.Infra.Messaging;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.History;
using Hhc.Services.Intake.Plans;

namespace Hhc.Services.Tests.Recovery;

/// <summary>
/// Changes are committed here behind the relay's back, and delivered as a bad day would deliver them.
/// </summary>
public sealed class DeliveryTests(Embedded host)
{
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public async Task Edits_repeated_reordered_and_lost_still_make_the_plan(int seed)
    {
        var random = new Random(seed);
        Live district = await host.DistrictAsync(Street.TwoEnds());
        List<Edit> edits = [];
        for (int turn = 0; turn < 12; turn++)
        {
            Edit admit = new PatientAdmitted(Payload.Of(Street.At($"p{turn}", random.Next(-30, 30))));
            edits.AddRange(
                await CommitAsync(district, turn % 3 == 2 ? [admit, new PatientDischarged($"p{turn - 1}")] : [admit]));
        }

        Edit[] delivered = [.. edits.SelectMany(edit => Enumerable.Repeat(edit, random.Next(3)))];
        random.Shuffle(delivered);
        await host.Get<EventBus>().PublishAsync(delivered, default);

        Assert.Equal(2 + 12 - 4, (await district.LawfulPlanAsync()).Operators().Count);
        foreach (PlanVersion version in await host.Get<DistrictReader>().VersionsAsync(district.Id, 100, default))
        {
            Problem then = (await host.Get<DistrictReader>().ProblemAtAsync(district.Id, version.Revision, default))!;
            Plan plan = (await district.GetAsync($"plans/{version.Version}")).Plan;
            Assert.Empty(PlanChecker.Check(then, plan).BrokenRules);
            Assert.DoesNotContain(plan.Changes!, change => change.Kind == ChangeKinds.Operator);
        }
    }

    [Fact]
    public async Task Change_whose_events_were_never_sent_is_found_and_planned()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        VisitedStop[] stops = [new VisitedStop { Patient = "e" }];
        var tour = new CompletedTour { Id = "t", Operator = "east", Stops = stops, TravelMinutes = 12 };
        (_, HistorySpan history) = await host.Get<TourLog>()
            .AppendAsync(district.Id, [LoggedTour.Of(tour)], skipsKnown: true, (wanted, _) => wanted, default);

        await CommitAsync(district, [new PatientDischarged("w"), new HistoryChanged(history)]);

        Assert.Equal(["e"], (await district.LawfulPlanAsync()).Operators().Keys);
        await Eventually.SeenAsync(() => district.GetAsync("learning"), learning => (int)learning.Json["tours"]! == 1);
    }

    [Fact]
    public async Task Plan_waits_for_every_caseload_and_is_never_published_unlawful()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        PublishedPlan current = (await host.Get<PlanShelf>().LatestAsync(district.Id, default))!;
        Publisher publisher = host.Get<Publisher>();
        const string good = "000000000002-good";
        const string bad = "000000000003-bad";
        async Task<long> VersionAfterAsync(Task kept)
        {
            await kept;
            await publisher.WakeAsync(district.Id);
            return (long)(await district.GetAsync("plan")).Json["version"]!;
        }

        Task Decide(long number, string stamp) => publisher.KeepAsync(
            new AssignmentDecided
            {
                District = district.Id,
                Decision = number,
                Revision = 1,
                Caseloads = new Dictionary<string, string> { ["west"] = current.Caseloads["west"], ["east"] = stamp },
                Outline = Payload.Of(new Plan { Tours = [] }),
            },
            default);
        Task Route(string stamp, IEnumerable<Tour> tours) => publisher.KeepAsync(
            new CaseloadRouted("east", stamp, Payload.Of(new Plan { Tours = [.. tours] })) { District = district.Id },
            default);

        Assert.Equal(1, await VersionAfterAsync(Decide(2, good)));
        Assert.Equal(1, await VersionAfterAsync(Task.WhenAll(Route(bad, []), Decide(3, bad))));
        Assert.Equal(
            2, await VersionAfterAsync(Route(good, current.Plan.Tours.Where(tour => tour.Operator == "east"))));
        Assert.Equal(2, await VersionAfterAsync(Decide(2, good)));
        await district.LawfulPlanAsync();
    }

    private async Task<IReadOnlyList<Edit>> CommitAsync(Live district, Edit[] edits) =>
        (await host.Get<ChangeLog>().AppendAsync(district.Id, "test", _ => edits, (_, _) => { }, default))
            .Change!.Edits;
}
