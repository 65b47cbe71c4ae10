using Hhc.Planning.Travel;

namespace Hhc.Exchange.Roads;

/// <summary>
/// One table of a survey, by point. It holds only the rows and columns of new points, and reads the rest from the table
/// that was known, so one admission copies nothing.
/// </summary>
internal sealed class SurveyTable
{
    private readonly IReadOnlyList<double[]>? known;
    private readonly int[] then;
    private readonly double[]?[] rows;
    private readonly double[]?[] columns;

    /// <param name="known">Null where every point is new.</param>
    /// <param name="then">Each point's row in that; negative for a new one.</param>
    public SurveyTable(IReadOnlyList<double[]>? known, int[] then)
    {
        (this.known, this.then) = (known, then);
        rows = Array.ConvertAll(then, row => known is null || row < 0 ? new double[then.Length] : null);
        columns = Array.ConvertAll(then, row => known is not null && row < 0 ? new double[then.Length] : null);
    }

    /// <summary>Only a leg from or to a new point can be set.</summary>
    public double this[int from, int to]
    {
        get => rows[from]?[to] ?? columns[to]?[from] ?? known![then[from]][then[to]];
        set => (rows[from] ?? columns[to]!)[rows[from] is null ? from : to] = value;
    }

    public bool IsNew(int point) => rows[point] is not null;

    public double[][] Whole()
    {
        double[][] whole = known is null ? new double[then.Length][] : MatrixLayers.Pick(known, then);
        for (int point = 0; point < whole.Length; point++)
        {
            for (int from = 0; from < columns[point]?.Length; from++)
            {
                whole[from][point] = this[from, point];
            }

            whole[point] = rows[point] ?? whole[point];
        }

        return whole;
    }
}
