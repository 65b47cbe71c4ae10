using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>Some operators of a snapshot, and the patients without a visit whom they should try to take in.</summary>
internal sealed record Part(int[] Operators, int[] Waiting)
{
    /// <summary>
    /// Whether patients with tied visits are fixed, once an earlier plan has settled all of their care.
    /// </summary>
    public bool LocksTies { get; init; }

    public static Part Whole(Snapshot snapshot) =>
        new([.. Enumerable.Range(0, snapshot.Model.Operators.Length)], snapshot.Waiting);
}

// Between a solution and snapshots. Loading takes as long as the part is large, however large the model.
internal sealed partial class Solution
{
    private readonly int[]?[] neighbours;
    private int[] sites = [];

    /// <summary>Each of the part's tours as it was last frozen, and its version then.</summary>
    private FrozenTour[] frozen = [];
    private long[] frozenVersions = [];

    /// <summary>The part's operators.</summary>
    public int[] Operators { get; private set; } = [];

    /// <summary>Its patients that may move.</summary>
    public int[] Patients { get; private set; } = [];

    /// <summary>Its tours on the days that are worked.</summary>
    public WorkingTour[] Tours { get; private set; } = [];

    public bool IsWhole { get; private set; }

    /// <summary>The whole of a snapshot, settled as far as it can be.</summary>
    public static Solution Of(Snapshot snapshot)
    {
        var solution = new Solution(snapshot.Model);
        solution.Load(snapshot, Part.Whole(snapshot));
        return solution;
    }

    /// <summary>
    /// Becomes a part of a snapshot. A patient who also has visits outside it is fixed, and their tied visits are
    /// locked, so that the other parts can be searched at the same time. False where tours without totals cannot be
    /// settled, which <see cref="Culprit"/> then places.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Load(Snapshot snapshot, Part part)
    {
        Unload();
        (Operators, IsWhole) = (part.Operators, part.Operators.Length == Model.Operators.Length);
        Number(snapshot, part);
        foreach (OperatorTerms op in Operators.Select(op => Model.Operators[op]))
        {
            workloads[op.Index] = op.PastWork;
            op.WeekLimits?.CopyTo(weekRooms, op.Index * op.WeekLimits.Length);
        }

        frozen = new FrozenTour[Operators.Length * stride];
        frozenVersions = new long[frozen.Length];
        List<WorkingTour> worked = [];
        for (int index = 0; index < frozen.Length; index++)
        {
            Shift shift = Model.Shifts[(Operators[index / stride] * stride) + (index % stride)];
            WorkingTour tour = tours[shift.Index] ??= new WorkingTour(this, shift);
            Fill(tour, frozen[index] = snapshot.Tours[shift.Index]);
            frozenVersions[index] = frozen[index].Totals is null ? -1 : tour.Version;
            if (shift.IsWorked || tour.Count > 0)
            {
                worked.Add(tour);
            }
        }

        Tours = [.. worked];
        Patients = Fix(snapshot, part.LocksTies);
        Balance.Surround(snapshot.Utilizations);
        bool settled = Settle();
        Keep();
        return settled;
    }

    /// <summary>The patient's neighbours that are in this part and may move, nearest first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int[] NeighboursOf(int patient) => neighbours[patient] ?? FindNeighbours(patient);

    /// <summary>
    /// The tours of each of the part's operators, as they stand, even in a step that is then undone. Only those
    /// that have changed are made anew, and the next call overwrites the array.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public FrozenTour[] Freeze()
    {
        for (int index = 0, op = 0; op < Operators.Length; op++)
        {
            for (int shift = 0; shift < stride; shift++, index++)
            {
                WorkingTour tour = tours[(Operators[op] * stride) + shift]!;
                if (frozenVersions[index] != tour.Version)
                {
                    frozenVersions[index] = tour.Version;
                    frozen[index] = new FrozenTour(tour.Needs.ToArray(), FloorsOf(tour), tour.Totals)
                    {
                        Hours = HoursOf(tour),
                    };
                }
            }
        }

        return frozen;
    }

    /// <summary>The part must be the whole.</summary>
    public Snapshot ToSnapshot() => Snapshot.Empty(Model).With([(Operators, Freeze())]);

    private int[]? FloorsOf(WorkingTour tour)
    {
        int[]? floors = tour.Totals.Tied == 0 ? null : new int[tour.Count];
        for (int position = 0; position < floors?.Length; position++)
        {
            floors[position] = Bookings[tour.NeedAt(position).VisitOn(tour.Day)].Floor;
        }

        return floors;
    }

    private Hours[]? HoursOf(WorkingTour tour)
    {
        Hours[]? own = hours.Length == 0 || tour.Totals.Timed == 0 ? null : new Hours[tour.Count];
        for (int position = 0; position < own?.Length; position++)
        {
            own[position] = HoursOf(tour.NeedAt(position), tour.Day);
        }

        return own;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Unload()
    {
        foreach (WorkingTour tour in Tours)
        {
            foreach (int need in tour.Needs)
            {
                Write(Model.Needs[need], tour.Day, new Booking(Model.Nobody, 0, 0));
            }
        }

        foreach (int site in sites)
        {
            nodeOf[site] = Model.Nobody;
            if (site < cares.Length)
            {
                (cares[site], operatorOf[site], neighbours[site]) = (default, Model.Nobody, null);
                verdicts.AsSpan(Model.HasCourses ? site : 0, Model.HasCourses ? 1 : 0).Clear();
            }
        }

        (sums, overloadCost, stale.Count, raised.Count, maxIsStale, HasLeeway) = (default, 0, 0, 0, false, false);
    }

    /// <summary>
    /// Numbers the sites tour by tour, so that the legs which a step reads lie close together in memory. The whole
    /// keeps the model's numbers, and with them the legs that it knows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Number(Snapshot snapshot, Part part)
    {
        List<int> members = [];
        for (int site = 0; IsWhole && site < nodeOf.Length; site++)
        {
            Admit(site);
        }

        foreach (int op in Operators)
        {
            Admit(cares.Length + op);
            for (int shift = op * stride; shift < (op + 1) * stride; shift++)
            {
                Admit(Model.Shifts[shift].From);
                Admit(Model.Shifts[shift].To);
                foreach (int need in snapshot.Tours[shift].Needs)
                {
                    Admit(Model.Needs[need].Patient);
                }
            }
        }

        Array.ForEach(part.Waiting, Admit);
        sites = [.. members];
        Legs.Cover(sites);

        void Admit(int site)
        {
            if (nodeOf[site] < 0)
            {
                nodeOf[site] = members.Count;
                members.Add(site);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(WorkingTour tour, FrozenTour given)
    {
        tour.Reset(nodeOf[tour.Shift.From], nodeOf[tour.Shift.To]);
        (tour.Version, tour.IsStale, tour.OverloadPrice) = (++versions, false, 0);
        for (int position = 0; position < given.Needs.Length; position++)
        {
            NeedTerms need = Model.Needs[given.Needs[position]];
            Choose(need, tour.Day, given.Hours?[position] ?? need.MenuOn(tour.Day).FirstOrDefault());
            Hours own = HoursOf(need, tour.Day);
            int floor = need.IsTied ? Math.Max(own.Opens, given.Floors?[position] ?? 0) : own.Opens;
            Write(need, tour.Day, new Booking(tour.Index, floor, own.Closes));
            tour.Insert(position, need, nodeOf[need.Patient]);
            sums.Changed += need.Promise?.LossOf(tour.Operator, tour.Day) ?? 0;
            if (need.IsTied && given.Totals is null)
            {
                raised.Add((need.Number, tour.Day));
            }
        }

        Count(tour, 1);
        if (given.Totals is { } totals)
        {
            (tour.Totals.Spill, tour.Totals.Waits, tour.Totals.Timing) = (totals.Spill, totals.Waits, totals.Timing);
            sums.Add(totals.Timing, 1);
            sums.MaxLateness = Math.Max(sums.MaxLateness, totals.Timing.MaxLateness);
        }
        else if (!tour.IsFree)
        {
            MakeStale(tour);
        }
    }

    /// <summary>Returns the patients that are not fixed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] Fix(Snapshot snapshot, bool locksTies)
    {
        List<int> free = [];
        foreach (int site in sites)
        {
            if (site >= cares.Length || !Model.Patients[site].IsServable)
            {
                continue;
            }

            PatientTerms patient = Model.Patients[site];
            cares[site].IsFixed = cares[site].Visits != snapshot.VisitsOf[site] || (locksTies
                && snapshot.MissedOf[site] == 0
                && Array.Exists(patient.Needs, need => need.IsTied && need.MissLoss == Losses.Settled));
            if (!cares[site].IsFixed)
            {
                free.Add(site);
                if (patient.HasCourses)
                {
                    Review(patient);
                }

                sums.Missed += patient.HasCourses ? 0 : MissedOf(patient);
                sums.Skipped += patient.HasCourses ? 0 : SkippedOf(patient);
                continue;
            }

            foreach (NeedTerms need in patient.Needs)
            {
                foreach (ref Booking booking in Bookings.AsSpan(need.VisitOn(0), need.IsTied ? Model.Days : 0))
                {
                    booking.Ceiling = booking.Floor;
                }
            }
        }

        return [.. free];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int[] FindNeighbours(int patient)
    {
        int[] all = Model.Neighbours.Of(patient);
        Span<int> found = stackalloc int[all.Length];
        int count = 0;
        foreach (int other in all)
        {
            found[count] = other;
            count += nodeOf[other] >= 0 && !cares[other].IsFixed && Model.Patients[other].IsServable ? 1 : 0;
        }

        return neighbours[patient] = found[..count].ToArray();
    }
}
