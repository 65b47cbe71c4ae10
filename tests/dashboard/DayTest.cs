using System.Text.Json;
using System.Text.Json.Nodes;

namespace Hhc.Dashboard.Tests;

/// <summary>
/// The street on dates, in the time zone where it is between 08:00 and 09:00. Ada and Ben work from 08:00 to 18:00.
/// Every day Ada comes to Iris between 11:00 and 13:00, and Ben to Joan at 14:00.
/// </summary>
public abstract class DayTest(Chromium chromium, Server server) : DashboardTest(chromium, server)
{
    private readonly DateTime utc = DateTime.UtcNow;

    protected DateOnly Today => DateOnly.FromDateTime(utc.AddHours(Hours));

    private int Hours => ((8 - utc.Hour + 35) % 24) - 11;

    protected static object Daily(string id, string name, double x, int from, int to, int skill = 1) => new
    {
        id,
        name,
        location = new { x, y = 0 },
        address = $"{x} Long Street",
        phone = $"07700 9000{x}",
        notes = $"Ask for {name}.",
        needs = new[] { new { visits = 7, minutes = 30, skill, window = new[] { 60 * from, 60 * to } } },
    };

    protected JsonNode Day(params object[] more)
    {
        JsonNode problem = Street.Problem();
        problem["timeZone"] = $"Etc/GMT{-Hours:+0;-0}";
        problem["horizon"] = new JsonObject { ["weeks"] = 2 };
        problem["days"] = new JsonArray("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun");
        problem["patients"] = JsonSerializer.SerializeToNode<object[]>(
            [Daily("p1", "Iris", 10, 11, 13), Daily("p2", "Joan Müller", 90, 14, 14), .. more]);
        foreach ((int index, JsonNode? op) in problem["operators"]!.AsArray().Index())
        {
            (op!["shift"], op["phone"]) = (new JsonArray(480, 1080), $"07700 90010{index}");
        }

        problem["operators"]![0]!["skill"] = 2;
        return problem;
    }

    /// <summary>The visits in one carer's row.</summary>
    protected ILocator Round(string carer) => Page.Locator($".lane[aria-label='{carer}'] a.visit");

    protected async Task<JsonNode> VisitAsync(string patient, int day = 0) => (await GetAsync(
        $"visits?patient={patient}&from={Today.AddDays(day):O}&to={Today.AddDays(day):O}"))["visits"]![0]!;

    /// <summary>Such as "o1 660 planned".</summary>
    protected async Task<string> PlaceAsync(string patient, int day = 0)
    {
        JsonNode visit = await VisitAsync(patient, day);
        return $"{visit["operator"]} {visit["start"]} {visit["status"]}".Trim();
    }

    protected async Task ChangeVisitAsync(string patient, string verb, object body) =>
        await Server.ChangeAsync(
            HttpMethod.Post, $"{District}/visits/{(await VisitAsync(patient))["id"]}/{verb}", body);

    protected async Task UndoAsync()
    {
        await Button("Undo last change").ClickAsync();
        await Expect("#notice").ToContainTextAsync("Undone");
    }
}
