using System.Text;
using Hhc.Formats.History;
using Hhc.Planning;
using Hhc.Planning.Estimation;

namespace Hhc.Formats.Tests;

public sealed class TourLinesTests
{
    private const string Line = """{"id":"t1","operator":"o1","date":"2026-03-02","stops":"""
        + """[{"patient":"p3","location":{"lat":45.5,"lon":9.2},"skill":2}],"travelMinutes":83.5}""";

    [Fact]
    public void A_tour_is_read_field_by_field_and_written_back_the_same()
    {
        // The second line repeats the first one's stop, and so takes the quick way.
        IReadOnlyList<CompletedTour> tours = Read($"{Line}\n{Line}\n");

        Assert.All(tours, tour =>
        {
            Assert.Equal(
                ("t1", "o1", new DateOnly(2026, 3, 2), 83.5), (tour.Id, tour.Operator, tour.Date, tour.TravelMinutes));
            Assert.Equal(
                [new VisitedStop { Patient = "p3", Location = Location.At(45.5, 9.2), Skill = 2 }], tour.Stops);
        });
        Assert.Equal($"{Line}\n{Line}\n", Written(tours));
    }

    [Theory]
    [InlineData("\uFEFF@\r\n\r\n  @\r\n")]
    [InlineData("@\r@")]
    [InlineData("[\n@,\n@\n]")]
    [InlineData("{\n\"note\": [1],#\n{\n#")]
    public void Line_ends_lists_indented_tours_and_other_keys_make_no_difference(string layout) =>
        Assert.Equal($"{Line}\n{Line}\n", Written(Read(layout.Replace("@", Line).Replace("#", Line[1..]))));

    [Theory]
    [InlineData("83.5}", "83.5", "ends too early")]
    [InlineData("83.5}", "83.5} x", "More text")]
    [InlineData("83.5", "\"83.5\"", "Must be a number")]
    [InlineData("83.5", "1e999", "too large")]
    [InlineData("travelMinutes", "travelMinuts", "Did you mean \"travelMinutes\"")]
    [InlineData("2026-03-02", "02/03/2026", "not a date")]
    [InlineData("\"t1\"", "\" \"", "empty")]
    [InlineData("\"t1\"", "\"t1\",\"id\":\"t2\"", "repeated")]
    [InlineData("45.5", "145.5", "swapped")]
    [InlineData("\"location\":{\"lat\":45.5,\"lon\":9.2}", "\"lat\":45.5,\"lon\":9.2", "inside \"location\"")]
    [InlineData("\"skill\":2", "\"skill\":0", "from 1 upward")]
    public void Every_malformed_line_is_reported_by_its_number(string good, string bad, string words)
    {
        string spoilt = Line.Replace(good, bad);

        var error = Assert.Throws<InvalidInputException>(() => Read($"{Line}\n{spoilt}\n\n{Line}\n{spoilt}\n"));

        Assert.Equal([2, 5], error.Faults.Select(fault => fault.Line));
        Assert.Contains(words, error.Faults[0].Message);
    }

    [Fact]
    public void Only_a_tour_to_be_estimated_may_lack_its_minutes()
    {
        const string Query = """{"id":"q","operator":"o1","stops":[{"patient":"p3"}]}""";

        Assert.Null(Assert.Single(TourLines.Read(Encoding.Unicode.GetBytes(Query), completed: false)).TravelMinutes);
        Assert.Equal("travelMinutes", Assert.Throws<InvalidInputException>(() => Read(Query)).Faults[0].Path);
        Assert.Empty(Read(" \n"));
    }

    [Fact]
    public void A_model_stored_as_version_1_still_opens()
    {
        // It was fitted to tours that took one and a half times the map, and 20 minutes more with b.
        static Patient At(string id, double x, double y) =>
            new() { Id = id, Location = Location.OnPlane(x, y), Needs = [new Need { Visits = 1 }] };
        var problem = new Problem
        {
            Center = Location.OnPlane(0, 0),
            Operators = [new Operator { Id = "o1", Capacity = 480 }],
            Patients = [At("a", 30, 0), At("b", 30, 40), At("c", 0, 40)],
            Travel = new EuclideanTravel(),
        };
        var model =
            HybridModel.FromBytes(File.ReadAllBytes(Path.Combine(AppContext.BaseDirectory, "Samples", "model-1.bin")));
        double Minutes(params string[] ids) =>
            model.Estimate(
                problem, [new("o1", null, [.. ids.Select(id => new VisitedStop { Patient = id })])])[0].Minutes;

        Assert.Equal(160, model.Tours);
        Assert.Equal(1.5 * 120, Minutes("a", "c"), 2.0);
        Assert.Equal((1.5 * 120) + 20, Minutes("a", "b"), 2.0);
    }

    private static IReadOnlyList<CompletedTour> Read(string text) => TourLines.Read(Encoding.UTF8.GetBytes(text));

    private static string Written(IEnumerable<CompletedTour> tours)
    {
        using var stream = new MemoryStream();
        TourLines.Write(stream, tours);
        return Encoding.UTF8.GetString(stream.ToArray());
    }
}
