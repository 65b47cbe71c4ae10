using Hhc.Infra.Storage;
using Hhc.Services.Intake;
using Hhc.Services.Intake.Audit;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Tests.Access;

namespace Hhc.Services.Tests.Data;

public sealed class AuditTests(Embedded host)
{
    [Fact]
    public async Task Trail_tells_which_key_changed_what_and_when_and_holds_no_name_or_location()
    {
        DateTimeOffset began = DateTimeOffset.UtcNow;
        Live district = await host.DistrictAsync(Street.TwoEnds());
        using ApiClient ward = await host.NamedKeyAsync("audited", "full");
        await ward.AdmitAsync(district.Id, Zelda.Patient, "?operator=east");
        await ward.AdmitAsync(district.Id, Zelda.Patient with { Operator = "nobody" });
        await ward.DeleteAsync($"{district.Id}/operators/west");
        await district.DeleteAsync($"patients/{Zelda.Id}");

        Answer trail = await district.GetAsync("audit");

        // The first four digits of the SHA-256 of "full-key". The refused change has no entry.
        Assert.Equal(
            [
                """4 full-8d89 [{"kind":"patient-discharged","patient":"zelda-77"}]""",
                """3 audited [{"kind":"operator-removed","operator":"west"}]""",
                """2 audited [{"kind":"patient-admitted","patient":"zelda-77"},"""
                    + """{"kind":"patient-moved","patient":"zelda-77","operator":"east"}]""",
                """1 full-8d89 [{"kind":"district-defined"}]""",
            ],
            EntriesOf(trail).Select(one => $"{one["revision"]} {one["by"]} {one["edits"]!.ToJsonString()}"));
        Assert.All(EntriesOf(trail), one => Assert.InRange((DateTimeOffset)one["at"]!, began, DateTimeOffset.UtcNow));
        Assert.All(EntriesOf(trail), one => Assert.Equal(4, one.AsObject().Count));
        Assert.Equal([3, 2], await RevisionsAsync(district, "by=audited"));
        Assert.Equal([4, 2], await RevisionsAsync(district, $"patient={Zelda.Id}"));
    }

    [Fact]
    public async Task Trail_outlives_the_changes_and_is_paged_without_gap_or_repeat()
    {
        Live district = await host.DistrictAsync(Street.TwoEnds());
        for (int turn = 0; turn < 99; turn++)
        {
            await district.PutAsync("operators/west", $$"""{"capacity": {{300 + turn}}}""");
        }

        await district.LawfulPlanAsync();
        string whole = $"{await district.GetAsync("audit")}";

        Assert.True(await host.Get<ChangeLog>().CompactAsync(district.Id, 100, keep: 90, default));
        Assert.True(await host.Get<ChangeLog>().CompactAsync(district.Id, 100, keep: 70, default));

        Assert.Equal(whole, $"{await district.GetAsync("audit")}");
        Assert.Equal(Enumerable.Range(1, 100).Reverse(), await RevisionsAsync(district, "limit=1000"));
        Assert.Equal([32, 31, 30, 29], await RevisionsAsync(district, "before=33&limit=4"));
        Assert.Equal([11, 10], await RevisionsAsync(district, "before=12&limit=2"));
        Assert.Empty(await RevisionsAsync(district, "before=1"));
    }

    [Fact]
    public async Task Entries_are_dropped_once_fifty_thousand_newer_ones_are_kept()
    {
        IDocumentStore store = host.Get<IntakeStore>().Documents;
        foreach (long revision in new[] { 10, 11 })
        {
            await store.InsertAsync($"audit/aged/{StoreKey.Number(revision)}", new List<AuditEntry>(), default);
        }

        var change = new Change(50_010, DateTimeOffset.UtcNow, "key", null, [new PatientDischarged("p")]);
        await store.InsertAsync("change/aged/000000050010", change, default);

        await host.Get<ChangeLog>().Trail.KeepAsync("aged", 50_009, 50_010, default);

        Assert.Equal(
            ["audit/aged/000000000011", "audit/aged/000000050010"],
            await store.KeysAsync(KeyRange.Under("audit", "aged"), 10, default));
    }

    private static JsonNode[] EntriesOf(Answer trail) =>
        [.. trail.Success().Json["entries"]!.AsArray().OfType<JsonNode>()];

    private static async Task<List<int>> RevisionsAsync(Live district, string query) =>
        [.. EntriesOf(await district.GetAsync($"audit?{query}")).Select(entry => (int)entry["revision"]!)];
}
