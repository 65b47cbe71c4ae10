using Hhc.Planning;

namespace Hhc.Infra.Districts;

/// <summary>A district's matrix as places come and go.</summary>
internal static class MatrixEdits
{
    public static Problem With(this Problem problem, PlacesChanged? edit) =>
        edit is not null && problem.Travel is MatrixTravel matrix
            ? problem with { Travel = matrix.With([edit]) }
            : problem;

    /// <summary>
    /// Applies edits in order, with one copy of the matrix. Legs are matched by name, so an edit need not have been
    /// made for this very matrix.
    /// </summary>
    public static MatrixTravel With(this MatrixTravel matrix, IReadOnlyList<PlacesChanged> edits)
    {
        if (edits.Count == 0)
        {
            return matrix;
        }

        // Each place that remains, with the edit that last added it. Nothing earlier is about this place.
        OrderedDictionary<string, int> added = new(matrix.Places.Select(place => KeyValuePair.Create(place, -1)));
        Dictionary<string, double> offRoad = new(matrix.OffRoad ?? new Dictionary<string, double>());
        foreach ((int number, PlacesChanged edit) in edits.Index())
        {
            foreach (string place in edit.Removed)
            {
                added.Remove(place);
                offRoad.Remove(place);
            }

            foreach (PlaceLegs legs in edit.Set)
            {
                added.TryAdd(legs.Place, number);
                offRoad.Remove(legs.Place);
                if (legs.OffRoad is { } metres)
                {
                    offRoad[legs.Place] = metres;
                }
            }
        }

        int[] old = Positions(added.Keys.TakeWhile(place => added[place] < 0), matrix.Places);
        double[][] minutes = Grown(matrix, old, added.Count);
        foreach ((int number, PlacesChanged edit) in edits.Index())
        {
            int At(string place) => added.TryGetValue(place, out int by, out int at) && by <= number ? at : -1;
            (int Index, int Item)[] given = [.. edit.Places.Select(At).Index().Where(other => other.Item >= 0)];
            foreach (PlaceLegs legs in edit.Set.Where(legs => At(legs.Place) >= 0))
            {
                int at = At(legs.Place);
                foreach ((int index, int other) in given)
                {
                    minutes[at][other] = legs.Row[index] ?? double.PositiveInfinity;
                    minutes[other][at] = legs.Column[index] ?? double.PositiveInfinity;
                }
            }
        }

        return matrix with { Places = [.. added.Keys], Minutes = minutes, OffRoad = offRoad };
    }

    /// <summary>An edit that turns one matrix into another; null where it would set more than so many places.</summary>
    public static PlacesChanged? Between(MatrixTravel before, MatrixTravel after, int most)
    {
        int[] old = Positions(after.Places, before.Places);
        bool[] isSet =
            [.. after.Places.Select((place, at) => old[at] < 0 || OffRoad(before, place) != OffRoad(after, place))];
        int[] kept = [.. Enumerable.Range(0, old.Length).Where(at => !isSet[at])];
        int[] differing = new int[old.Length];
        foreach (int from in kept)
        {
            (double[] then, double[] now) = (before.Minutes[old[from]], after.Minutes[from]);
            foreach (int to in kept)
            {
                if (then[old[to]] != now[to])
                {
                    differing[from]++;
                    differing[to]++;
                }
            }
        }

        // A place that moved differs in every row, so those with the most differences explain the others'.
        bool Differs(int from, int to) => before.Minutes[old[from]][old[to]] != after.Minutes[from][to];
        foreach (int at in kept.Where(at => differing[at] > 0).OrderByDescending(at => differing[at]))
        {
            isSet[at] = kept.Any(other => !isSet[other] && (Differs(at, other) || Differs(other, at)));
        }

        int[] set = [.. Enumerable.Range(0, old.Length).Where(at => isSet[at])];
        return set.Length > most || before.Source != after.Source ? null : new PlacesChanged(
            set.Length > 0 ? after.Places : [], [.. set.Select(after.LegsOf)], [.. before.Places.Except(after.Places)]);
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
            OffRoad(matrix, place));
    }

    private static double? OffRoad(MatrixTravel matrix, string place) =>
        matrix.OffRoad?.TryGetValue(place, out double metres) == true ? metres : null;

    /// <summary>Some rows and columns of a matrix, followed by new ones that have no way yet.</summary>
    private static double[][] Grown(MatrixTravel matrix, int[] old, int size)
    {
        double[][] minutes = new double[size][];
        for (int from = 0; from < size; from++)
        {
            double[] row = minutes[from] = GC.AllocateUninitializedArray<double>(size);
            (double[] source, int known) = from < old.Length ? (matrix.Minutes[old[from]], old.Length) : ([], 0);
            for (int to = 0; to < known; to++)
            {
                row[to] = source[old[to]];
            }

            row.AsSpan(known).Fill(double.PositiveInfinity);
        }

        return minutes;
    }

    /// <summary>Where each name stands among others; -1 for one that does not.</summary>
    private static int[] Positions(IEnumerable<string> names, IEnumerable<string> among)
    {
        Dictionary<string, int> positions = among.Index().ToDictionary(one => one.Item, one => one.Index);
        return [.. names.Select(name => positions.GetValueOrDefault(name, -1))];
    }
}
