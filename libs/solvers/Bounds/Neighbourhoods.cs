namespace Hhc.Solvers.Bounds;

/// <summary>
/// Baldacci, Mingozzi and Roberti's ng-routes: at each job a tour remembers only its earlier stops among that job's
/// neighbours, and may not return to what it remembers. Every real tour is such a route. Neighbourhoods start small and
/// grow where the linear program uses a route that does return.
/// </summary>
internal sealed class Neighbourhoods
{
    private const int First = 6;
    private const int Most = 13;

    public Neighbourhoods(double[][] legs)
    {
        Of = [.. legs.Select(_ => new List<int>())];
        Bits = [.. legs.Select(row => new int[row.Length])];
        for (int job = 0; job < legs.Length; job++)
        {
            foreach (int other in Enumerable.Range(0, legs.Length).Where(each => each != job)
                .OrderBy(each => legs[job][each] + legs[each][job]).Take(First))
            {
                Add(job, other);
            }
        }
    }

    /// <summary>Each job's neighbours, in the order of their bits.</summary>
    public List<int>[] Of { get; }

    /// <summary>By job and other job, the bit that stands for the other in a memory; 0 for no neighbour.</summary>
    public int[][] Bits { get; }

    public bool Allow(int[] stops) => !Cycles(stops).Any(cycle => cycle.Between.All(job => Bits[job][cycle.Job] != 0));

    /// <summary>Forbids those of a route's cycles that there is room for. True where it forbade any.</summary>
    public bool Forbid(int[] stops)
    {
        bool grown = false;
        foreach ((int job, int[] between) in Cycles(stops))
        {
            int[] forgetful = [.. between.Distinct().Where(each => Bits[each][job] == 0)];
            if (forgetful.Length > 0 && forgetful.All(each => Of[each].Count < Most))
            {
                Array.ForEach(forgetful, each => Add(each, job));
                grown = true;
            }
        }

        return grown;
    }

    private static IEnumerable<(int Job, int[] Between)> Cycles(int[] stops)
    {
        for (int first = 0; first < stops.Length; first++)
        {
            if (Array.IndexOf(stops, stops[first], first + 1) is > 0 and int again)
            {
                yield return (stops[first], stops[(first + 1)..again]);
            }
        }
    }

    private void Add(int job, int neighbour)
    {
        Bits[job][neighbour] = 1 << Of[job].Count;
        Of[job].Add(neighbour);
    }
}
