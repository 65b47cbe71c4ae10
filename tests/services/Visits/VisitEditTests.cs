using Hhc.Services.Intake.Plans;
using Hhc.Services.Intake.Visits;

namespace Hhc.Services.Tests.Visits;

public sealed class VisitEditTests : DatedTest
{
    [Fact]
    public async Task Move_is_what_its_dry_run_said_and_holds_through_a_replan_until_it_is_undone()
    {
        await StartAsync(Round());
        Visit[] before = await VisitsAsync("");
        Visit visit = await VisitAsync("c", 2);
        const string Body = """{"operator": "east", "start": "11:00" """;

        VisitOutcome dry = Read<VisitOutcome>(await EditAsync(visit, "move", Body + """, "dryRun": true}"""));
        Assert.Equal(before, await VisitsAsync(""));
        VisitOutcome made = Read<VisitOutcome>(await EditAsync(visit, "move", Body + "}"));

        // "east" drives 65 minutes each way, and "west" saves 10 each way.
        Assert.Equal((true, 110, 1, 2), (dry.Possible, dry.Way!.AddedTravel, dry.Revision, made.Revision));
        Assert.Equal(visit.Id, Assert.Single(dry.Changes).Visit);
        Assert.Equal(dry.Changes.Select(Text), (await District.LawfulPlanAsync()).Changes!.Select(Text));
        Assert.Equal(2, (await EditAsync(visit, "move", Body + "}")).Revision);
        await District.PlanAfterAsync(District.PostAsync("replan", """{"reassign": true, "seconds": 0.05}"""));
        Assert.Equal(visit with { Operator = "east", Start = 660, Locked = true }, await VisitAsync("c", 2));

        (await EditAsync(visit, "undo")).Success();
        Assert.Equal(before, await VisitsAsync(""));
        Assert.Equal(409, (await EditAsync(visit, "undo")).Status);
    }

    [Fact]
    public async Task Move_names_the_rules_that_it_breaks_and_force_overrides_only_some()
    {
        await StartAsync(Round());
        await AwayAsync("east", 3);
        Visit visit = await VisitAsync("c", 3);

        Answer late = await EditAsync(visit, "move", """{"start": "14:00"}""");
        Assert.Equal((409, "window"), (late.Status, late.Fields.Single()));
        Assert.Equal(409, (await EditAsync(visit, "move", """{"operator": "east", "force": true}""")).Status);
        Assert.Equal(["operator"], (await EditAsync(visit, "move", """{"operator": "north"}""")).Fields);
        Assert.Equal(404, (await EditAsync(visit with { Id = "none" }, "cancel")).Status);
        (await EditAsync(visit, "move", """{"start": "14:00", "force": true}""")).Success();

        Assert.Equal(["window"], (await VisitAsync("c", 3)).Forced!);
        await District.LawfulPlanAsync();
        (await EditAsync(visit, "release")).Success();
        Assert.InRange((await VisitAsync("c", 3)).Start!.Value, 620, 720);
        await District.LawfulPlanAsync();
    }

    [Fact]
    public async Task Cancelled_visit_stays_so_without_waiting_for_a_batch_until_it_is_released()
    {
        await StartAsync(Round(), """{"when": "batch", "size": 50}""");
        await District.AdmitAsync(Daily("new", 25, 600));
        Visit visit = await VisitAsync("b", 1);

        (await EditAsync(visit, "cancel")).Success();
        await District.PlanAfterAsync(District.PostAsync("replan", """{"seconds": 0.05}"""));

        Assert.Equal("b cancelled", Told(await VisitAsync("b", 1)));
        (await EditAsync(visit, "release")).Success();
        Assert.Equal(visit, await VisitAsync("b", 1));
        await District.LawfulPlanAsync();
    }

    [Fact]
    public async Task Sick_call_covers_the_rest_of_the_day_by_priority_as_previewed_and_can_be_withdrawn()
    {
        // "east" is 60 minutes from each of the two at 12:00, and can come to only one of them in time.
        await StartAsync(
            Of(Daily("a", -25, 540), Daily("low", -40, 720), Daily("high", -40, 750, 755) with { Priority = 5 }) with
            {
                Operators = [Nurse("west", -20), Nurse("east", 20) with { Capacity = 150 }],
            });
        await GoToAsync(0, 600);
        string[] usual = await DayAsync(0);

        Preview preview = Read<Preview>(await District.PostAsync(
            "previews", $$"""{"absence": {"operator": "west", "from": "{{Date(0)}}"} }"""));
        Assert.Equal(usual, await DayAsync(0));
        Set(0, 603);
        string apply = $$"""{"preview": "{{preview.Id}}"}""";
        Plan plan = await District.PlanAfterAsync(District.PostAsync("replan", apply));

        Assert.Equal(["a west 540 overdue", "high east 750 planned", "low uncovered"], await DayAsync(0));
        Assert.Equal(preview.Changes.Select(Text).Order(), plan.Changes!.Select(Text).Order());
        Assert.Equal(await District.RevisionAsync(), (await District.PostAsync("replan", apply)).Revision);
        Way way = Assert.Single(preview.Uncovered).Options![0];
        Assert.Equal(("east", "capacity"), (way.Operator, way.Breaks.Single().Rule));
        Assert.Equal(way.Start, (await VisitsAsync("status=uncovered&options=true")).Single().Options![0].Start);
        await District.LawfulPlanAsync();

        await District.PlanAfterAsync(District.DeleteAsync($"operators/west/absences/{Date(0)}"));
        Assert.Equal(usual, await DayAsync(0));
        await District.LawfulPlanAsync();
    }

    [Fact]
    public async Task Hospital_stay_that_is_withdrawn_gives_the_visits_back_as_they_were()
    {
        await StartAsync(Round());
        Visit[] before = await VisitsAsync("");
        string stay = $"patients/b/absences/{Date(0)}";

        await District.PlanAfterAsync(District.PutAsync(stay, $$"""{"to": "{{Date(2)}}"}"""));
        Assert.Equal(11, (await VisitsAsync("patient=b")).Length);
        await District.PlanAfterAsync(District.DeleteAsync(stay));

        Assert.Equal(before, await VisitsAsync(""));
    }

    [Theory]
    [InlineData("""{"reassign": true, "seconds": 0.2}""")]
    [InlineData("""{"patient": {"id": "new", "location": {"lat": 45.1, "lon": 10.3}, "needs": [{"visits": 3}]}}""")]
    public async Task Preview_during_the_day_is_what_happens_and_moves_nothing_that_was_told(string asked)
    {
        Problem town = Street.Town(40) with { TimeZone = Zone, Horizon = new Horizon { Weeks = 3 } };
        await StartAsync(town with { Patients = [.. town.Patients.Take(10)] });
        foreach (Patient patient in town.Patients.Skip(10))
        {
            await District.PlanAfterAsync(District.AdmitAsync(patient));
        }

        await GoToAsync(1, 588);
        Visit[] today = await OnAsync(1);
        Preview stale = Read<Preview>(await District.PostAsync("previews", asked));
        Set(1, 620);
        Assert.Equal(409, (await District.PostAsync("replan", $$"""{"preview": "{{stale.Id}}"}""")).Status);
        Preview preview = Read<Preview>(await District.PostAsync("previews", asked));

        Plan plan = await District.PlanAfterAsync(District.PostAsync("replan", $$"""{"preview": "{{preview.Id}}"}"""));

        Assert.NotEmpty(preview.Changes);
        Assert.Equal(preview.Changes.Select(Text).Order(), plan.Changes!.Select(Text).Order());
        Assert.Equal(preview.After.Travel, plan.Summary!.Travel, 0.1);
        Dictionary<string, Visit> after = (await OnAsync(1)).ToDictionary(one => one.Id);
        Assert.All(today, one =>
        {
            Assert.Equal(one.Operator, after[one.Id].Operator);
            Assert.Equal(one.Start ?? 0, after[one.Id].Start ?? 0, 15.01);
        });
        await District.LawfulPlanAsync();
    }

    [Fact]
    public async Task Recommendation_can_be_taken_and_a_patient_can_be_handed_over()
    {
        await StartAsync(Round());
        Patient patient = Street.At("new", 15, visits: 2);

        JsonNode options =
            (await District.PostAsync("recommendations", ApiClient.JsonOf(patient))).Success().Json["options"]!;
        Assert.Equal(["east", "west"], options.AsArray().Select(one => (string?)one!["operator"]));
        Assert.Equal(2 * 10, (double)options[0]!["addedTravel"]!);
        await District.PlanAfterAsync(District.AdmitAsync(patient, "?operator=west&days=Wed,Sat"));
        Assert.Equal(
            ["west 2", "west 5", "west 9", "west 12"],
            (await VisitsAsync("patient=new"))
                .Select(one => $"{one.Operator} {one.Date.DayNumber - Monday.DayNumber}"));

        await District.PlanAfterAsync(District.PostAsync("patients/new/move", """{"operator": "east"}"""));
        Assert.Equal("east", (await District.LawfulPlanAsync()).Operators()["new"]);
    }

    private static string Text(PlanChange one) =>
        $"{one.Visit} {one.Kind} {one.FromDate} {one.ToDate} {one.FromOperator} {one.ToOperator} {one.ToStart}";
}
