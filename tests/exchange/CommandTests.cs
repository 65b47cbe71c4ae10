using Hhc.Formats.Text;
using Microsoft.AspNetCore.Http;

namespace Hhc.Exchange.Tests;

public sealed class CommandTests : IDisposable
{
    private readonly Desk desk = new();

    public void Dispose() => desk.Dispose();

    [Fact]
    public async Task Two_CSV_files_give_every_output_and_an_edited_roster_is_checked()
    {
        desk.Write("p.csv", Office.Patients);
        desk.Write("o.csv", Office.Operators.Replace("n2", "../n2"));
        string[] problem = ["p.csv", "--operators", "o.csv", "--center", "45,9", "--time-zone", "Europe/Rome"];
        string[] outputs = ["r.csv", "r.xlsx", "{operator}.ics", "t.geojson", "a.fhir.json"];

        (await desk.HhcAsync(
            ["plan", .. problem, "--iterations", "50", "--week", "2026-03-04",
                .. outputs.SelectMany(name => new[] { "--out", name })]))
            .Exits(0);

        Assert.Equal(["___n2.ics", "a.fhir.json", "n1.ics", "o.csv", "p.csv", "r.csv", "r.xlsx", "t.geojson"],
            desk.Files.Order(StringComparer.Ordinal));
        Assert.Contains("TZID=Europe/Rome:20260302T", desk.Read("n1.ics"));
        desk.Write("edited.csv", desk.Read("r.csv").Replace("n1,Ada,Mon", "n1,Ada,Sun"));
        Assert.Contains("working-day", (await desk.HhcAsync(["check", .. problem, "edited.csv"])).Exits(1).Output);
    }

    [Fact]
    public async Task Faults_name_the_file_row_and_column_and_nothing_is_written()
    {
        desk.Write("p.csv", Office.Patients.Replace("08:30", "8.5"));
        desk.Write("o.csv", Office.Operators);

        Outcome refused =
            await desk.HhcAsync("plan", "p.csv", "--operators", "o.csv", "--center", "45,9", "--out", "r.csv");

        Assert.Contains("p.csv:2:9: row 2, column I (from): \"8.5\" may be", refused.Exits(2).Error);
        Assert.Equal(["o.csv", "p.csv"], desk.Files);
    }

    [Fact]
    public async Task Roads_are_fetched_once_into_a_cache_and_a_failing_server_is_exit_3()
    {
        await using LocalOsrm osrm = await LocalOsrm.StartAsync();
        string json = Office.JsonOf(RoadTests.Road(osrm.Url, 50) with { Name = "Münster" });
        await File.WriteAllBytesAsync(desk.PathOf("w.json"), CodePages.Find("1252")!.GetBytes(json));
        string[] plan = ["plan", "w.json", "--iterations", "0", "--out", "-"];

        Outcome first = (await desk.HhcAsync([.. plan, "--road-cache", "roads.json"])).Exits(0);
        osrm.Faults.Enqueue(Results.NotFound());

        Assert.Equal(5 + 10, (double)first.Json["summary"]!["travel"]!);
        Assert.Contains("Münster", first.Error);
        (await desk.HhcAsync([.. plan, "--road-cache", "roads.json"])).Exits(0);
        Assert.Contains("HTTP 404", (await desk.HhcAsync(plan)).Exits(3).Error);
    }
}
