using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Hhc.Planning.Search;

/// <summary>Some operators of a draft, and the unassigned patients whom they should try to take in.</summary>
internal sealed record Part(int[] Operators, int[] Waiting)
{
    public static Part Whole(Draft draft)
    {
        int[] operatorOf = draft.OperatorOfPatients();
        IEnumerable<int> waiting = Enumerable.Range(0, operatorOf.Length)
            .Where(patient => operatorOf[patient] == PatientTerms.Nobody && draft.Week.Patients[patient].IsServable);
        return new Part([.. Enumerable.Range(0, draft.Caseloads.Length)], [.. waiting]);
    }
}

/// <summary>
/// A part of the week, numbered afresh for one thread to search. Nodes are its patients, then its operators' bases.
/// Patients are numbered caseload by caseload, so the legs that a step reads lie close together in memory.
/// </summary>
internal sealed class Region : IDisposable
{
    private readonly Dictionary<int, int> nodeOf = [];
    private readonly int[]?[] neighbours;
    private readonly List<int> scratch = [];

    public Region(Draft draft, Part part)
    {
        Week = draft.Week;
        Operators = [.. part.Operators.Select(op => Week.Operators[op])];
        List<int> members = [];
        foreach (int op in part.Operators)
        {
            foreach (Visit[] tour in draft.Caseloads[op].Tours)
            {
                foreach (Visit visit in tour)
                {
                    Admit(visit.Patient);
                }
            }
        }

        Array.ForEach(part.Waiting, Admit);
        WeekIndexOf = [.. members];
        Patients = [.. members.Select(patient => Week.Patients[patient])];
        neighbours = new int[Patients.Length][];
        Legs = new LegTable(Week.Map, Patients, Operators);

        void Admit(int patient)
        {
            if (nodeOf.TryAdd(patient, members.Count))
            {
                members.Add(patient);
            }
        }
    }

    public Week Week { get; }

    public OperatorTerms[] Operators { get; }

    public PatientTerms[] Patients { get; }

    public int[] WeekIndexOf { get; }

    public LegTable Legs { get; }

    public bool IsWholeWeek => Operators.Length == Week.Operators.Length;

    public int NodeOf(int weekIndex) => nodeOf[weekIndex];

    public int BaseOf(int op) => Patients.Length + op;

    /// <summary>The patient's neighbours that are in this region, nearest first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int[] NeighboursOf(int patient) => neighbours[patient] ?? FindNeighbours(patient);

    public void Dispose() => Legs.Dispose();

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] FindNeighbours(int patient)
    {
        scratch.Clear();
        foreach (int other in Week.Neighbours.Of(WeekIndexOf[patient]))
        {
            if (nodeOf.TryGetValue(other, out int node))
            {
                scratch.Add(node);
            }
        }

        return neighbours[patient] = CollectionsMarshal.AsSpan(scratch).ToArray();
    }
}
