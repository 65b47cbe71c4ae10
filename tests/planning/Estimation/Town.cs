using Hhc.Planning.Estimation;
using Hhc.Planning.Generation;

namespace Hhc.Planning.Tests.Estimation;

/// <summary>Small districts on a plane, where a unit is a minute, and tours through them.</summary>
internal static class Town
{
    public static readonly DateOnly Monday = new(2026, 3, 2);

    /// <summary>The center, a, b and c are the corners of a 30 by 40 rectangle, whose diagonal is 50.</summary>
    public static Problem Rectangle { get; } = Of(At("a", 30, 0, visits: 1), At("b", 30, 40, 2), At("c", 0, 40, 3));

    public static Problem Synthetic { get; } = WeekGenerator.Generate(new WeekRecipe { Patients = 60, Days = 6 });

    public static Patient At(string id, double x, double y, int visits = 1) =>
        new() { Id = id, Location = Location.OnPlane(x, y), Needs = [new Need { Visits = visits }] };

    public static Problem Of(params Patient[] patients) => new()
    {
        Center = Location.OnPlane(0, 0),
        Operators = [new Operator { Id = "o1", Capacity = 480 }, new Operator { Id = "o2", Capacity = 480 }],
        Patients = patients,
        Travel = new EuclideanTravel(),
    };

    /// <summary>Each letter of <paramref name="stops"/> is a patient's id.</summary>
    public static CompletedTour Drove(string stops, double? minutes, int day = 0, string op = "o1") => new()
    {
        Id = $"{op}-{stops}-{day}",
        Operator = op,
        Date = Monday.AddDays(day),
        Stops = [.. stops.Select(id => new VisitedStop { Patient = $"{id}" })],
        TravelMinutes = minutes,
    };

    public static TourQuery Ask(string stops, string op = "o1", Weekday? day = null) =>
        new(op, day, Drove(stops, null).Stops);

    /// <summary>Every kind of day through the rectangle, over and over, timed from its length on the map.</summary>
    public static IEnumerable<CompletedTour> Rounds(Func<string, double, int, double> minutes, string op = "o1")
    {
        (string Stops, double Map)[] kinds =
            [("a", 60), ("b", 100), ("c", 80), ("ab", 120), ("ac", 120), ("bc", 120), ("abc", 140), ("cba", 140)];
        return Enumerable.Range(0, 160).Select(day => (kinds[day % 8], day))
            .Select(t => Drove(t.Item1.Stops, minutes(t.Item1.Stops, t.Item1.Map, t.day), t.day, op));
    }

    public static HybridModel Fit(IEnumerable<CompletedTour> tours) => HybridModel.Fit(Rectangle, new(tours));

    public static TourEstimate Estimate(this HybridModel model, TourQuery query, Problem? problem = null) =>
        model.Estimate(problem ?? Rectangle, [query])[0];

    /// <summary>The first patients of a problem, on a matrix that knows nobody else.</summary>
    public static Problem OnMatrix(Problem problem, int patients, bool coordinates = true)
    {
        var map = new Travel.TravelMap(problem.Travel);
        Patient[] kept = [.. problem.Patients.Take(patients)];
        Travel.Site[] sites = [map.SiteOf(problem.Center), .. kept.Select(map.SiteOf)];
        return problem with
        {
            Center = coordinates ? problem.Center : new Location(),
            Operators = [.. problem.Operators.Select(op => op with { Home = null })],
            Patients = coordinates ? kept : [.. kept.Select(patient => patient with { Location = new Location() })],
            Travel = new MatrixTravel
            {
                Places = ["center", .. kept.Select(patient => patient.Id)],
                Minutes = [.. sites.Select(from => sites.Select(to => map.Minutes(from, to)).ToArray())],
            },
        };
    }
}
