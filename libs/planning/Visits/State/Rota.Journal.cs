using System.Runtime.CompilerServices;

namespace Hhc.Planning.Visits;

// What has changed since the last step was kept, and the way back.
internal sealed partial class Rota
{
    private Change[] journal = new Change[256];
    private int changes;

    private enum Changed
    {
        Start,
        Turn,
        Break,
        Inserted,
        Lifted,
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Mark Mark() => new(changes, totals);

    /// <summary>Makes the rota as it is the earliest state that it can come back to.</summary>
    public void Keep() => changes = 0;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RollBack(in Mark mark)
    {
        for (int index = changes - 1; index >= mark.Changes; index--)
        {
            (Changed what, int subject, int value, _) = journal[index];
            if (what == Changed.Start)
            {
                nodes[subject].Start = value;
            }
            else
            {
                TakeBack(what, subject, value);
            }
        }

        (changes, totals) = mark;
        (unsettled.Count, changedTours.Count, maxIsStale) = (0, 0, false);
    }

    /// <summary>The insertions since a mark, which lead to the same state if they are made again from it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void InsertionsSince(in Mark mark, List<Insertion> insertions)
    {
        insertions.Clear();
        foreach (Change change in journal.AsSpan(mark.Changes..changes))
        {
            if (change.What == Changed.Inserted)
            {
                insertions.Add(new Insertion(change.Subject, change.Value));
            }
        }
    }

    /// <summary>The tours whose visits, order or break have changed since the last step; some more than once.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void ToursChanged(ref Pile tours)
    {
        tours.Count = 0;
        foreach (Change change in journal.AsSpan(0, changes))
        {
            if (change.What != Changed.Start)
            {
                tours.Add(change.Tour);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TakeBack(Changed what, int subject, int value)
    {
        switch (what)
        {
            case Changed.Turn:
                nodes[subject].Turn = value;
                break;
            case Changed.Break:
                routes[subject].AfterBreak = value;
                break;
            case Changed.Inserted:
                Detach(subject);
                break;
            default:
                Attach(subject, value);
                break;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Note(Changed what, int subject, int value, int tour = 0)
    {
        if (changes == journal.Length)
        {
            Array.Resize(ref journal, 2 * changes);
        }

        journal[changes++] = new Change(what, subject, value, tour);
    }

    /// <param name="What">The kind of change.</param>
    /// <param name="Subject">A node; for a break, a tour.</param>
    /// <param name="Value">The old value; for an insertion or a lift, the node before.</param>
    /// <param name="Tour">Where it happened; not noted for a start.</param>
    private readonly record struct Change(Changed What, int Subject, int Value, int Tour);
}
