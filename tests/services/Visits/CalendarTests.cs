using Hhc.Services.Intake.Visits;
using Hhc.Services.Tests.Data;

namespace Hhc.Services.Tests.Visits;

public sealed class CalendarTests : DatedTest
{
    [Fact]
    public async Task District_that_begins_on_a_thursday_misses_nothing_before_it_and_its_body_can_be_sent_again()
    {
        Set(3, 7 * 60);
        await StartAsync(Round());

        Plan plan = await District.LawfulPlanAsync();
        Assert.Equal(new Horizon { Starts = Monday, Ends = Monday.AddDays(13) }, plan.Horizon);
        Assert.Equal((3 * 11, 0), (plan.Summary!.Visits, plan.Missed.Count));
        Need stored = (await Host.Api.ProblemAsync(District.Id)).Patients[0].Needs[0];
        Assert.Equal(("n1", Monday.AddDays(3)), (stored.Id, stored.Starts));

        await GoToAsync(4, 7 * 60);
        long revision = await District.RevisionAsync();
        Assert.Equal(revision, (await Host.Api.DefineAsync(District.Id, Round())).Revision);
        Assert.Equal(revision, (await District.AdmitAsync(Round().Patients[0])).Revision);
        Assert.Empty((await District.PlanAfterAsync(District.AdmitAsync(Daily("new", 25, 600)))).Missed);
    }

    [Fact]
    public async Task Needs_that_change_places_keep_their_ids_and_their_visits()
    {
        Need[] needs = [new() { Visits = 2, Minutes = 30 }, new() { Visits = 3, Minutes = 20 }];
        await StartAsync(Of(Street.At("p", 25) with { Needs = needs }));
        Visit[] before = await VisitsAsync("");

        await District.PlanAfterAsync(District.AdmitAsync(Street.At("p", 25) with { Needs = [needs[1], needs[0]] }));

        Assert.Equal(before.Select(one => one with { Need = 1 - one.Need }), await VisitsAsync(""));
    }

    [Fact]
    public async Task Horizon_rolls_at_the_districts_midnight_in_the_night_after_the_clocks_change()
    {
        // Sunday 30 March has 23 hours.
        Set(27, 7 * 60);
        await StartAsync(Round());
        await GoToAsync(27, (24 * 60) - 0.01);
        string[] sunday = await DayAsync(27);
        Assert.Equal(Monday.AddDays(21), (await District.LawfulPlanAsync()).Horizon!.Starts);

        Set(28, 0);

        await District.PlanWhenAsync(answer => answer.Plan.Horizon!.Starts == Monday.AddDays(28));
        Assert.Equal(3 * 14, (await District.LawfulPlanAsync()).Summary!.Visits);
        Assert.Equal(sunday, await DayAsync(27));
        Assert.Equal("a west 540 planned", (await DayAsync(28))[0]);
    }

    [Fact]
    public async Task After_nine_days_of_downtime_the_plan_rolls_on_and_the_past_is_a_record_until_its_time_is_up()
    {
        Host.Settings.Add("--HHC_VISIT_DAYS=12");
        await StartAsync(Round());
        await GoToAsync(0, 600);
        Visit first = await VisitAsync("a", 0);
        await CheckInAsync(first, "left", 571);
        await CheckInAsync(await VisitAsync("b", 0), "no-access", 582);
        await Host.StopAsync();

        Set(9, 7 * 60);
        await Host.InitializeAsync();

        await District.PlanWhenAsync(answer => answer.Plan.Horizon!.Starts == Monday.AddDays(7));
        Assert.Empty((await District.LawfulPlanAsync()).Missed);
        await GoToAsync(10, 7 * 60);
        Assert.Equal(["a west 540 done", "b west 580 no-access", "c west 620 overdue"], await DayAsync(0));
        Assert.Equal("done", Read<Visit>(await District.GetAsync($"visits/{first.Id}")).Status);
        await GoToAsync(13, 7 * 60);
        Assert.Equal((0, 3), ((await DayAsync(0)).Length, (await DayAsync(1)).Length));
    }

    [Fact]
    public async Task Past_visits_outlast_a_discharge_and_a_leaver_but_not_an_erasure()
    {
        await StartAsync(
            Of(Daily("a", -25, 540), Daily("b", 35, 580), Zelda.Patient with { Needs = Daily("", 0, 660).Needs }));
        await GoToAsync(0, 720);
        Visit hers = await VisitAsync(Zelda.Id, 0);
        await EditAsync(hers, "events", $$"""
            {"id": "1", "kind": "arrived", "at": "{{Instant(0, 661):O}}", "location": {"x": {{Zelda.X}}, "y": 0} }
            """);
        (await EditAsync(await VisitAsync(Zelda.Id, 8), "cancel")).Success();
        await GoToAsync(7, 720);
        await CheckInAsync(await VisitAsync(Zelda.Id, 7), "left", 690);
        string[] before = [.. await DayAsync(0), .. await DayAsync(7)];

        await District.DeleteAsync("patients/b");
        await District.PlanAfterAsync(District.DeleteAsync("operators/west"));
        Assert.Equal(before, (await DayAsync(0)).Concat(await DayAsync(7)));
        await District.ErasedAsync(await District.EraseAsync());

        Assert.Equal(before.Where(one => !one.Contains(Zelda.Id)), [.. await DayAsync(0), .. await DayAsync(7)]);
        Assert.Empty(StoreBytes.Of(Host.Store).Holding([.. Zelda.Secrets, hers.Id]));
        await District.LawfulPlanAsync();
    }

    [Fact]
    public async Task Standing_district_that_gains_a_horizon_keeps_its_operators_and_days_and_can_give_it_up()
    {
        Problem standing = Street.Town(30) with { TimeZone = Zone };
        await StartAsync(standing);
        Plan week = await District.LawfulPlanAsync();
        Assert.Equal("urn:hhc:error:not-dated", (string?)(await District.GetAsync("visits")).Json["type"]);

        await Host.Api.DefineAsync(District.Id, standing with { Horizon = new Horizon { Weeks = 2 } });

        Plan dated = await District.LawfulPlanAsync();
        dated.KeepsOperatorsOf(week);
        Assert.All(standing.Patients,
            one => Assert.Equal([.. week.DaysOf(one.Id), .. week.DaysOf(one.Id)], dated.DaysOf(one.Id)));
        await Host.Api.DefineAsync(District.Id, standing);
        (await District.LawfulPlanAsync()).KeepsOperatorsOf(week);
    }

    [Fact]
    public async Task Assigner_that_has_lost_its_store_carries_on_from_the_published_dates()
    {
        await StartAsync(Round());
        await AwayAsync("west", 2);
        (await EditAsync(await VisitAsync("a", 4), "cancel")).Success();
        Visit[] before = await VisitsAsync("");
        await Host.StopAsync();
        Array.ForEach(Directory.GetFiles(Host.Store.Path, "assigner.db*"), File.Delete);
        await Host.InitializeAsync();

        await District.PlanAfterAsync(District.AdmitAsync(Daily("new", 25, 900)));

        Assert.Equal(before, (await VisitsAsync("")).Where(one => one.Patient != "new"));
        await District.LawfulPlanAsync();
    }

    [Fact]
    public async Task Released_routes_give_a_dated_district_its_files_and_its_dates()
    {
        Problem town = Street.Town(12) with { TimeZone = Zone, Horizon = new Horizon { Weeks = 2 } };
        await StartAsync(town);
        await AwayAsync(town.Operators[0].Id, 1);

        foreach (string file in (string[])["plan.csv", "plan.ics", "plan.xlsx", "plan.geojson", "plan.fhir.json"])
        {
            (await District.GetAsync(file)).Success();
            (await District.GetAsync($"dates/{Date(1)}/{file}")).Success();
        }

        Plan date = (await District.GetAsync($"dates/{Date(1)}/plan")).Plan;
        Assert.Equal((await OnAsync(1)).Length, date.Summary!.Visits + date.Cover!.Uncovered.Count);
        Assert.Equal(404, (await District.GetAsync($"dates/{Date(14)}/plan")).Status);
    }

    [Fact]
    public async Task Visits_come_in_pages_by_date_and_start_and_a_wrong_filter_is_named()
    {
        await StartAsync(Round() with { Patients = [.. Round().Patients, Daily("night", 5, 1300)] });
        List<Visit> paged = [];
        for (string? after = ""; after is not null;)
        {
            VisitPage page = Read<VisitPage>(await District.GetAsync($"visits?limit=5{after}"));
            paged.AddRange(page.Visits);
            after = page.Next is null ? null : $"&after={page.Next}";
        }

        Assert.Equal(await VisitsAsync(""), paged);
        Assert.Equal(Enumerable.Repeat("a b c night", 14),
            paged.Chunk(4).Select(day => string.Join(' ', day.Select(one => one.Patient))));
        Assert.Equal(14, (await VisitsAsync("status=uncovered,done")).Length);
        Assert.Equal(13, (await VisitsAsync($"operator=west&patient=b&from={Date(1)}")).Length);
        foreach (string wrong in new[] { "status=open", "from=today", "limit=1001", "after=x",
            "details=yes", $"to={Date(0)}&from={Date(1)}" })
        {
            Assert.Equal([wrong.Split('=')[0]], (await District.GetAsync($"visits?{wrong}")).Fields);
        }
    }
}
