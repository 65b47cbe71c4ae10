namespace Hhc.Cli.Tests;

/// <summary>Each run asks for an hour of search, so a refusal that came only after the search would time out.</summary>
public sealed class RefusalTests : IDisposable
{
    private readonly Desk desk = new();

    public RefusalTests() => File.Copy(Desk.Village, desk.PathOf("week.json"));

    public void Dispose() => desk.Dispose();

    [Fact]
    public async Task Every_fault_is_shown_at_once_with_its_place_and_no_output_is_harmed()
    {
        desk.Write("plan.json", "yesterday's plan");
        desk.Write("week.json", """
            {"center": {"location": {"lat": 45, "lon": 9}}, "operators": [{"id": "o1", "capacity": 400}], "patients": [
            {"id": "p1", "location": {"lat": 45, "lon": 9}, "needs": [{"visits": 1, "windw": [480, 600]}]},
            {"id": "p1", "location": {"lat": 45, "lon": 9}, "needs": [{"visits": 1}]},
            {"operator": "o11", "id": "p3", "location": {"lat": 45, "lon": 9}, "needs": [{"visits": 1}]},
            {"needs": [{"minutes": -5, "visits": 1}], "id": "p4", "location": {"lat": 45, "lon": 9}},
            {"needs": [{"window": ["11:00", "09:00"], "visits": 1}], "id": "p5", "location": {"lat": 45, "lon": 9}}]}
            """);

        Outcome refused =
            await RefusedAsync("week.json", "--out", "plan.json", "--out", "plan.html", "--keep", "old.json");

        Assert.Collection(
            refused.Error.TrimEnd().Split('\n'),
            line => Assert.Matches("^week.json:2:73: patients.0..needs.0..windw: .*Did you mean \"window\"", line),
            line => Assert.Matches("^week.json:3:2: patients.1..id: .*repeated.*own id", line),
            line => Assert.Matches("^week.json:4:2: patients.2..operator: .*Did you mean \"o1\"", line),
            line => Assert.Matches("^week.json:5:13: patients.3..needs.0..minutes: .*-5.*such as 45", line),
            line => Assert.Matches("^week.json:6:13: patients.4..needs.0..window: .*before it starts.*Swap", line),
            line => Assert.Contains("5 faults", line),
            line => Assert.Contains("cannot read old.json", line));
        Assert.Equal("yesterday's plan", desk.Read("plan.json"));
        Assert.Equal(["plan.json", "week.json"], desk.Files);
    }

    [Theory]
    [InlineData("nowhere.json", "no such file")]
    [InlineData(".", "it is a folder")]
    [InlineData("week.json --out missing/plan.json", "no such folder")]
    [InlineData("week.json --out plan.pdf", ".json, .html")]
    [InlineData("week.json --threads 0", "--threads takes a whole number from 1")]
    [InlineData("week.json --iteratons 5", "Did you mean --iterations")]
    [InlineData("week.json --keep week.json", "right file")]
    public async Task Bad_usage_is_explained(string arguments, string cause) =>
        Assert.Contains(cause, (await RefusedAsync(arguments.Split(' '))).Error);

    [Fact]
    public async Task The_problem_is_not_overwritten_under_any_name()
    {
        File.CreateSymbolicLink(desk.PathOf("alias.json"), "week.json");
        Directory.CreateSymbolicLink(desk.PathOf("here"), ".");

        Outcome refused =
            await RefusedAsync("week.json", "-o", "./week.json", "-o", "alias.json", "-o", "here/week.json");

        Assert.Equal(3, refused.Error.Split('\n').Count(line => line.Contains("it is an input")));
        Assert.Equal(File.ReadAllText(Desk.Village), desk.Read("week.json"));
    }

    private async Task<Outcome> RefusedAsync(params string[] arguments)
    {
        Outcome outcome = (await desk.HhcAsync(["plan", .. arguments, "--time", "3600"])).Exits(2);
        Assert.Empty(outcome.Output);
        Assert.DoesNotContain("Exception", outcome.Error);
        return outcome;
    }
}
