using Hhc.Services.Intake.History;
using Hhc.Services.Tests.Absences;

namespace Hhc.Services.Tests.Api;

public sealed class TourTests(Embedded host)
{
    [Fact]
    public async Task Tour_of_tomorrow_in_the_districts_zone_is_refused_with_all_that_came_with_it()
    {
        var noon = new Noon();
        Live district = await host.DistrictAsync(noon.Problem);
        static string On(string date) =>
            $$"""{"id": "{{date}}", "operator": "west", "date": "{{date}}", "stops": [], "travelMinutes": 10}""";
        (string today, string tomorrow) = (On($"{noon.Today:O}"), On(noon.Tomorrow));

        Answer[] refused =
        [
            await district.PostAsync("tours", $"{today}\n{tomorrow}"),
            await district.PutAsync($"tours/{noon.Tomorrow}", tomorrow),
        ];

        Assert.All(refused, answer => Assert.Equal((400, "date"), (answer.Status, answer.Fields.Single())));
        Assert.Contains("in the future", $"{refused[0]}");
        Assert.Empty(await IdsAsync(district));
        Assert.Equal(202, (await district.PostAsync("tours", today)).Status);
    }

    [Fact]
    public async Task Tours_are_listed_last_reported_first_by_page_operator_and_date()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        await district.PostAsync("tours", Street.Tours("east", ["e"], minutes: 10, count: 3));
        await district.PostAsync("tours", Street.Tours("west", ["w"], minutes: 10, count: 2));

        string next = (string)(await district.GetAsync("tours?limit=3")).Json["next"]!;

        Assert.Equal(["west-1", "west-0", "east-2"], await IdsAsync(district, "?limit=3"));
        Assert.Equal(["east-1", "east-0"], await IdsAsync(district, $"?limit=3&after={next}"));
        Assert.Null((await district.GetAsync($"tours?limit=2&after={next}")).Json["next"]);
        Assert.Equal(["west-1", "west-0"], await IdsAsync(district, "?operator=west"));
        Assert.Equal(["west-1", "east-1"], await IdsAsync(district, "?from=2026-01-02&to=2026-01-02"));
        foreach (string field in (string[])["after", "odd", "from", "to", "limit"])
        {
            Assert.Equal([field], (await district.GetAsync($"tours?{field}=soon")).Fields);
        }
    }

    [Fact]
    public async Task Odd_tour_is_listed_with_its_reason_and_counts_once_it_is_corrected()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        await district.PostAsync("tours", Street.Tours("east", ["e"], minutes: 12, count: 40));
        await district.PostAsync("tours", Street.Tours("east", ["e"], minutes: 120, count: 1, firstDay: 40));
        await LearnedAsync(district, batch: 2, tours: 40);
        Assert.Equal(["east-40"], await IdsAsync(district, "?odd=true"));
        JsonNode tour = (await district.GetAsync("tours/east-40")).Json;
        Assert.Contains("travel time", (string?)tour["reason"]);

        tour["travelMinutes"] = 12;
        long revision = (await district.PutAsync("tours/east-40", tour.ToJsonString())).Revision;

        await LearnedAsync(district, batch: 3, tours: 41);
        Assert.Empty(await IdsAsync(district, "?odd=true"));
        Assert.Equal(41, (await IdsAsync(district)).Length);
        Assert.Equal(12, (double)(await district.GetAsync("tours/east-40")).Json["travelMinutes"]!);
        Assert.Equal(revision, (await district.PutAsync("tours/east-40", tour.ToJsonString())).Revision);
        Assert.Equal(["id"], (await district.PutAsync("tours/east-39", tour.ToJsonString())).Fields);
    }

    [Fact]
    public async Task Withdrawn_tours_are_forgotten_and_stay_so_after_a_restart_and_a_resend()
    {
        await using Embedded own = await Embedded.StartAsync();
        Live district = await own.DistrictAsync(Street.TwoEnds());
        string tours = Street.Tours("east", ["e"], minutes: 20, count: 12);
        await district.PostAsync("tours", tours);
        await district.PlanWhenAsync(answer => answer.Plan.Summary!.ExpectedTravel > 21);

        for (int day = 0; day < 12; day++)
        {
            (await district.DeleteAsync($"tours/east-{day}")).Success();
        }

        await district.PlanWhenAsync(answer => answer.Plan.Summary!.ExpectedTravel == 20);
        JsonNode learning = await LearnedAsync(district, batch: 13, tours: 0);
        Assert.Empty(learning["recent"]!.AsArray());
        await own.StopAsync();
        await own.InitializeAsync();
        Assert.Equal(0, (int)(await district.PostAsync("tours", tours)).Json["added"]!);
        Assert.Empty(await IdsAsync(district));
        Assert.Equal(404, (await district.GetAsync("tours/east-0")).Status);
        Assert.Equal(202, (await district.DeleteAsync("tours/east-0")).Status);
        Assert.Equal(404, (await district.DeleteAsync("tours/never")).Status);

        await district.PostAsync("tours", Street.Tours("east", ["e"], minutes: 11, count: 1));
        await LearnedAsync(district, batch: 14, tours: 1);
    }

    [Fact]
    public async Task Large_upload_is_cut_into_batches_of_bounded_size_and_learned_whole()
    {
        const int Count = 9000;
        Live district = await host.DistrictAsync(Street.TwoEnds());

        await district.PostAsync("tours", Street.Tours("east", ["e"], minutes: 12, Count, firstDay: -Count));

        JsonNode learning = (await Eventually.SeenAsync(
            () => district.GetAsync("learning"), one => (int)one.Json["tours"]! == Count)).Json;
        Assert.InRange((int)learning["batch"]!, 2, 4);
        TourCompleted first = (await host.Get<TourLog>().EventAsync(district.Id, 0, 1, default))!;
        Assert.InRange(first.Tours.GetRawText().Length, 1, TourLog.BatchBytes * 1.05);
    }

    private static async Task<string[]> IdsAsync(Live district, string query = "") =>
    [
        .. (await district.GetAsync($"tours{query}")).Success().Json["tours"]!.AsArray()
            .Select(tour => (string)tour!["id"]!),
    ];

    private static async Task<JsonNode> LearnedAsync(Live district, int batch, int tours)
    {
        JsonNode learning = (await Eventually.SeenAsync(
            () => district.GetAsync("learning"), one => (int)one.Json["batch"]! == batch)).Json;
        Assert.Equal(tours, (int)learning["tours"]!);
        return learning;
    }
}
