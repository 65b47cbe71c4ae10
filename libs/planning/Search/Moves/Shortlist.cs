using System.Runtime.CompilerServices;

namespace Hhc.Planning.Search;

/// <summary>
/// The operators worth asking about a patient, each once and the likeliest first. Whether an operator is already on it
/// cannot be predicted, so adding one takes no branch.
/// </summary>
internal sealed class Shortlist(Schedule schedule, Rng rng)
{
    private const int NearOperators = 4;
    private const int NearPatients = 22;
    private const double StrangerChance = 0.4;

    private readonly int[] operators = new int[schedule.Region.Operators.Length + 1];

    /// <summary>When each operator was last listed, shifted by one so that "nobody" has a place too.</summary>
    private readonly long[] listedAt = new long[schedule.Region.Operators.Length + 1];
    private long listing;
    private int count;

    public ReadOnlySpan<int> Operators => operators.AsSpan(0, count);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Clear()
    {
        count = 0;
        listedAt[PatientTerms.Nobody + 1] = ++listing;
    }

    /// <summary>The neighbours' operators, those whom this step has freed up, and at times any other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddLikely(int patient)
    {
        int[] neighbours = schedule.Region.NeighboursOf(patient);
        int listed = count;
        foreach (int neighbour in neighbours.AsSpan(0, Math.Min(neighbours.Length, NearPatients)))
        {
            listed = Add(listed, schedule.OperatorOf(neighbour));
        }

        for (; listed > NearOperators; listed--)
        {
            listedAt[operators[listed - 1] + 1] = 0;
        }

        foreach ((int op, _, _) in schedule.ChangedOperators)
        {
            listed = Add(listed, op);
        }

        count = rng.Chance(StrangerChance) ? Add(listed, rng.Below(operators.Length - 1)) : listed;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddEveryone()
    {
        int everyone = operators.Length - 1;
        for (int left = everyone, op = rng.Below(everyone); left > 0; left--, op = op + 1 == everyone ? 0 : op + 1)
        {
            count = Add(count, op);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Add(int listed, int op)
    {
        ref long at = ref listedAt[op + 1];
        operators[listed] = op;
        listed += (int)((ulong)(at - listing) >> 63);
        at = listing;
        return listed;
    }
}
