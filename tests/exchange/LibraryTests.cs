using Hhc.Formats.Json;
using Hhc.Views.Tests;

namespace Hhc.Exchange.Tests;

/// <summary>The public way in and out, as another program would use it.</summary>
public sealed class LibraryTests
{
    private const string EveryField = """
        {"name": "North", "timeZone": "Europe/Rome", "horizon": {"starts": "2027-03-03", "ends": "2027-03-28"},
         "days": ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"],
         "center": {"location": {"lat": 45, "lon": 9}, "address": "1 Market Square"},
         "policy": {"continuity": "team", "serve": "need", "steady": 90, "noticeHours": 12, "toldMinutes": 10,
           "costs": {"newFace": 100, "newDay": 20, "levels": [0, 0.05]}},
         "operators": [
           {"id": "o1", "starts": "2027-01-04", "ends": "2027-12-31", "weeklyCapacity": 1000, "minRest": 660,
            "shifts": [{"days": ["Mon", "Tue", "Thu"], "hours": ["07:00", "14:00"], "capacity": 400},
              {"days": ["Thu"], "hours": ["22:00", "30:00"], "ends": "2027-06-30"},
              {"days": ["Sat", "Sun"], "hours": ["07:00", "13:00"], "everyWeeks": 2, "starts": "2027-03-01"}],
            "home": {"lat": 45.1, "lon": 9}, "end": {"lat": 45.2, "lon": 9}, "mode": "bike", "address": "2 Mill Lane",
            "phone": "+1 555 0100", "break": {"minutes": 30, "window": ["11:00", "12:00"], "after": 300}},
           {"id": "007", "capacity": 45, "qualifications": ["insulin"], "overtime": 30, "days": ["Mon"]}],
         "patients": [
           {"id": "p1", "name": "=1+1", "location": {"lat": 45.3, "lon": 9}, "starts": "2027-03-02",
            "ends": "2027-04-30", "priority": 2, "address": "3 Church Road", "phone": "0555", "notes": "Key\nDog",
            "prefers": ["o1"], "visitsPerDay": 2, "needs": [
              {"id": "wound", "visits": 2, "minutes": 2, "starts": "2027-03-02", "ends": "2027-03-14", "steady": 60,
               "firstBy": "2027-03-04", "windows": [["08:00", "10:00"], ["18:00", "20:00"]], "priority": 3},
              {"id": "help", "visits": 2, "minutes": 2, "with": 0},
              {"id": "review", "visits": 1, "everyWeeks": 2, "window": ["05:00", "06:00"], "days": ["Tue", "Fri"]}]},
           {"id": "p2", "location": {"lat": 45.4, "lon": 9},
            "needs": [{"visits": 1, "ends": "2027-03-10", "once": true}]}],
         "absences": [{"operator": "o1", "from": "2027-03-08", "to": "2027-03-09", "returns": "12:00"}]}
        """;

    [Theory]
    [InlineData("north.json")]
    [InlineData("north.xlsx")]
    public async Task A_problem_with_every_dated_field_comes_back_the_same(string name)
    {
        Problem problem = Importer.ReadProblem([Named("given", EveryField)]).Value;

        ImportResult<Problem> read =
            Importer.ReadProblem([new NamedFile(name, await Exporter.WriteProblemAsync(name, problem))]);

        Assert.Equal(Office.JsonOf(problem), Office.JsonOf(read.Value));
        Assert.Empty(read.Warnings);
    }

    [Fact]
    public void The_example_month_is_the_same_problem_as_a_workbook_and_as_JSON()
    {
        static ImportResult<Problem> Read(string name) =>
            Importer.ReadProblem([NamedFile.Open(Path.Combine(Desk.Checkout, "examples", name))]);
        static string Spelt(Problem problem) =>
            Office.JsonOf(problem with { Absences = [.. problem.Absences!.Select(one => one with { To = one.Last })] });

        ImportResult<Problem> workbook = Read("month.xlsx");

        Assert.Equal(Spelt(Read("month.json").Value), Spelt(workbook.Value));
        Assert.Empty(workbook.Warnings);
    }

    [Theory]
    [InlineData("plan.html", "<!DOCTYPE html>")]
    [InlineData("plan.hours.csv", "paid span")]
    [InlineData("plan.csv", "travelMinutes")]
    [InlineData("plan.ICS", "BEGIN:VEVENT")]
    [InlineData("plan.geojson", "FeatureCollection")]
    [InlineData("plan.fhir.json", "Appointment")]
    [InlineData("plan.json", PlanJson.Format)]
    public async Task The_end_of_a_name_picks_the_format(string name, string mark) => Assert.Contains(
        mark, Encoding.UTF8.GetString(await Exporter.WritePlanAsync(name, SmallMonth.Problem, SmallMonth.Plan)));

    [Fact]
    public async Task Plans_rosters_and_history_are_read_back()
    {
        Problem problem = SmallMonth.Problem;
        byte[] roster = await Exporter.WritePlanAsync("r.xlsx", problem, SmallMonth.Plan, new() { Operator = "o2" });
        NamedFile legs = Named("legs.csv", "date,operator,patient,travelMinutes\n2/3/2027,Ada,p1,9\n2/3/2027,Ada,,8");

        IReadOnlyList<CompletedTour> tours = Importer.ReadHistory(problem, legs, new() { DayFirst = true }).Value;
        CompletedTour tour = Importer.ReadHistory(problem, new("t.jsonl", Exporter.WriteHistory(tours))).Value.Single();

        Assert.Equal("o2", Importer.ReadPlan(problem, new("r.xlsx", roster)).Value.Tours.Single().Operator);
        Assert.Equal(("o1", new DateOnly(2027, 3, 2), 17), (tour.Operator, tour.Date, tour.TravelMinutes));
    }

    [Fact]
    public async Task A_benchmark_s_instance_is_read_and_its_solution_written_and_read()
    {
        var options = new ImportOptions { Benchmark = "uhhc" };
        string path = Path.Combine(Desk.Checkout, "tests", "formats", "Samples", "uhhc.json");
        Problem problem = Importer.ReadProblem([NamedFile.Open(path)], options).Value;
        Plan plan = Planner.Solve(problem, new PlanOptions { Iterations = 50, Threads = 1 });

        byte[] solution = await Exporter.WritePlanAsync("best.uhhc.json", problem, plan);

        Assert.Equal(
            plan.Tours.Sum(tour => tour.Stops.Count),
            Importer.ReadPlan(problem, new("best.json", solution), options).Value.Tours.Sum(tour => tour.Stops.Count));
    }

    [Fact]
    public void Sheets_and_bundles_update_a_problem()
    {
        string bundle = Office.Bundle(Office.FhirPatient("p3"), Office.FhirRequest("r1", "p3"));

        Problem problem = Importer.Update(SmallMonth.Problem, [Named("orders.json", bundle)]).Value;
        problem = Importer.Update(problem, [Named("p.csv", "id,visits,End date\np1,2,2027-03-30")]).Value;

        Assert.Equal(["p1 2027-03-30", "p3 ", "p2 "], problem.Patients.Select(one => $"{one.Id} {one.Ends:O}"));
    }

    [Fact]
    public async Task Mistakes_are_named()
    {
        Assert.StartsWith(
            "p.csv:2:4: row 2, column D (visits)",
            Assert.Throws<ImportException>(
                () => Importer.Update(SmallMonth.Problem, [Named("p.csv", "id,lat,lon,visits\na,45,9,x")])).Faults[0]);
        Assert.Throws<ImportException>(() => Importer.Update(SmallMonth.Problem, [Named("b.json", "{}")]));
        Assert.Contains(".hours.csv", (await Assert.ThrowsAsync<ArgumentException>(
            () => Exporter.WritePlanAsync("plan.pdf", SmallMonth.Problem, SmallMonth.Plan))).Message);
        Assert.Contains("no place for this problem's travel", (await Assert.ThrowsAsync<ArgumentException>(
            () => Exporter.WriteProblemAsync("p.xlsx", SmallMonth.Problem))).Message);
    }

    [Fact]
    public void Nothing_else_is_public() => Assert.Equal(
        "ExportOptions Exporter ImportException ImportOptions ImportResult`1 Importer NamedFile",
        string.Join(
            ' ', typeof(Importer).Assembly.ExportedTypes.Select(type => type.Name).Order(StringComparer.Ordinal)));

    private static NamedFile Named(string name, string text) => new(name, Encoding.UTF8.GetBytes(text));
}
