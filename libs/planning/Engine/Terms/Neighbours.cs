using System.Runtime.CompilerServices;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Engine;

/// <summary>Each patient's nearest others, found when first asked for. Safe to share between threads.</summary>
internal sealed class Neighbours(TravelMap map, Site[] sites)
{
    private const int Most = 80;

    private readonly int[]?[] nearest = new int[sites.Length][];

    /// <summary>Nearest first. Two threads may both find a list; they find the same one.</summary>
    public int[] Of(int patient) => nearest[patient] ??= Find(patient);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Find(int patient)
    {
        int most = Math.Min(Most, sites.Length - 1);
        int[] found = new int[most];
        Span<double> separations = stackalloc double[most];
        Site here = sites[patient];
        int count = 0;

        // Starting after the patient gives those who share one address different lists.
        for (int step = 1, other = patient + 1; step < sites.Length; step++, other++)
        {
            other = other == sites.Length ? 0 : other;
            double separation = map.Separation(here, sites[other]);
            if (count == most && separation >= separations[most - 1])
            {
                continue;
            }

            int at = count < most ? count++ : most - 1;
            for (; at > 0 && separations[at - 1] > separation; at--)
            {
                separations[at] = separations[at - 1];
                found[at] = found[at - 1];
            }

            separations[at] = separation;
            found[at] = other;
        }

        return found;
    }
}
