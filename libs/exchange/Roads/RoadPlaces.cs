namespace Hhc.Exchange.Roads;

/// <summary>
/// Gives each location of a problem on roads a matrix row of its own. A patient and an operator may share an id,
/// so only patients' rows go by it.
/// </summary>
internal static class RoadPlaces
{
    /// <summary>The server or map that a problem's travel times come from; null where they come from neither.</summary>
    public static TravelTimes? SourceOf(Problem problem) =>
        problem.Travel is OsrmTravel or MapTravel ? problem.Travel : (problem.Travel as MatrixTravel)?.Source;

    public static Patient Name(Patient patient)
    {
        string? place = patient.Id is Problem.CenterPlace or ['@', ..] ? $"@patient {patient.Id}" : null;
        return patient.Location.Place == place
            ? patient
            : patient with { Location = patient.Location with { Place = place } };
    }

    public static Operator Name(Operator op) => op is { Home: null, End: null } ? op : op with
    {
        Home = op.Home is null ? null : op.Home with { Place = $"@home {op.Id}" },
        End = op.End is null ? null : op.End with { Place = $"@end {op.Id}" },
    };

    public static Problem Name(Problem problem) => problem with
    {
        Center = problem.Center with { Place = null },
        Operators = [.. problem.Operators.Select(Name)],
        Patients = [.. problem.Patients.Select(Name)],
    };

    /// <summary>Everyone at a point, by id, as a message names them.</summary>
    public static string WhoIsAt(Problem problem, RoadPoint point)
    {
        const int mostNamed = 5;
        bool IsThere(Location? location) => location is not null && RoadPoint.Of(location) == point;
        string[] there =
        [
            .. problem.Patients.Where(one => IsThere(one.Location)).Select(one => $"patient {Quote(one.Id)}"),
            .. problem.Operators.Where(op => IsThere(op.Home)).Select(op => $"the home of operator {Quote(op.Id)}"),
            .. problem.Operators.Where(op => IsThere(op.End)).Select(op => $"the end of operator {Quote(op.Id)}"),
            .. IsThere(problem.Center) ? ["the center"] : Array.Empty<string>(),
        ];
        return string.Join(", ", there.Take(mostNamed))
            + (there.Length > mostNamed ? $" and {there.Length - mostNamed} more" : "");
    }

    /// <summary>Each row of a problem that has been named, and where it is.</summary>
    public static OrderedDictionary<string, RoadPoint> Points(Problem problem) => new(
        problem.Operators.SelectMany(op => new[] { op.Home, op.End }).OfType<Location>()
            .Prepend(problem.Center.OwnedBy(Problem.CenterPlace))
            .Concat(problem.Patients.Select(patient => patient.Location.OwnedBy(patient.Id)))
            .Select(location => KeyValuePair.Create(location.Place!, RoadPoint.Of(location))));
}
