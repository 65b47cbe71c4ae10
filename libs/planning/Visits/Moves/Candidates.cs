using System.Runtime.CompilerServices;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>
/// The operators worth asking to take a role: never one who may not, or whom the patient's cap rules out.
/// </summary>
internal sealed class Candidates(Rota rota, Rng rng)
{
    /// <summary>Everyone is asked where that means looking at no more tours than this.</summary>
    private const int FewTours = 20;
    private const int NearPatients = 30;
    private const int NearOperators = 5;

    private readonly CareWeek care = rota.Care;
    private Pile seen = new();

    /// <summary>Those whom this step has taken visits from.</summary>
    public Pile Freed = new();

    /// <summary>Unless it is empty, the only operators to ask.</summary>
    public Pile Team = new();

    /// <summary>Whether to ask everyone who may.</summary>
    public bool AreAll { get; set; }

    /// <summary>The operator who has a role's other visits; nobody if it roves or has none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int HolderOf(Role role)
    {
        for (int index = 0; index < role.Calls.Count && !role.IsLoose; index++)
        {
            int op = AnyOperatorOf(role.Calls[index], 0);
            if (op != PatientTerms.Nobody)
            {
                return op;
            }
        }

        return PatientTerms.Nobody;
    }

    /// <param name="role">The role to fill.</param>
    /// <param name="day">A day that will have a visit, or any.</param>
    /// <param name="days">How many days of each operator will be looked at.</param>
    /// <param name="operators">Gets the answer.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void List(Role role, int day, int days, ref Pile operators)
    {
        Call call = role.Calls[0];
        Crew crew = role.Crew;
        operators.Count = 0;
        if (HasSeenEnough(call.Patient))
        {
            Add(seen.Items, crew, ref operators);
        }
        else if (AreAll || crew.Operators.Length * days <= FewTours)
        {
            operators.Add(crew.Operators);
        }
        else
        {
            AddNear(call, day, ref operators);
            Add(Freed.Items, crew, ref operators);
            Add(role.Known, crew, ref operators);
            Add(call.Preferred, crew, ref operators);
            operators.AddOnce(crew.Operators[rng.Below(crew.Operators.Length)]);
        }
    }

    /// <summary>Whether an operator may take a role, given those whom its patient sees already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Allow(Role role, int op) =>
        role.Crew.Has[op] && (!HasSeenEnough(role.Calls[0].Patient) || seen.Has(op));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Add(ReadOnlySpan<int> offered, Crew crew, ref Pile operators)
    {
        foreach (int op in offered)
        {
            if (crew.Has[op])
            {
                operators.AddOnce(op);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool HasSeenEnough(int patient)
    {
        Care all = care.Cares[patient];
        if (all.MostOperators == int.MaxValue)
        {
            return false;
        }

        seen.Count = 0;
        if (Team.Count > 0)
        {
            seen.Add(Team.Items);
            return true;
        }

        int first = care.VisitOf(all.Calls[0], 0);
        for (int visit = first; visit < first + (all.Calls.Length * care.Days); visit++)
        {
            if (rota.Nodes[visit].Tour >= 0)
            {
                seen.AddOnce(rota.OperatorOf(visit));
            }
        }

        return seen.Count >= all.MostOperators;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void AddNear(Call call, int day, ref Pile operators)
    {
        int[] neighbours = care.Week.Neighbours.Of(call.Patient);
        int most = care.Days == 1 ? 2 * NearOperators : NearOperators;
        for (int rank = 0; rank < Math.Min(neighbours.Length, NearPatients) && operators.Count < most; rank++)
        {
            Call[] theirs = care.Cares[neighbours[rank]].Calls;
            int op = AnyOperatorOf(theirs[theirs.Length == 1 ? 0 : rng.Below(theirs.Length)], day);
            if (op != PatientTerms.Nobody && call.Role.Crew.Has[op] && rota.OpenDays[op] != 0)
            {
                operators.AddOnce(op);
            }
        }
    }

    /// <summary>Who makes a call's first visit from a day on, as the week repeats.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AnyOperatorOf(Call call, int day)
    {
        int first = care.VisitOf(call, 0);
        for (int left = care.Days; left > 0; left--, day = day + 1 == care.Days ? 0 : day + 1)
        {
            if (rota.Nodes[first + day].Tour >= 0)
            {
                return rota.OperatorOf(first + day);
            }
        }

        return PatientTerms.Nobody;
    }
}
