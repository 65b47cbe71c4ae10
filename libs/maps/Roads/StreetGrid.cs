using System.Runtime.InteropServices;
using Hhc.Maps.Storage;

namespace Hhc.Maps.Roads;

/// <summary>Finds segments by place. Cells of about 200 m are listed row by row, the empty ones left out.</summary>
internal static class StreetGrid
{
    private const int CellUnits = 20_000;

    /// <summary>No road runs straight for so many cells, and nobody lives beside a ferry that does.</summary>
    private const int LongestStep = 250;

    public static void Write(PartWriter writer, List<Segment> segments, List<Spot> points)
    {
        List<long> cells = [];
        List<int> members = [];
        HashSet<long> own = [];
        foreach ((int index, Segment segment) in segments.Index())
        {
            own.Clear();
            for (int at = segment.FirstPoint + 1; at < segment.FirstPoint + segment.Points; at++)
            {
                AddCells(own, points[at - 1], points[at]);
            }

            foreach (long cell in own)
            {
                cells.Add(cell);
                members.Add(index);
            }
        }

        CollectionsMarshal.AsSpan(cells).Sort(CollectionsMarshal.AsSpan(members));
        List<int> starts = [.. Enumerable.Range(0, cells.Count).Where(at => at == 0 || cells[at] != cells[at - 1])];
        writer.Write(Part.Cells, starts.ConvertAll(at => cells[at]));
        starts.Add(cells.Count);
        writer.Write(Part.CellStarts, starts);
        writer.Write(Part.CellSegments, members);
    }

    public static HashSet<int> Within(PartFile file, Box box)
    {
        ReadOnlySpan<long> cells = file.Get<long>(Part.Cells);
        ReadOnlySpan<int> starts = file.Get<int>(Part.CellStarts), members = file.Get<int>(Part.CellSegments);
        HashSet<int> found = [];
        for (int row = Line(box.SouthWest.North); row <= Line(box.NorthEast.North); row++)
        {
            int first = cells.BinarySearch(Cell(row, Line(box.SouthWest.East)));
            int end = cells.BinarySearch(Cell(row, Line(box.NorthEast.East) + 1));
            foreach (int segment in members[starts[first < 0 ? ~first : first]..starts[end < 0 ? ~end : end]])
            {
                found.Add(segment);
            }
        }

        return found;
    }

    private static void AddCells(HashSet<long> cells, Spot from, Spot to)
    {
        int steps =
            1 + Math.Max(Math.Abs(Line(to.North) - Line(from.North)), Math.Abs(Line(to.East) - Line(from.East)));
        for (int step = 0; step < steps && steps <= LongestStep; step++)
        {
            (Spot a, Spot b) = (from.Toward(to, (double)step / steps), from.Toward(to, (step + 1.0) / steps));
            cells.Add(Cell(Line(a.North), Line(a.East)));
            cells.Add(Cell(Line(a.North), Line(b.East)));
            cells.Add(Cell(Line(b.North), Line(a.East)));
            cells.Add(Cell(Line(b.North), Line(b.East)));
        }
    }

    private static int Line(int units) => (int)((units - (long)int.MinValue) / CellUnits);

    private static long Cell(int row, int column) => ((long)row << 20) + column;
}
