using Hhc.Formats.Json;
using Hhc.Planning;

namespace Hhc.Cli.Tests;

public sealed class CoverCommandTests : IDisposable
{
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Fact]
    public async Task A_date_is_covered_written_in_every_form_and_checked()
    {
        desk.Write("away.csv", Desk.CodeIn("absences.md", "csv"));
        string[] problem = [Desk.Village, "--absences", "away.csv"];

        // Shared fairly, the work gives the operator who will be away a full Monday, whatever the search finds.
        await desk.HhcAsync(["plan", .. problem, "--objective", "fair", "--iterations", "200", "--out", "week.json"]);

        Outcome covered = await desk.HhcAsync(
        [
            "cover", .. problem, "week.json", "--date", "2026-03-02", "--now", "10:00",
            "--out", "day.json", "--out", "day.html", "--out", "day.ics",
        ]);
        Outcome[] checks = await Task.WhenAll(
            desk.HhcAsync(["check", .. problem, "day.json", "--standing", "week.json"]),
            desk.HhcAsync(["check", .. problem, "week.json", "--date", "2026-03-02"]),
            desk.HhcAsync(["cover", .. problem, "day.json", "--date", "2 March"]));

        Cover cover = PlanJson.Read(File.ReadAllBytes(desk.PathOf("day.json"))).Cover!;
        Assert.Contains(cover.Finished, visit => visit.Operator == "o1");
        Assert.Contains(cover.Covered, visit => visit is { UsualOperator: "o1", Start: >= 600 });
        Assert.Contains("covered by others", covered.Output);
        Assert.Contains("Monday 2 March 2026", desk.Read("day.html"));
        Assert.DoesNotContain("FREQ=WEEKLY", desk.Read("day.ics"));
        Assert.Equal([0, 1, 2], checks.Select(outcome => outcome.Code));
        Assert.Contains("while operator \"o1\" is away", checks[1].Output);
        Assert.Contains("--date takes a date", checks[2].Error);
        Assert.Contains("where the standing week is needed", checks[2].Error);
    }
}
