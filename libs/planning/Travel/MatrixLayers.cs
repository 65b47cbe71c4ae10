namespace Hhc.Planning.Travel;

/// <summary>One of a matrix's tables: the minutes or the kilometres of one mode.</summary>
internal readonly record struct Layer(TravelMode Mode, bool IsKilometres)
{
    /// <summary>The one that every matrix has.</summary>
    public static readonly Layer Main = new(TravelMode.Car, IsKilometres: false);

    public static readonly Layer[] All =
        [.. Enum.GetValues<TravelMode>().SelectMany(mode => new Layer[] { new(mode, false), new(mode, true) })];

    /// <summary>Its place under <c>travel</c>, such as <c>modes.bike.minutes</c>.</summary>
    public string Path => (Mode == TravelMode.Car ? "" : $"modes.{Mode.ToString().ToLowerInvariant()}.")
        + (IsKilometres ? "kilometres" : "minutes");
}

/// <summary>Treats all tables of a matrix alike, for whatever adds, drops or compares places.</summary>
internal static class MatrixLayers
{
    /// <summary>Null where the matrix does not have it.</summary>
    public static IReadOnlyList<double[]>? Table(this MatrixTravel matrix, Layer layer) => layer.Mode == TravelMode.Car
        ? layer.IsKilometres ? matrix.Kilometres : matrix.Minutes
        : matrix.Modes?.GetValueOrDefault(layer.Mode) is { } own
            ? layer.IsKilometres ? own.Kilometres : own.Minutes
            : null;

    public static IEnumerable<Layer> Layers(this MatrixTravel matrix) =>
        Layer.All.Where(layer => matrix.Table(layer) is not null);

    /// <summary>The mode whose tables someone travels on.</summary>
    public static TravelMode ModeFor(this TravelTimes travel, TravelMode mode) =>
        travel is MatrixTravel { Modes: { } modes } && modes.ContainsKey(mode) ? mode : TravelMode.Car;

    /// <summary>The matrix with other places. The function gives each table, or null for none.</summary>
    public static MatrixTravel With(
        this MatrixTravel matrix, IReadOnlyList<string> places, Func<Layer, IReadOnlyList<double[]>?> tables)
    {
        Dictionary<TravelMode, ModeMatrix> modes = [];
        foreach (TravelMode mode in Enum.GetValues<TravelMode>())
        {
            if (tables(new Layer(mode, false)) is { } minutes)
            {
                modes[mode] = new ModeMatrix { Minutes = minutes, Kilometres = tables(new Layer(mode, true)) };
            }
        }

        modes.Remove(TravelMode.Car, out ModeMatrix? car);
        return matrix with
        {
            Places = places,
            Minutes = car!.Minutes,
            Kilometres = car.Kilometres,
            Modes = modes.Count > 0 ? modes : null,
        };
    }

    /// <summary>
    /// A new table with these rows and columns of another. A negative one is new, and has no way yet.
    /// </summary>
    public static double[][] Pick(IReadOnlyList<double[]>? table, int[] rows)
    {
        // Places mostly keep their order, so whole stretches are copied at once.
        List<(int At, int Length)> stretches = [];
        for (int at = 0, start = 0; at < rows.Length; at++)
        {
            if (at + 1 == rows.Length || rows[at] < 0 || rows[at + 1] != rows[at] + 1)
            {
                stretches.Add((start, at + 1 - start));
                start = at + 1;
            }
        }

        return Array.ConvertAll(rows, from =>
        {
            double[] row = GC.AllocateUninitializedArray<double>(rows.Length);
            foreach ((int at, int length) in stretches)
            {
                if (table is null || from < 0 || rows[at] < 0)
                {
                    row.AsSpan(at, length).Fill(double.PositiveInfinity);
                }
                else
                {
                    Array.Copy(table[from], rows[at], row, at, length);
                }
            }

            return row;
        });
    }
}
