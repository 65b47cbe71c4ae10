using System.Runtime.CompilerServices;

namespace Hhc.Planning.Visits;

/// <summary>One way to place something, not yet tried.</summary>
/// <param name="Bound">What it is thought to cost at least.</param>
/// <param name="Known">The part of that which trying it cannot change.</param>
/// <param name="Where">For a visit, the node to follow; for a role, the operator.</param>
/// <param name="Pattern">For a role, an index into the patient's patterns.</param>
internal readonly record struct Choice(double Bound, double Known, int Where, int Pattern = 0);

/// <summary>The few cheapest choices offered, cheapest first, and the insertions of the best one tried.</summary>
internal sealed class Cheapest
{
    public const int Most = 96;

    private readonly Choice[] choices = new Choice[Most];
    private int room;

    public int Count { get; private set; }

    /// <summary>A choice must cost less than this to get in.</summary>
    public double Cutoff { get; private set; }

    public List<Insertion> Best { get; } = [];

    public ref readonly Choice this[int rank] => ref choices[rank];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Reset(int most, double cutoff) => (room, Count, Cutoff) = (most, 0, cutoff);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(in Choice choice)
    {
        int at = Count < room ? Count++ : room - 1;
        for (; at > 0 && choices[at - 1].Bound > choice.Bound; at--)
        {
            choices[at] = choices[at - 1];
        }

        choices[at] = choice;
        Cutoff = Count == room ? choices[room - 1].Bound : Cutoff;
    }

    /// <summary>Whether a choice after the one of this rank could cost less.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool CanBeat(int rank, double cost) => rank + 1 < Count && choices[rank + 1].Bound < cost - 1e-3;

    /// <summary>Makes the best choice tried once more.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Repeat(Rota rota)
    {
        for (int index = 0; index < Best.Count; index++)
        {
            rota.Insert(Best[index].Visit, Best[index].After);
        }
    }
}
