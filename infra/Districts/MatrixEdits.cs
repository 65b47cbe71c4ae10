using Hhc.Planning;
using Hhc.Planning.Travel;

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

        int[] old = Positions(added.Keys.Select(place => added[place] < 0 ? place : ""), matrix.Places);
        Dictionary<Layer, double[][]> tables = Layer.All
            .Where(layer => matrix.Table(layer) is not null
                || edits.Any(edit => edit.Set.Any(legs => LegsIn(legs, layer) is not null)))
            .ToDictionary(layer => layer, layer => MatrixLayers.Pick(matrix.Table(layer), old));
        foreach ((int number, PlacesChanged edit) in edits.Index())
        {
            int At(string place) => added.TryGetValue(place, out int by, out int at) && by <= number ? at : -1;
            (int Index, int Item)[] given = [.. edit.Places.Select(At).Index().Where(other => other.Item >= 0)];
            foreach (PlaceLegs legs in edit.Set.Where(legs => At(legs.Place) >= 0))
            {
                foreach ((Layer layer, double[][] table) in tables)
                {
                    Put(table, At(legs.Place), LegsIn(legs, layer) ?? new([], []), given);
                }
            }
        }

        return (matrix with { OffRoad = offRoad }).With([.. added.Keys], tables.GetValueOrDefault);
    }

    /// <summary>An edit that turns one matrix into another; null where it would set more than so many places.</summary>
    public static PlacesChanged? Between(MatrixTravel before, MatrixTravel after, int most)
    {
        if (before.Source != after.Source || !before.Layers().SequenceEqual(after.Layers()))
        {
            return null;
        }

        int[] old = Positions(after.Places, before.Places);
        bool[] isSet =
            [.. after.Places.Select((place, at) => old[at] < 0 || OffRoad(before, place) != OffRoad(after, place))];
        int[] kept = [.. Enumerable.Range(0, old.Length).Where(at => !isSet[at])];
        int[] differing = new int[old.Length];
        (IReadOnlyList<double[]> Then, IReadOnlyList<double[]> Now)[] tables =
            [.. after.Layers().Select(layer => (before.Table(layer)!, after.Table(layer)!))];
        foreach ((IReadOnlyList<double[]> former, IReadOnlyList<double[]> table) in tables)
        {
            foreach (int from in kept)
            {
                (double[] then, double[] now) = (former[old[from]], table[from]);
                foreach (int to in kept)
                {
                    if (then[old[to]] != now[to])
                    {
                        differing[from]++;
                        differing[to]++;
                    }
                }
            }
        }

        // A place that moved differs in every row, so those with the most differences explain the others'.
        bool Differs(int from, int to) => tables.Any(table => table.Then[old[from]][old[to]] != table.Now[from][to]);
        foreach (int at in kept.Where(at => differing[at] > 0).OrderByDescending(at => differing[at]))
        {
            isSet[at] = kept.Any(other => !isSet[other] && (Differs(at, other) || Differs(other, at)));
        }

        int[] set = [.. Enumerable.Range(0, old.Length).Where(at => isSet[at])];
        return set.Length > most ? null : new PlacesChanged(
            set.Length > 0 ? after.Places : [], [.. set.Select(after.LegsOf)], [.. before.Places.Except(after.Places)]);
    }

    /// <summary>The row and column at an index, in every table.</summary>
    public static PlaceLegs LegsOf(this MatrixTravel matrix, int at) => LegsOf(
        matrix.Places[at],
        OffRoad(matrix, matrix.Places[at]),
        matrix.Layers(),
        layer => (matrix.Table(layer)![at], matrix.Table(layer)!.Select(row => row[at])));

    /// <summary>A place's rows and columns in some tables, as an edit carries them.</summary>
    public static PlaceLegs LegsOf(
        string place,
        double? offRoad,
        IEnumerable<Layer> layers,
        Func<Layer, (IEnumerable<double> Row, IEnumerable<double> Column)> legs)
    {
        Dictionary<string, TableLegs> tables = [];
        foreach (Layer layer in layers)
        {
            (IEnumerable<double> row, IEnumerable<double> column) = legs(layer);
            tables[layer.Path] = new TableLegs([.. row.Select(Way)], [.. column.Select(Way)]);
        }

        tables.Remove(Layer.Main.Path, out TableLegs? main);
        return new PlaceLegs(place, main?.Row ?? [], main?.Column ?? [], offRoad)
        {
            Tables = tables.Count > 0 ? tables : null,
        };
    }

    private static double? Way(double leg) => double.IsFinite(leg) ? leg : null;

    private static TableLegs? LegsIn(PlaceLegs legs, Layer layer) =>
        layer == Layer.Main ? new TableLegs(legs.Row, legs.Column) : legs.Tables?.GetValueOrDefault(layer.Path);

    private static void Put(double[][] table, int at, TableLegs legs, (int Index, int Item)[] others)
    {
        foreach ((int index, int other) in legs.Row.Count > 0 ? others : [])
        {
            table[at][other] = legs.Row[index] ?? double.PositiveInfinity;
        }

        foreach ((int index, int other) in legs.Column.Count > 0 ? others : [])
        {
            table[other][at] = legs.Column[index] ?? double.PositiveInfinity;
        }
    }

    private static double? OffRoad(MatrixTravel matrix, string place) =>
        matrix.OffRoad?.TryGetValue(place, out double metres) == true ? metres : null;

    /// <summary>Where each name stands among others; -1 for one that does not.</summary>
    private static int[] Positions(IEnumerable<string> names, IEnumerable<string> among)
    {
        Dictionary<string, int> positions = among.Index().ToDictionary(one => one.Item, one => one.Index);
        return [.. names.Select(name => positions.GetValueOrDefault(name, -1))];
    }
}
