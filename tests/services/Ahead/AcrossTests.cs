using System.Text.Json;
using Hhc.Infra.Districts;
using Hhc.Services.Intake.Ahead;
using Hhc.Services.Intake.Visits;
using Hhc.Services.Tests.Access;
using Hhc.Services.Tests.Visits;

namespace Hhc.Services.Tests.Ahead;

/// <summary>Our district has nobody for "hurt", who needs level 2. The neighbour's "near" and "far" hold it.</summary>
public sealed class AcrossTests : DatedTest
{
    private static readonly Patient Hurt = Street.At("hurt", 40) with
    {
        Name = "Zelda",
        Prefers = ["west"],
        Needs = [new Need { Visits = 7, Minutes = 30, Skill = 2 }],
    };

    private Live neighbour = null!;

    [Fact]
    public async Task Neighbours_are_ranked_by_travel_for_a_patient_and_for_one_visit()
    {
        await BothAsync();
        Visit visit = await VisitAsync("hurt", 2);

        NeighbourRanking whole = Read<NeighbourRanking>(await District.GetAsync("patients/hurt/neighbours"));
        NeighbourRanking one = Read<NeighbourRanking>(await District.GetAsync($"visits/{visit.Id}/neighbours"));

        Assert.Equal(["near", "far"], whole.Options.Select(option => option.Operator));
        Assert.Equal([("near", 20), ("far", 100)], one.Options.Select(option => (option.Operator, option.AddedTravel)));
        Assert.Equal(["Wed"], one.Options[0].Days);
    }

    [Fact]
    public async Task A_transfer_on_dates_hands_over_from_one_day_to_the_next_without_what_is_done()
    {
        Need once = new() { Visits = 1, Once = true, Ends = Monday.AddDays(5), Days = [Weekday.Mon] };
        await BothAsync(Daily("a", 40, 540) with { VisitsPerDay = 2, Needs = [once, .. Daily("a", 40, 540).Needs] });
        string body = $$"""{"to": "{{neighbour.Id}}", "starts": "{{Date(3)}}", "operator": "far"}""";

        Passed passed = Read<Passed>(await District.PostAsync("patients/a/transfer", body));

        Assert.Equal(passed, Read<Passed>(await District.PostAsync("patients/a/transfer", body)));
        Tour[] ours = [.. (await District.PlanAfterAsync(District.GetAsync("status"))).Tours];
        Tour[] theirs = [.. (await neighbour.PlanAfterAsync(neighbour.GetAsync("status"))).Tours];
        Assert.Equal(Enumerable.Range(0, 3).Select(Monday.AddDays), ours.Select(tour => tour.Date!.Value).Order());
        Assert.Equal(Enumerable.Range(3, 11).Select(Monday.AddDays), theirs.Select(tour => tour.Date!.Value).Order());
        Assert.All(theirs, tour => Assert.Equal(("far", 1), (tour.Operator, tour.Stops.Count)));
    }

    [Fact]
    public async Task A_transfer_that_would_lose_visits_takes_force()
    {
        await BothAsync(Hurt with { Id = "worse", Needs = [Hurt.Needs[0] with { Skill = 3 }] });

        Answer refused = await District.PostAsync("patients/worse/transfer", $$"""{"to": "{{neighbour.Id}}"}""");

        Assert.Contains("force", $"{refused}");
        Assert.Equal((1, 1), (await District.RevisionAsync(), await neighbour.RevisionAsync()));
        (await District.PostAsync("patients/worse/transfer", $$"""{"to": "{{neighbour.Id}}", "force": true}"""))
            .Success();
    }

    [Fact]
    public async Task A_lent_operator_makes_the_visits_and_can_be_neither_lent_again_nor_called_back()
    {
        await BothAsync();
        Task<Answer> LendAsync(int first, int last) => neighbour.PostAsync(
            "operators/near/loan",
            $$"""{"to": "{{District.Id}}", "starts": "{{Date(first)}}", "ends": "{{Date(last)}}"}""");

        string id = Read<Passed>(await LendAsync(2, 3)).Id;

        Plan plan = await District.PlanAfterAsync(District.GetAsync("status"));
        Assert.Equal([(id, 5), (id, 6)], plan.Tours.Select(tour => (tour.Operator, tour.Date!.Value.Day)).Order());
        Assert.Equal(["starts"], (await LendAsync(3, 4)).Fields);
        Assert.Equal(["from"], (await neighbour.DeleteAsync($"operators/near/absences/{Date(2)}")).Fields);
        Assert.Equal(["from"], (await neighbour.PutAsync($"operators/near/absences/{Date(2)}", "{}")).Fields);
        (await District.DeleteAsync($"operators/{id}")).Success();
        (await neighbour.DeleteAsync($"operators/near/absences/{Date(2)}")).Success();
    }

    [Fact]
    public async Task A_key_for_one_district_neither_sees_nor_changes_the_other()
    {
        await BothAsync();
        using ApiClient ours = await Host.NamedKeyAsync("ours", "full", District.Id);
        string to = $$"""{"to": "{{neighbour.Id}}", "starts": "{{Date(2)}}"}""";

        Answer ranking = await ours.GetAsync($"{District.Id}/patients/hurt/neighbours");

        Assert.DoesNotContain(neighbour.Id, $"{ranking.Success()}");
        Assert.Equal(403, (await ours.PostAsync($"{District.Id}/patients/hurt/transfer", to)).Status);
        Assert.Equal(403, (await ours.PostAsync($"{District.Id}/operators/west/loan", to)).Status);
        Assert.Equal(1, await neighbour.RevisionAsync());
    }

    /// <summary>The services stop with a passage at each of its steps, and start again on the same store.</summary>
    [Fact]
    public async Task Passages_cut_off_after_any_step_are_completed_once_on_the_next_start()
    {
        int[] cuts = [1, 2, 3];
        await StartAsync(Street.Of(
            [.. cuts.Select(cut => Nurse($"o{cut}", 0))], [.. cuts.Select(cut => Street.At($"p{cut}", cut))]));
        (Live standing, Live dated) = (await Host.DistrictAsync(Street.TwoEnds()), await Host.DistrictAsync(Of()));
        foreach (int cut in cuts)
        {
            await CutAsync(new Transfer(District.Id, standing.Id, $"p{cut}", $"p{cut}"), cut);
            await CutAsync(new Loan(District.Id, dated.Id, $"o{cut}", Monday.AddDays(1), Monday.AddDays(2)), cut);
        }

        // Even now nobody is in neither district, and nobody works in both.
        Assert.Equal(["p1", "p2"], await IdsAsync(District, "patients"));
        Assert.Equal(["e", "p2", "p3", "w"], await IdsAsync(standing, "patients"));
        Assert.Equal(["o2", "o3"], await IdsAsync(District, "absences", "operator"));
        Assert.Equal(3, (await IdsAsync(dated, "operators")).Length);
        await RestartAsync();

        Assert.Empty(await IdsAsync(District, "patients"));
        Assert.Equal(["e", "p1", "p2", "p3", "w"], await IdsAsync(standing, "patients"));
        Assert.Equal(["o1", "o2", "o3"], await IdsAsync(District, "absences", "operator"));
        Assert.Equal(5, (await IdsAsync(dated, "operators")).Length);
        Assert.Equal(
            (7, 4, 4), (await District.RevisionAsync(), await standing.RevisionAsync(), await dated.RevisionAsync()));
    }

    [Fact]
    public async Task A_loan_that_the_borrower_can_no_longer_take_is_taken_back()
    {
        await BothAsync();
        await CutAsync(new Loan(neighbour.Id, District.Id, "near", Monday.AddDays(1), Monday.AddDays(1)), 2);
        (await Host.Api.DefineAsync(District.Id, Street.TwoEnds())).Success();

        await RestartAsync();

        Assert.Empty(await IdsAsync(neighbour, "absences", "operator"));
        Assert.Equal(["east", "west"], await IdsAsync(District, "operators"));
    }

    [Theory]
    [InlineData("""
        {"kind":"transfer","starts":"2031-03-04","operator":"o1","done":["n1"],"from":"a","to":"b","id":"p","newId":"q",
         "by":"key","at":"2031-03-03T06:00:00+00:00"}
        """)]
    [InlineData("""
        {"kind":"loan","starts":"2031-03-04","ends":"2031-03-05","from":"a","to":"b","id":"o","newId":"o.a.2031-03-04",
         "by":"key","at":"2031-03-03T06:00:00+00:00"}
        """)]
    public void A_stored_passage_reads_back_whole(string sample)
    {
        JsonElement stored = JsonSerializer.Deserialize<JsonElement>(sample);

        Assert.True(JsonElement.DeepEquals(stored, Payload.Of(stored.As<Passage>())));
    }

    private static async Task<string[]> IdsAsync(Live district, string list, string key = "id") =>
        [.. (await district.GetAsync(list)).Success().Json[list]!.AsArray().Select(one => (string)one![key]!)];

    private async Task BothAsync(Patient? patient = null)
    {
        await StartAsync(Of(patient ?? Hurt));
        neighbour = await Host.DistrictAsync(
            Of() with { Operators = [Nurse("far", 90) with { Skill = 2 }, Nurse("near", 50) with { Skill = 2 }] });
    }

    /// <summary>It begins a second after the services started, so their sweep leaves it alone.</summary>
    private async Task CutAsync(Passage passage, int steps)
    {
        passage = passage with { By = "test", At = Instant(0, 7 * 60).AddSeconds(1) };
        foreach (Func<CancellationToken, Task> step in Host.Get<Passages>().StepsOf(passage).Take(steps))
        {
            await step(TestContext.Current.CancellationToken);
        }
    }

    private async Task RestartAsync()
    {
        await Host.StopAsync();
        Set(0, (7 * 60) + 0.1);
        await Host.InitializeAsync();
        CancellationToken cancel = TestContext.Current.CancellationToken;
        for (int look = 0; look < 600 && (await Host.Get<Passages>().OpenAsync(cancel)).Count > 0; look++)
        {
            await Task.Delay(50, cancel);
        }
    }
}
