using System.Net.ServerSentEvents;
using System.Text;
using Hhc.Infra.Storage;
using Hhc.Services.Intake;
using Hhc.Services.Intake.Absences;

namespace Hhc.Services.Tests.Absences;

public sealed class AbsenceTests(Embedded host)
{
    private readonly Noon noon = new();

    [Fact]
    public async Task An_absence_is_covered_on_its_date_alone_and_the_standing_week_stays_as_it_is()
    {
        Live district = await host.DistrictAsync(noon.Problem, """{"when": "batch", "size": 50}""");
        Plan before = await district.LawfulPlanAsync();

        Plan after = await district.PlanAfterAsync(district.PutAsync($"operators/west/absences/{noon.Tomorrow}", ""));

        Plan covered = (await district.GetAsync($"dates/{noon.Tomorrow}/plan")).Plan;
        Assert.Equal(["mid early 510", "mid late 1080"], Noon.Visits(covered));
        Assert.Empty(PlanChecker.Check(await host.Api.ProblemAsync(district.Id), covered).BrokenRules);
        Assert.Equal(Noon.Visits(before), Noon.Visits(after));
        Answer later = await district.GetAsync($"dates/{noon.Today.AddDays(2):O}/plan");
        Assert.Equal(["west early 510", "west late 1080"], Noon.Visits(later.Plan));
        Assert.Equal(0, (int)later.Json["version"]!);

        string calendar = Encoding.UTF8.GetString((await district.GetAsync("plan.ics?operator=mid")).Success().Body);
        Assert.Contains($":{noon.Today.AddDays(1):yyyyMMdd}T180000", calendar);

        (await district.DeleteAsync($"operators/west/absences/{noon.Tomorrow}")).Success();
        Answer withdrawn = await district.GetAsync($"dates/{noon.Tomorrow}/plan");
        Assert.Equal(Noon.Visits(later.Plan), Noon.Visits(withdrawn.Plan));
        Assert.Equal(2, (int)withdrawn.Json["version"]!);
    }

    [Fact]
    public async Task Today_keeps_what_is_finished_in_the_districts_own_time_through_a_move_and_a_restart()
    {
        await using Embedded own = await Embedded.StartAsync();
        Live district = await own.DistrictAsync(noon.Problem);
        await district.PutAsync($"operators/west/absences/{noon.Today:O}", """{"leaves": "11:00"}""");
        Answer told = await district.GetAsync("dates/today/plan");
        Assert.Equal(["west early 510", "mid late 1080"], Noon.Visits(told.Plan));

        // In the standing week "early" goes to another, and "east" moves in next door to "late".
        await district.PostAsync("patients/early/move", """{"operator": "east"}""");
        await district.PlanAfterAsync(
            district.PutAsync("operators/east", """{"capacity": 400, "home": {"x": -35, "y": 0}}"""));
        await own.StopAsync();
        await own.InitializeAsync();

        Answer again = await district.GetAsync("dates/today/plan");
        Assert.Equal(Noon.Visits(told.Plan), Noon.Visits(again.Plan));
        Assert.Equal((1, 4), ((int)again.Json["version"]!, again.Revision));
    }

    [Fact]
    public async Task A_reported_tour_is_finished_and_its_operator_is_known_to_its_patients()
    {
        Live district = await host.DistrictAsync(noon.Problem);
        await district.PostAsync("tours", $$"""
            {"id": "1", "operator": "west", "date": "{{noon.Today:O}}",
             "stops": [{"patient": "early"}], "travelMinutes": 10}
            {"id": "2", "operator": "east", "date": "2020-01-06", "stops": [{"patient": "late"}], "travelMinutes": 90}
            """);

        await district.PutAsync($"operators/west/absences/{noon.Today:O}", "{}");

        Assert.Equal(["west early 510", "east late 1080"], await VisitsAsync(district, "today"));
    }

    [Fact]
    public async Task The_stream_tells_of_a_date_with_a_visit_that_nobody_can_make()
    {
        Live district = await host.DistrictAsync(noon.Problem);
        using var client = new ApiClient(host.Address, Embedded.ReadKey);
        using var patience = new CancellationTokenSource(Eventually.Patience);
        await using Stream stream = await client.Http.GetStreamAsync($"{district.Id}/events");

        await district.PutAsync($"operators/west/absences/{noon.Today:O}", "{}");

        SseItem<string> told = await SseParser.Create(stream).EnumerateAsync(patience.Token)
            .FirstAsync(item => item.EventType == "date");
        JsonNode data = JsonNode.Parse(told.Data)!;
        Assert.Equal($"{noon.Today:O} 1 1", $"{data["date"]} {data["version"]} {data["uncovered"]}");
        DatedVisit missed = Assert.Single((await district.GetAsync("dates/today/plan")).Plan.Cover!.Uncovered);
        Assert.Equal(("early", "window"), (missed.Patient, missed.Reason));
    }

    [Fact]
    public async Task A_hospital_stay_outlasts_a_put_of_the_patient_and_of_the_district_and_goes_with_an_erasure()
    {
        Live district = await host.DistrictAsync(noon.Problem);
        string path = $"patients/late/absences/{noon.Tomorrow}";
        long revision = (await district.PutAsync(path, """{"returns": "19:00"}""")).Revision;

        Assert.Equal(revision, (await district.PutAsync(path, """{"returns": 1140}""")).Revision);
        Assert.Equal(revision, (await host.Api.DefineAsync(district.Id, noon.Problem)).Revision);
        await district.AdmitAsync(Noon.Daily("late", -24, 1080));
        Plan plan = (await district.GetAsync($"dates/{noon.Tomorrow}/plan")).Plan;
        Assert.Equal(("west early 510", "late"), (Noon.Visits(plan).Single(), plan.Cover!.Cancelled.Single().Patient));

        long erasure = (await district.PostAsync("patients/late/erase", "")).Revision;
        Assert.True((bool)(await district.GetAsync($"erasures/{erasure}?wait=120")).Json["complete"]!);
        Assert.Empty((await district.GetAsync("absences")).Json["absences"]!.AsArray());
        Assert.All(
            await host.Get<IntakeStore>().Documents.ListAsync(KeyRange.Under("date", district.Id), 10, default),
            document => Assert.DoesNotContain("\"late\"", Encoding.UTF8.GetString(document.Body)));
    }

    [Fact]
    public async Task Absences_and_plans_that_are_long_past_are_dropped()
    {
        DateOnly old = noon.Today.AddDays(-40);
        Live district =
            await host.DistrictAsync(noon.Problem with { Absences = [new() { Operator = "mid", From = old }] });
        var stale = new DatePlan(old, 1, 1, 1, 1, new Plan { Tours = [], Cover = new Cover { Date = old } });
        await host.Get<IntakeStore>().Documents.InsertAsync($"date/{district.Id}/{old:O}", stale, default);

        await district.PutAsync($"operators/east/absences/{noon.Tomorrow}", "{}");

        Assert.Equal("east", (await host.Api.ProblemAsync(district.Id)).Absences!.Single().Operator);
        await Eventually.SeenAsync(() => district.GetAsync($"dates/{old:O}/plan"), answer => answer.Status == 404);
    }

    [Fact]
    public async Task A_sheet_of_absences_is_previewed_and_then_recorded()
    {
        Live district = await host.DistrictAsync(noon.Problem);
        string sheet = $"Nurse,First day,Leaves\nWEST,{noon.Tomorrow},12:00\n";

        JsonNode change = (await district.PostAsync("sheets/preview", sheet)).Success().Json["changes"]![0]!;
        (await district.PostAsync("sheets", sheet)).Success();

        Assert.Equal($"west away from {noon.Tomorrow} 12:00 to {noon.Tomorrow}", $"{change["id"]} {change["after"]}");
        Assert.Equal(["west early 510", "mid late 1080"], await VisitsAsync(district, noon.Tomorrow));
    }

    [Theory]
    [InlineData("PUT operators/west/absences/2099-02-30", "{}", 400, "from")]
    [InlineData("PUT operators/west/absences/2020-03-02", "{}", 400, "from")]
    [InlineData("PUT operators/west/absences/2099-03-02", """{"to": "2099-03-01"}""", 400, "to")]
    [InlineData("PUT patients/late/absences/2099-03-02", """{"leaves": "11:00", "returns": "9:00"}""", 400, "returns")]
    [InlineData("PUT patients/west/absences/2099-03-02", "{}", 404, "id")]
    [InlineData("DELETE operators/west/absences/2099-03-02", null, 404, "from")]
    [InlineData("GET dates/monday/plan", null, 400, "date")]
    [InlineData("GET dates/2099-03-02/plan", null, 404, "date")]
    public async Task A_bad_request_names_its_field(string request, string? body, int status, string field)
    {
        Live district = await host.DistrictAsync(Street.TwoEnds() with { Patients = [Street.At("late", 1)] });

        Answer answer = await host.Api.SendAsync(request.Split(' ')[0], $"{district.Id}/{request.Split(' ')[1]}", body);

        Assert.Equal((status, field), (answer.Status, answer.Fields.Single()));
    }

    private static async Task<string[]> VisitsAsync(Live district, string date) =>
        Noon.Visits((await district.GetAsync($"dates/{date}/plan")).Plan);
}
