using System.Net.ServerSentEvents;
using Hhc.Services.Intake.History;
using Hhc.Services.Intake.Visits;

namespace Hhc.Services.Tests.Visits;

public sealed class CheckInTests : DatedTest
{
    [Fact]
    public async Task Late_arrival_retimes_the_rest_of_the_tour_and_raises_what_will_be_late_or_is_overdue()
    {
        await StartAsync(Round());
        using var patience = new CancellationTokenSource(Eventually.Patience);
        await using Stream stream = await Host.Api.Http.GetStreamAsync($"{District.Id}/events");
        await GoToAsync(0, 552);

        await CheckInAsync(await VisitAsync("a", 0), "arrived", 550);
        await ExpectAsync(550, 590, 630);
        Assert.Equal([null, true, null], (await OnAsync(0)).Select(visit => visit.Late));

        // At 10:00 "west" is still there, and so cannot be at "b" before 10:10.
        await GoToAsync(0, 600);
        await ExpectAsync(550, 610, 650);
        Assert.Equal(["a west 540 under-way", "b west 580 overdue", "c west 620 planned"], await DayAsync(0));
        await GoToAsync(0, 601);
        VisitChangeList news = Read<VisitChangeList>(await District.GetAsync("visit-changes"));
        Assert.Equal(
            ["a arrived", "b late", "c expected", "b expected", "c late", "b overdue"],
            news.Changes.SelectMany(one => one.Visits).Select(one => $"{one.Patient} {one.Kind}"));
        Assert.Empty(Read<VisitChangeList>(await District.GetAsync($"visit-changes?since={news.Last}")).Changes);
        await SseParser.Create(stream).EnumerateAsync(patience.Token)
            .FirstAsync(item => item.EventType == "visits" && item.Data.Contains("overdue"));
        Assert.Equal(1, await District.RevisionAsync());
    }

    [Fact]
    public async Task Delay_passes_to_the_second_carer_and_on_along_their_tour()
    {
        Patient lifted = Daily("b", -15, 580) with { Operator = "west" };
        lifted = lifted with { Needs = [lifted.Needs[0], new Need { Visits = 7, Minutes = 30, With = 0 }] };
        await StartAsync(Of(Daily("a", -25, 540), lifted, Daily("c", -5, 620) with { Operator = "east" }));
        await GoToAsync(0, 561);

        await CheckInAsync(await VisitAsync("a", 0), "arrived", 560);

        await ExpectAsync(560, 600, 600, 640);
    }

    [Fact]
    public async Task Check_ins_late_twice_and_out_of_order_make_one_completed_tour_with_its_legs()
    {
        await StartAsync(Round());
        await GoToAsync(0, 700);
        Visit[] day = await OnAsync(0);

        await CheckInAsync(day[2], "left", 665);
        await CheckInAsync(day[0], "left", 572, id: "again");
        Assert.True((bool)(await CheckInAsync(day[0], "left", 599, id: "again")).Json["repeated"]!);
        await CheckInAsync(day[1], "arrived", 586);
        await CheckInAsync(day[0], "arrived", 540);
        await CheckInAsync(day[1], "left", 614);

        // The legs from home and back count as on the map, and so does the one whose end is not known yet.
        await TourAsync(5 + 14 + 10 + 25);
        await CheckInAsync(day[2], "arrived", 630);
        ListedTour tour = await TourAsync(5 + 14 + 16 + 25);
        Assert.Equal(
            [(null, 32), (14, 28), (16, 35)], tour.Stops.Select(stop => (stop.LegMinutes, stop.VisitMinutes!.Value)));
        Assert.All(await OnAsync(0), visit => Assert.Equal("done", visit.Status));
        Assert.Equal(2, Read<CheckInList>(await District.GetAsync($"visits/{day[0].Id}/events")).Events.Count);

        // A coordinator's word stands, also after a restart.
        (await District.DeleteAsync($"tours/{tour.Id}")).Success();
        await Host.StopAsync();
        await Host.InitializeAsync();
        await GoToAsync(0, 720);
        Assert.Empty(Read<TourPage>(await District.GetAsync("tours")).Tours);
    }

    [Fact]
    public async Task Lengths_of_visits_are_learned_and_offered_and_shorten_nothing()
    {
        await StartAsync(Of(Daily("quick", -25, 540), Daily("right", 25, 540)));
        foreach ((int day, int minutes) in ((int[])[17, 19, 18, 200, 16]).Index())
        {
            await GoToAsync(day, 800);
            foreach (Visit visit in await OnAsync(day))
            {
                await CheckInAsync(visit, "arrived", 540);
                await CheckInAsync(visit, "left", 540 + (visit.Patient == "quick" ? minutes : 29));
            }
        }

        LengthList learned = await Eventually.SeenAsync(
            async () => Read<LengthList>(await District.GetAsync("lengths")), list => list.Lengths.Count == 2);

        Assert.Equal(
            [new("quick", 0, "n1", 30, 18, 5, Offered: 20), new("right", 0, "n1", 30, 29, 5)], learned.Lengths);
        Assert.Equal(new NeedLength("n1", 30, 18, 10, 2), Assert.Single(learned.Needs));
        Assert.All(await VisitsAsync(""), visit => Assert.Equal(30, visit.Minutes));
    }

    [Fact]
    public async Task Sick_call_leaves_a_visit_that_began_early_and_covers_one_that_was_not_reached()
    {
        await StartAsync(Of(Daily("a", -25, 540, 900), Daily("b", -35, 580, 900), Daily("c", -45, 620, 900)));
        Visit[] planned = await OnAsync(0);
        double now = planned[1].Start!.Value + 5;
        await GoToAsync(0, now);
        await CheckInAsync(planned[2], "arrived", planned[1].Start!.Value - 20);
        await CheckInAsync(planned[0], "left", planned[1].Start!.Value - 30);
        Assert.Equal(["status"], (await EditAsync(planned[2], "cancel", """{"force": true}""")).Fields);

        await AwayAsync("west", 0);

        Dictionary<string, Visit> after = (await OnAsync(0)).ToDictionary(visit => visit.Id);
        Assert.Equal(["west done", "east planned", "west under-way"],
            planned.Select(one => $"{after[one.Id].Operator} {after[one.Id].Status}"));
        await District.LawfulPlanAsync();
    }

    [Fact]
    public async Task Visit_whose_time_has_passed_moves_only_when_someone_says_that_it_has_not_begun()
    {
        await StartAsync(Round());
        await GoToAsync(0, 640);
        Visit visit = await VisitAsync("c", 0);

        Assert.Equal(409, (await EditAsync(visit, "move", """{"start": "11:30"}""")).Status);
        (await EditAsync(visit, "move", """{"start": "11:30", "force": true}""")).Success();

        Assert.Equal("c west 690 planned", Told(await VisitAsync("c", 0)));
        await District.LawfulPlanAsync();
    }

    [Fact]
    public async Task Check_in_that_cannot_be_right_is_refused_with_its_field()
    {
        await StartAsync(Round());
        await GoToAsync(0, 545);
        (Visit today, Visit later, Visit cancelled) =
            (await VisitAsync("a", 0), await VisitAsync("a", 2), await VisitAsync("c", 0));
        (await EditAsync(cancelled, "cancel")).Success();

        foreach ((Visit visit, string kind, string at, string expected) in new[]
        {
            (today, "arrived", "2031-03-03T09:05:00", "400 at"),
            (today, "arrived", "2031-03-03T09:05:00Z", "400 at"),
            (today, "came", "2031-03-03T08:05:00Z", "400 kind"),
            (later, "arrived", "2031-03-03T08:05:00Z", "409 at"),
            (cancelled, "arrived", "2031-03-03T08:05:00Z", "409 id"),
        })
        {
            Answer answer = await EditAsync(visit, "events", $$"""{"id": "1", "kind": "{{kind}}", "at": "{{at}}"}""");
            Assert.Equal(expected, $"{answer.Status} {answer.Fields.Single()}");
        }
    }

    private async Task ExpectAsync(params double?[] starts) => await Eventually.SeenAsync(
        async () => string.Join(' ', (await OnAsync(0)).Select(visit => visit.ExpectedStart)),
        seen => seen == string.Join(' ', starts));

    private async Task<ListedTour> TourAsync(double minutes) => (await Eventually.SeenAsync(
        async () => Read<TourPage>(await District.GetAsync("tours")).Tours.SingleOrDefault(),
        tour => tour?.TravelMinutes == minutes))!;
}
