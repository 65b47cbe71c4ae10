using System.Runtime.CompilerServices;
using Hhc.Planning.Calendars;

namespace Hhc.Planning.Engine;

/// <summary>
/// The operators worth asking about a patient, each once and the likeliest first. Whether an operator is already on it
/// cannot be predicted, so adding one takes no branch.
/// </summary>
internal sealed class Shortlist(Solution solution, Rng rng)
{
    /// <summary>How many of the neighbours' operators are listed.</summary>
    private const int NearOperators = 4;

    /// <summary>The most operators who are listed because the step has changed their tours.</summary>
    private const int MostFreed = 12;

    /// <summary>Where a window decides, a crew up to this size is listed whole.</summary>
    private const int FewOperators = 16;

    /// <summary>Where a window decides, how many of the neighbours' operators are listed.</summary>
    private const int WideOperators = 10;

    /// <summary>How many neighbours are asked for their operator; twice as many where a window decides.</summary>
    private const int NearPatients = 28;

    /// <summary>That one more operator is listed at random.</summary>
    private const double StrangerChance = 0.4;

    private readonly int[] operators = new int[solution.Model.Operators.Length + 1];

    /// <summary>When each operator was last listed, shifted by one so that "nobody" has a place too.</summary>
    private readonly long[] listedAt = new long[solution.Model.Operators.Length + 1];
    private readonly long[] freedAt = new long[solution.Model.Operators.Length];
    private readonly Pile<int> freed = new();
    private long listing;
    private long step;
    private int count;
    private Crew crew = null!;
    private bool isFull;

    /// <summary>Who had the patient that is being placed, before the step; else nobody.</summary>
    public int Former { get; set; } = Model.Nobody;

    /// <summary>Where idle time has a price, someone who has much of it; else nobody.</summary>
    public int Idlest { get; set; } = Model.Nobody;

    /// <summary>Whether everyone is listed from the start.</summary>
    public bool HasEveryone { get; set; }

    /// <summary>Some of them may not be in the crew.</summary>
    public ReadOnlySpan<int> Operators => operators.AsSpan(0, count);

    /// <summary>Notes the operators whom the step has changed so far, and who may well have room now.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void NoteFreed()
    {
        freed.Clear();
        step++;
        foreach (ref readonly SavedTour tour in solution.Changed)
        {
            freed.Add(tour.Operator);
            freed.Count -= freedAt[tour.Operator] == step ? 1 : 0;
            freedAt[tour.Operator] = step;
        }
    }

    /// <summary>Lists one operator, or else the neighbours' operators, those freed, and at times any other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Open(PatientTerms patient, Crew able, int only)
    {
        // Where a window decides and one day is asked about, a far operator may well be the one who has time.
        bool isWide = patient.HasWindow && patient.Patterns is [{ Visits: 1 }];
        (count, crew, isFull) = (0, able, false);
        listedAt[Model.Nobody + 1] = ++listing;
        if (patient.MostOperators < int.MaxValue && !patient.HasCourses)
        {
            AddTeam(patient);
        }

        if (only != Model.Nobody)
        {
            count = isFull && !Operators.Contains(only) ? 0 : 1;
            (operators[0], isFull) = (only, true);
        }

        if (isFull || HasEveryone || able.Operators.Length <= (isWide ? FewOperators : NearOperators))
        {
            Widen();
            return;
        }

        count = Add(Add(count, Former), Idlest);
        int[] neighbours = solution.NeighboursOf(patient.Index);
        int listed = count;
        int asked = Math.Min(neighbours.Length, isWide ? 2 * NearPatients : NearPatients);
        foreach (int neighbour in neighbours.AsSpan(0, asked))
        {
            listed = Add(listed, solution.OperatorOf(neighbour));
        }

        // Only those who may come count towards the nearest few.
        int near = count;
        foreach (int op in operators.AsSpan(count..listed))
        {
            bool stays = able.Has[op] & (near < count + (isWide ? WideOperators : NearOperators));
            listedAt[op + 1] = stays ? listing : 0;
            operators[near] = op;
            near += stays ? 1 : 0;
        }

        for (int left = Math.Min(MostFreed, freed.Count), at = rng.Below(freed.Count); left > 0; left--)
        {
            at = at + 1 == freed.Count ? 0 : at + 1;
            near = Add(near, freed[at]);
        }

        count = rng.Chance(StrangerChance) ? Add(near, solution.Operators[rng.Below(solution.Operators.Length)]) : near;
    }

    /// <summary>
    /// Lists operators for a role with courses. Where visits each find their own, those also count who last had it,
    /// and those who visit the neighbours at such hours.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void OpenFor(PatientTerms patient, Role role, int wished)
    {
        NeedTerms first = role.Needs[0];
        Crew able = first.Course!.Cover;
        foreach (NeedTerms need in role.Needs)
        {
            able = need.Course!.Cover == able ? able : solution.Model.Crews.Everyone;
        }

        Open(patient, able, Model.Nobody);
        count = Add(count, wished);
        Ledger ledger = solution.Ledger;
        foreach (int op in ledger.Faces(patient))
        {
            AddOwn(op);
        }

        foreach (int op in role.Crew.Operators.Length <= NearOperators ? role.Crew.Operators : [])
        {
            AddOwn(op);
        }

        foreach (int day in new Bits(role.IsLoose ? first.Course.Possible : 0))
        {
            AddOwn(ledger.OperatorOn(first, day));
        }

        int[] neighbours = role.IsLoose && !isFull ? solution.NeighboursOf(patient.Index) : [];
        for (int rank = 0, most = count + NearOperators;
            rank < Math.Min(NearPatients, neighbours.Length) && count < most; rank++)
        {
            foreach (NeedTerms need in solution.Model.Patients[neighbours[rank]].Needs)
            {
                if (need.Course is not null && need.Opens <= first.Closes && first.Opens <= need.Closes
                    && ledger.Made(need) is not 0 and ulong days)
                {
                    AddOwn(ledger.OperatorOn(need, Bits.First(rng.OneOf(days))));
                }
            }
        }
    }

    /// <summary>Lists everyone else who may come. False where that is nobody.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Widen()
    {
        int before = count;
        int[] all = isFull ? []
            : crew.Operators.Length < solution.Operators.Length ? crew.Operators : solution.Operators;
        for (int left = all.Length, at = rng.Below(all.Length); left > 0;
            left--, at = at + 1 == all.Length ? 0 : at + 1)
        {
            count = solution.HasOperator(all[at]) ? Add(count, all[at]) : count;
        }

        isFull = true;
        return count > before;
    }

    /// <summary>Those who come already. Once they are as many as the patient may see, nobody else is listed.</summary>
    private void AddTeam(PatientTerms patient)
    {
        foreach (NeedTerms need in patient.Needs)
        {
            for (int day = 0; day < Model.Week; day++)
            {
                count = Add(count, solution.TourOf(need, day)?.Operator ?? Model.Nobody);
            }
        }

        isFull = count >= patient.MostOperators;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddOwn(int op) => count = solution.HasOperator(op) ? Add(count, op) : count;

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
