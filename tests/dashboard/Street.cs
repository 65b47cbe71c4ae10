using System.Text.Json;
using System.Text.Json.Nodes;

namespace Hhc.Dashboard.Tests;

/// <summary>
/// A district along one street, where a unit is a minute. Ada lives at 0 and Ben at 100; Iris is at 10 and Joan at 90,
/// and both are seen on both days for 30 minutes. The best plan drives 4 × 20 minutes.
/// </summary>
internal static class Street
{
    public static JsonNode Problem() => JsonSerializer.SerializeToNode(new
    {
        format = "hhc.problem/1",
        name = "Long Street",
        days = new[] { "Mon", "Tue" },
        center = new { location = new { x = 50, y = 20 } },
        travel = new { kind = "euclidean" },
        policy = new { objective = "travel" },
        operators = new[]
        {
            new { id = "o1", name = "Ada", capacity = 500, home = new { x = 0, y = 0 } },
            new { id = "o2", name = "Ben", capacity = 500, home = new { x = 100, y = 0 } },
        },
        patients = new[] { Patient("p1", "Iris", 10), Patient("p2", "Joan Müller", 90) },
    })!;

    /// <summary>The same people in Greenwich, where the four tiles nearest the center meet at the meridian.</summary>
    public static JsonNode OnTheGlobe()
    {
        JsonNode problem = Problem();
        problem["travel"]!["kind"] = "haversine";
        problem["center"]!["location"] = At(51.48, 0);
        problem["operators"]![0]!["home"] = At(51.47, -0.02);
        problem["operators"]![1]!["home"] = At(51.49, 0.02);
        problem["patients"]![0]!["location"] = At(51.48, -0.02);
        problem["patients"]![1]!["location"] = At(51.48, 0.02);
        return problem;
    }

    public static object Patient(string id, string name, double x, int skill = 1) =>
        new { id, name, location = new { x, y = 0 }, needs = new[] { new { visits = 2, minutes = 30, skill } } };

    private static JsonObject At(double lat, double lon) => new() { ["lat"] = lat, ["lon"] = lon };
}
