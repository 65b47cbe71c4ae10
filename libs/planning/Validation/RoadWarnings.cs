using Hhc.Planning.Travel;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Validation;

/// <summary>Names whoever is off the map, far from a road or cut off, and modes that have no times.</summary>
internal static class RoadWarnings
{
    /// <summary>Of about so many places, the one that reaches most others stands for the mainland.</summary>
    private const int Witnesses = 9;

    public static IEnumerable<string> Find(Problem problem)
    {
        TravelMode[] modes = [.. problem.Operators.Select(op => op.Mode).Distinct().Order()];
        IEnumerable<string> untimed = modes
            .Where(mode =>
                problem.Travel.ModeFor(mode) != mode && (modes.Length > 1 || problem.Travel is not MatrixTravel))
            .Select(mode => $"Operator {Quote(problem.Operators.First(op => op.Mode == mode).Id)} goes {By(mode)}, but "
                + "the travel times are the same for everyone. A map gives each mode its own.");
        return problem.Travel is MatrixTravel matrix && (matrix.Source is MapTravel || matrix.OffRoad is { Count: > 0 })
            ? untimed.Concat(OfPlaces(problem, matrix, [.. modes.Select(matrix.ModeFor).Distinct()]))
            : untimed;
    }

    private static string By(TravelMode mode) =>
        mode switch { TravelMode.Bike => "by bike", TravelMode.Foot => "on foot", _ => "by car" };

    private static IEnumerable<string> OfPlaces(Problem problem, MatrixTravel matrix, TravelMode[] modes)
    {
        (string Kind, string? Id, Location At)[] places =
        [
            ("The center", null, problem.Center.OwnedBy(Problem.CenterPlace)),
            .. problem.Operators.Where(op => op.Home is not null)
                .Select(op => ("The home of operator", (string?)op.Id, problem.BaseOf(op))),
            .. problem.Operators.Where(op => op.End is not null)
                .Select(op => ("The end of the tours of operator", (string?)op.Id, problem.EndOf(op))),
            .. problem.Patients.Select(one => ("Patient", (string?)one.Id, one.Location.OwnedBy(one.Id))),
        ];

        // In a preview, newcomers have no row yet.
        var map = new TravelMap(matrix);
        places = Array.FindAll(places, one => map.Find(one.At) is not null);
        Site[] witnesses =
            [.. places.Where((_, at) => at % (1 + (places.Length / Witnesses)) == 0).Select(one => map.SiteOf(one.At))];
        bool Joins(Site a, Site b, TravelMode mode) =>
            double.IsFinite(map.For(mode).Minutes(a, b) + map.For(mode).Minutes(b, a));
        Dictionary<TravelMode, Site> mainland = modes.ToDictionary(
            mode => mode, mode => witnesses.MaxBy(one => witnesses.Count(other => Joins(one, other, mode))));
        foreach ((string kind, string? id, Location at) in places)
        {
            string Who() => id is null ? kind : $"{kind} {Quote(id)}";
            double metres = matrix.OffRoad?.GetValueOrDefault(at.Place!) ?? 0;
            if (matrix.Source is not MapTravel)
            {
                if (metres > 0)
                {
                    yield return $"{Who()} is {Number(metres)} m from the nearest road that OSRM knows, and travel "
                        + "times leave that stretch out. Check the coordinates, and that the server's map covers them.";
                }
            }
            else if (metres >= MapTravel.Reach)
            {
                yield return $"{Who()} is off the map: it has no road for cars within 2 km. Check the location, and "
                    + "that the extract covers it.";
            }
            else if (Array.FindAll(modes, mode => !Joins(map.SiteOf(at), mainland[mode], mode)) is [_, ..] without)
            {
                yield return $"{Who()} is cut off, as on an island: the map has no way there and back "
                    + $"{string.Join(" or ", without.Select(By))}.";
            }
            else if (metres > 0)
            {
                yield return $"{Who()} is {Number(metres)} m from the nearest road for cars, and travel times leave "
                    + "that stretch out. Check the location.";
            }
        }
    }
}
