using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>Operators who work close together, and the patients whom only they visit or are to be tried with.</summary>
internal sealed record Territory(int[] Operators, int[] Patients)
{
    /// <summary>Cuts a week afresh. A patient who is visited from two territories belongs to neither.</summary>
    public static Territory[] Split(CareWeek week, FrozenTour[] tours, int[] patients, int parts, Rng rng)
    {
        const int Nowhere = -1;
        const int Several = -2;
        int[][] visited =
        [
            .. tours.Chunk(week.Days).Select(own =>
                own.SelectMany(tour => tour.Visits).Select(visit => week.Calls[visit / week.Days].Patient).ToArray()),
        ];
        List<int[]> groups = Partition.Groups(week.Week, visited, parts, rng);
        int[] partOf = [.. Enumerable.Repeat(Nowhere, week.Cares.Length)];
        foreach ((int part, int[] operators) in groups.Index())
        {
            foreach (int patient in operators.SelectMany(op => visited[op]))
            {
                partOf[patient] = partOf[patient] == Nowhere || partOf[patient] == part ? part : Several;
            }
        }

        ILookup<int, int> byPart =
            patients.ToLookup(patient => partOf[patient] == Nowhere ? Near(patient) : partOf[patient]);
        return [.. groups.Select((operators, part) => new Territory(operators, [.. byPart[part]]))];

        int Near(int patient) => week.Week.Neighbours.Of(patient).Skip(rng.Below(10)).Select(other => partOf[other])
            .FirstOrDefault(part => part >= 0 && rng.Chance(0.7), rng.Below(groups.Count));
    }
}
