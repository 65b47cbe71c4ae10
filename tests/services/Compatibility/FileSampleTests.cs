using System.Text;
using Hhc.Exchange.Roads;
using Hhc.Formats.History;
using Hhc.Formats.Json;
using Hhc.Planning.Estimation;

namespace Hhc.Services.Tests.Compatibility;

/// <summary>Files that the release wrote, all of synthetic people.</summary>
public sealed class FileSampleTests(Embedded host)
{
    [Theory]
    [InlineData("plain.json")]
    [InlineData("problem.json")]
    public void A_problem_is_read_and_written_back_whole(string name)
    {
        JsonObject then = Released.Json($"files/{name}").AsObject();
        byte[] written = ProblemJson.ToBytes(ProblemJson.Read(Released.Bytes($"files/{name}")));

        // These two belong to a live district, and not to its problem.
        then.Remove("revision");
        then.Remove("replan");
        Released.AssertNone(Released.Lost(then, JsonNode.Parse(written)));
    }

    [Theory]
    [InlineData("plan.json")]
    [InlineData("learned.json")]
    [InlineData("cover.json")]
    public void A_plan_is_read_and_written_back_whole(string name) =>
        AssertWhole(name, bytes => PlanJson.ToBytes(PlanJson.Read(bytes)));

    [Fact]
    public void A_cache_of_roads_is_read_and_written_back_whole() =>
        AssertWhole("roads.json", bytes => RoadMap.Read(bytes).ToBytes());

    [Fact]
    public void Tour_lines_are_read_and_written_back_whole()
    {
        static JsonArray ListOf(byte[] lines) =>
            [.. Encoding.UTF8.GetString(lines).Trim().Split('\n').Select(line => JsonNode.Parse(line))];
        byte[] then = Released.Bytes("files/tours.jsonl");
        using var written = new MemoryStream();

        TourLines.Write(written, TourLines.Read(then));

        Released.AssertNone(Released.Lost(ListOf(then), ListOf(written.ToArray())));
    }

    [Fact]
    public void A_model_knows_its_tours_and_predicts_them_better_than_the_map()
    {
        var model = HybridModel.FromBytes(Released.Bytes("files/model.bin"));
        Problem problem = ProblemJson.Read(Released.Bytes("files/plain.json"));
        IReadOnlyList<CompletedTour> tours = TourLines.Read(Released.Bytes("files/tours.jsonl"));

        var estimates = model
            .Estimate(problem, [.. tours.Select(tour => new TourQuery(tour.Operator, null, tour.Stops))])
            .Zip(tours, (estimate, tour) => (estimate.Minutes, estimate.MapMinutes, Real: tour.TravelMinutes!.Value))
            .ToList();

        Assert.Equal(tours.Count, model.Tours);
        Assert.True(
            estimates.Sum(one => Math.Abs(one.Minutes - one.Real))
                < estimates.Sum(one => Math.Abs(one.MapMinutes - one.Real)) / 2);
    }

    [Theory]
    [InlineData("problem.json", "plan.json", "check.json")]
    [InlineData("problem.json", "roster.csv", "check-roster.json")]
    [InlineData("problem.json", "roster.xlsx", "check-roster.json")]
    [InlineData("plain.json", "learned.json", "check-broken.json")]
    public async Task A_plan_or_a_roster_gets_the_verdict_that_it_got(string problem, string plan, string verdict)
    {
        JsonNode then = Released.Json($"files/{verdict}");
        then["brokenRules"]!.AsArray().ToList().ForEach(rule => rule!.AsObject().Remove("message"));
        using var folder = new Folder();
        string hhc = Path.Combine(AppContext.BaseDirectory, "hhc.dll");
        using var check = new Child(
            "bash", ["-c", "dotnet \"$@\" --json >\"$0\"", folder["out"], hhc, "check", PathOf(problem), PathOf(plan)]);

        Assert.Equal((bool)then["lawful"]! ? 0 : 1, await check.ExitAsync());
        Released.AssertNone(Released.Lost(then, JsonNode.Parse(File.ReadAllBytes(folder["out"]))));
    }

    [Fact]
    public async Task The_template_makes_the_district_that_it_made()
    {
        using var workbook = new ByteArrayContent(Released.Bytes("files/template.xlsx"));
        (await host.Api.Http.PostAsync("t/sheets", workbook)).EnsureSuccessStatusCode().Dispose();

        Released.AssertNone(Released.Lost(Released.Json("files/template.json"), (await host.Api.GetAsync("t")).Json));
    }

    private static string PathOf(string name) => Released.PathOf($"files/{name}");

    private static void AssertWhole(string name, Func<byte[], byte[]> rewrite) => Released.AssertNone(
        Released.Lost(Released.Json($"files/{name}"), JsonNode.Parse(rewrite(Released.Bytes($"files/{name}")))));
}
