namespace Hhc.Exchange.Tests;

public sealed class ErasureOnRoadsTests(Agency agency) : IClassFixture<Agency>
{
    [Fact]
    public async Task An_erased_patient_leaves_the_cache_of_roads_without_a_call_to_the_server()
    {
        await agency.PlanAfterAsync("PUT r", Office.JsonOf(RoadTests.Road(agency.Osrm.Url, 10, 20)));
        await agency.PlanAfterAsync(
            "PUT r/patients/zelda-77", """{"location": {"lat": 45.0314159, "lon": 9}, "needs": [{"visits": 1}]}""");
        Assert.Contains("45.0314159", StoredText());
        agency.Osrm.Tables.Clear();

        JsonNode asked = await agency.JsonAsync(202, "POST r/patients/zelda-77/erase");

        Assert.True((bool)(await agency.JsonAsync(200, $"GET r/erasures/{asked["revision"]}?wait=90"))["complete"]!);
        Assert.DoesNotMatch(@"zelda-77|45\.03141", StoredText());
        Assert.Empty(agency.Osrm.Tables);
    }

    private string StoredText() => string.Concat(Directory.GetFiles(agency.Store).Select(File.ReadAllText));
}
