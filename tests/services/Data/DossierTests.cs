using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Tests.Data;

/// <summary>What intake keeps of a patient whose FHIR order is on hold.</summary>
public sealed class DossierTests
{
    private const string Number = "record-31337";

    [Fact]
    public async Task Hold_outlasts_a_snapshot_and_a_restart_and_gives_back_rules_and_absences()
    {
        await using Embedded host = await Embedded.StartAsync();
        Live district = await HoldAsync(host);
        await host.StopAsync();
        await host.InitializeAsync();

        await district.PlanAfterAsync(SendAsync(district, Request("active")));

        Problem problem = await host.Api.ProblemAsync(district.Id);
        Patient back = problem.Patients.Single(one => one.Id == Zelda.Id);
        Assert.Equal((Zelda.Name, Zelda.X, 80), (back.Name, back.Location.X, back.Needs.Single().Minutes));
        Assert.Equal(["east"], back.Refuses);
        Assert.Equal(Zelda.Id, Assert.Single(problem.Absences!).Patient);
        Assert.Equal("west", (await district.LawfulPlanAsync()).Operators()[Zelda.Id]);
    }

    [Fact]
    public async Task Patient_on_hold_is_known_to_intake_alone_and_is_erased_whole()
    {
        await using Embedded host = await Embedded.StartAsync();
        Live district = await HoldAsync(host);
        Assert.Equal(["intake"], StoreBytes.Of(host.Store).Holding(Number, Zelda.Name));

        await district.ErasedAsync(await district.EraseAsync());

        Assert.Empty(StoreBytes.Of(host.Store).Holding([.. Zelda.Secrets, Number]));
        Assert.Equal(422, (await SendAsync(district, Request("active"))).Status);
    }

    [Fact]
    public void Dossier_of_format_1_is_read()
    {
        const string stored = """
            {"format":1,"value":{"revision":4,"at":"2026-03-02T08:00:00+00:00","by":"ward",
             "edits":[{"kind":"patient-discharged","patient":"p","revision":4,"district":"d"}],
             "dossiers":[{"patient":"p","identifiers":[{"system":"urn:record","value":"5"}],
              "successions":[{"request":"plan","by":"r"}],"leftOn":"2026-03-02",
              "absences":[{"patient":"p","from":"2026-04-01"}],
              "shelf":[{"request":"r","isOnHold":true,"was":{"id":"p","needs":[{"visits":2,"request":"r"}]}}]}]}}
            """;

        var change = Infra.Storage.StoredJson.Parse<Change>(new("k", 1, System.Text.Encoding.UTF8.GetBytes(stored)));

        var dossier = District.None.Apply(change).Dossiers!["p"];
        Assert.Equal(("urn:record|5", "plan"), ($"{dossier.Identifiers[0]}", dossier.Successions[0].Request));
        Assert.Equal((true, 2), (dossier.Shelf[0].IsOnHold, dossier.Shelf[0].Was.Needs[0].Visits));
        Assert.Equal((new DateOnly(2026, 3, 2), new DateOnly(2026, 4, 1)), (dossier.LeftOn, dossier.Absences[0].From));
    }

    /// <summary>Her identifier comes in a Bundle that changes nothing else, and the hold refers to her by it.</summary>
    private static async Task<Live> HoldAsync(Embedded host)
    {
        Patient zelda = Zelda.Patient with
        {
            Refuses = ["east"],
            Needs = [new Need { Visits = 2, Minutes = 80, Request = "r" }],
        };
        Live district = await host.DistrictAsync(Street.TwoEnds() with { Patients = [Street.At("e", 5), zelda] });
        (await district.PutAsync($"patients/{Zelda.Id}/absences/2099-01-05", "")).Success();
        string person = $$"""
            {"resourceType": "Patient", "id": "{{Zelda.Id}}",
             "identifier": [{"system": "urn:r", "value": "{{Number}}"}]}
            """;
        Assert.Equal(3, (await SendAsync(district, person)).Revision);
        Assert.Equal(3, (await SendAsync(district, person)).Revision);

        Plan plan = await district.PlanAfterAsync(SendAsync(district, Request("on-hold")));

        Assert.Equal(["e"], plan.Operators().Keys);
        Assert.True(await host.Get<ChangeLog>().CompactAsync(district.Id, 4, keep: 0, default));
        return district;
    }

    private static string Request(string status) => $$$"""
        {"resourceType": "ServiceRequest", "id": "r", "status": "{{{status}}}", "intent": "order",
         "occurrenceTiming": {"repeat": {"frequency": 2, "period": 1, "periodUnit": "wk"}},
         "subject": {"reference": "Patient?identifier=urn:r|{{{Number}}}"}}
        """;

    private static Task<Answer> SendAsync(Live district, string resource) => district.PostAsync(
        "fhir", $$"""{"resourceType": "Bundle", "type": "collection", "entry": [{"resource": {{resource}}}]}""");
}
