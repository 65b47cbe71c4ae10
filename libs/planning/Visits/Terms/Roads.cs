using System.Runtime.CompilerServices;
using Hhc.Planning.Search;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Visits;

/// <summary>
/// The map's legs in ticks between the week's sites: its patients, then its operators' bases. Each is worked out when
/// first asked for. Threads may share it, since any two would write the same number.
/// </summary>
internal sealed class Roads
{
    /// <summary>Beyond this many sites a table would be large and slow, and legs are worked out each time.</summary>
    private const int MostInTable = 2500;

    private readonly TravelMap map;
    private readonly Site[] sites;
    private readonly int firstBase;

    /// <summary>One more than each leg, so that 0 is one not yet known.</summary>
    private readonly int[] table;

    public Roads(Week week)
    {
        map = week.Map;
        firstBase = week.Patients.Length;
        sites = [.. week.Patients.Select(patient => patient.Site), .. week.Operators.Select(op => op.Site)];
        table = new int[sites.Length <= MostInTable ? sites.Length * sites.Length : 0];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Leg(int from, int to)
    {
        int[] known = table;
        int cell = (from * sites.Length) + to;
        return (uint)cell < (uint)known.Length && known[cell] != 0 ? known[cell] - 1 : Find(from, to, cell);
    }

    /// <summary>From a base to a base is a day off, whatever the matrix has on its diagonal.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Find(int from, int to, int cell)
    {
        int leg = from >= firstBase && to >= firstBase ? 0 : Ticks.Duration(map.Minutes(sites[from], sites[to]));
        if (table.Length > 0)
        {
            table[cell] = leg + 1;
        }

        return leg;
    }
}
