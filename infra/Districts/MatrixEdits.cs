using Hhc.Planning;

namespace Hhc.Infra.Districts;

/// <summary>A district's matrix as places come and go.</summary>
internal static class MatrixEdits
{
    /// <summary>Legs are matched by name, so the edit need not have been made for this very matrix.</summary>
    public static Problem With(this Problem problem, PlacesChanged? edit)
    {
        if (edit is null || problem.Travel is not MatrixTravel matrix)
        {
            return problem;
        }

        string[] places = [.. matrix.Places.Except(edit.Removed).Union(edit.Set.Select(legs => legs.Place))];
        int[] old = Positions(places, matrix.Places);
        double[][] minutes = Array.ConvertAll(old, from =>
        {
            double[]? row = from < 0 ? null : matrix.Minutes[from];
            return Array.ConvertAll(old, to => row is null || to < 0 ? double.PositiveInfinity : row[to]);
        });

        int[] given = Positions(edit.Places, places);
        Dictionary<string, double> offRoad = new(matrix.OffRoad?.ExceptBy(edit.Removed, place => place.Key) ?? []);
        foreach ((PlaceLegs legs, int at) in edit.Set.Zip(Positions(edit.Set.Select(legs => legs.Place), places)))
        {
            foreach ((int index, int other) in given.Index().Where(other => other.Item >= 0))
            {
                minutes[at][other] = legs.Row[index] ?? double.PositiveInfinity;
                minutes[other][at] = legs.Column[index] ?? double.PositiveInfinity;
            }

            offRoad.Remove(legs.Place);
            if (legs.OffRoad is { } metres)
            {
                offRoad[legs.Place] = metres;
            }
        }

        return problem with { Travel = matrix with { Places = places, Minutes = minutes, OffRoad = offRoad } };
    }

    /// <summary>The row and column at an index.</summary>
    public static PlaceLegs LegsOf(this MatrixTravel matrix, int at)
    {
        static double? Way(double minutes) => double.IsFinite(minutes) ? minutes : null;
        string place = matrix.Places[at];
        return new PlaceLegs(
            place,
            [.. matrix.Minutes[at].Select(Way)],
            [.. matrix.Minutes.Select(row => Way(row[at]))],
            matrix.OffRoad?.TryGetValue(place, out double metres) == true ? metres : null);
    }

    /// <summary>Where each name stands among others; -1 for one that does not.</summary>
    private static int[] Positions(IEnumerable<string> names, IEnumerable<string> among)
    {
        Dictionary<string, int> positions = among.Index().ToDictionary(one => one.Item, one => one.Index);
        return [.. names.Select(name => positions.GetValueOrDefault(name, -1))];
    }
}
