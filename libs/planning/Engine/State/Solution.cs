using System.Numerics;
using System.Runtime.CompilerServices;
using Hhc.Planning.Calendars;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Engine;

/// <summary>Where a visit is made, and the hours that are left to it.</summary>
/// <param name="Tour">The index of its shift, or nobody.</param>
/// <param name="Floor">It starts no earlier. Where it is tied to others, this is its start.</param>
/// <param name="Ceiling">It starts no later. A locked visit has its floor here.</param>
internal record struct Booking(int Tour, int Floor, int Ceiling);

/// <summary>What a patient gets.</summary>
internal struct Care
{
    /// <summary>The days of each group whose first need is visited.</summary>
    public ulong Slots;
    public int Visits;

    /// <summary>Whether no visit may move, as where another part has some of them.</summary>
    public bool IsFixed;
}

/// <summary>
/// A part of a plan as one thread changes it. Every change is noted first, so a step is undone and never copied. A
/// change leaves the clocks stale; they and their sums are true again after <see cref="Settle"/>.
/// </summary>
internal sealed partial class Solution
{
    private readonly WorkingTour?[] tours;
    private readonly Care[] cares;
    private readonly int[] operatorOf;
    private readonly int[] nodeOf;
    private readonly long[] workloads;
    private readonly Tariff tariff;
    private readonly int stride;
    private Sums sums;
    private double overloadCost;

    /// <summary>Empty until it is given a part to <see cref="Load"/>.</summary>
    public Solution(Model model)
    {
        Model = model;
        tariff = model.Tariff;
        Legs = new LegTable(model);
        tours = new WorkingTour?[model.Shifts.Length];
        stride = model.Stride;
        Bookings = new Booking[model.Needs.Length * model.Days];
        hours = new Hours[Array.Exists(model.Needs, need => need.ChoiceDays != 0) ? Bookings.Length : 0];
        verdicts = new Verdict[model.HasCourses ? model.Patients.Length : 0];
        weekRooms = new long[model.LimitsWeeks ? model.Operators.Length * model.Timeline.Weeks.Length : 0];
        Ledger = new Ledger(model);
        cares = new Care[model.Patients.Length];
        operatorOf = new int[model.Patients.Length];
        nodeOf = new int[model.Sites.Length];
        workloads = new long[model.Operators.Length];
        neighbours = new int[model.Patients.Length][];
        Array.Fill(Bookings, new Booking(Model.Nobody, 0, 0));
        Array.Fill(operatorOf, Model.Nobody);
        Array.Fill(nodeOf, Model.Nobody);
        Balance = new SoftMaximum(this);
        Idleness = new Idleness(this);
    }

    public Model Model { get; }

    public LegTable Legs { get; }

    public SoftMaximum Balance { get; }

    public Idleness Idleness { get; }

    /// <summary>By <see cref="NeedTerms.VisitOn"/>. Only the solution writes them.</summary>
    public Booking[] Bookings { get; }

    /// <summary>Over the part's tours and patients.</summary>
    public ref readonly Sums Sums => ref sums;

    /// <summary>The overload at each tour's own price.</summary>
    public double OverloadCost => overloadCost;

    /// <summary>Whether a day may run over capacity, at its price.</summary>
    public bool HasLeeway { get; set; }

    /// <summary>That of a day's first shift. The operator must be one of the part's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WorkingTour TourOf(int op, int day) => tours[(op * stride) + day]!;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WorkingTour TourAt(int shift) => tours[shift]!;

    /// <summary>The tour of the operator's next shift on the same day; null for none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WorkingTour? SiblingOf(WorkingTour tour) => tour.Shift.Sibling < 0 ? null : tours[tour.Shift.Sibling];

    /// <summary>The tour that makes a visit; null where none does.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WorkingTour? TourOf(NeedTerms need, int day) =>
        Bookings[need.VisitOn(day)].Tour is >= 0 and int tour ? tours[tour] : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsMade(NeedTerms need, int day) => Bookings[need.VisitOn(day)].Tour >= 0;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ref readonly Care CareOf(int patient) => ref cares[patient];

    /// <summary>One of the patient's operators, or nobody.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int OperatorOf(int patient) => operatorOf[patient];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int NodeOf(int site) => nodeOf[site];

    /// <summary>Whether the part has an operator.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool HasOperator(int op) => nodeOf[cares.Length + op] >= 0;

    /// <summary>Expected ticks of work on all the days.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long WorkloadOf(int op) => workloads[op];

    /// <summary>The days of a standing week on which a need is visited, a bit for each.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int DaysOf(NeedTerms need)
    {
        if (need.Slot != 0)
        {
            return (int)(cares[need.Patient].Slots >> Pattern.Slot(need.Group, 0)) & Pattern.AllDays;
        }

        int days = 0;
        for (int day = 0; day < Model.Week; day++)
        {
            days |= IsMade(need, day) ? 1 << day : 0;
        }

        return days;
    }

    /// <summary>The loss of the visits that a patient lacks.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long MissedOf(PatientTerms patient)
    {
        if (patient.HasCourses)
        {
            return verdicts[patient.Index].Missed;
        }

        int visits = cares[patient.Index].Visits;
        if (visits == 0 || visits == patient.Visits)
        {
            return visits == 0 && patient.SkipFee is null ? patient.LossIfMissed : 0;
        }

        long missed = 0;
        foreach (NeedTerms need in patient.Needs)
        {
            missed += need.LossWith(BitOperations.PopCount((uint)DaysOf(need)));
        }

        return missed;
    }

    /// <summary>What is being paid for leaving an optional patient out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long SkippedOf(PatientTerms patient) => patient.SkipFee is not { } fee ? 0
        : patient.HasCourses ? verdicts[patient.Index].Skipped
        : cares[patient.Index].Visits == 0 ? fee : 0;

    /// <summary>Whether a patient lacks a visit, or has one that breaks a promise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool HasLoss(PatientTerms patient)
    {
        foreach (NeedTerms need in sums.Changed > 0 ? patient.Needs : [])
        {
            for (int day = 0; day < Model.Days && need.Promise is not null; day++)
            {
                if (TourOf(need, day) is { } tour && need.Promise.LossOf(tour.Operator, day) > 0)
                {
                    return true;
                }
            }
        }

        return MissedOf(patient) > 0;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(NeedTerms need, WorkingTour tour, int position)
    {
        Open(tour);
        CountLoss(need, tour, 1);
        Hours own = HoursOf(need, tour.Day);
        Book(need, tour.Day, new Booking(tour.Index, own.Opens, own.Closes));
        tour.Insert(position, need, nodeOf[need.Patient]);
        Close(tour);
        if (need.IsTied)
        {
            FollowLinks(need, tour.Day);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void RemoveAt(WorkingTour tour, int position)
    {
        NeedTerms need = tour.NeedAt(position);
        int floor = Bookings[need.VisitOn(tour.Day)].Floor;
        bool tied = tour.Totals.Tied > 0;
        Open(tour);
        Book(need, tour.Day, new Booking(Model.Nobody, 0, 0));
        CountLoss(need, tour, -1);
        tour.RemoveAt(position, need);
        Close(tour);
        if (tied)
        {
            Release(tour, position, need, floor);
        }
    }

    /// <summary>Takes a visit out, if it is made.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(NeedTerms need, int day)
    {
        if (TourOf(need, day) is { } tour)
        {
            RemoveAt(tour, tour.PositionOf(need));
        }
    }

    /// <summary>Takes out a need's visits on some days, but for those that are pinned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Remove(NeedTerms need, ulong days)
    {
        foreach (int day in new Bits(days & FreeOf(need)))
        {
            Remove(need, day);
        }
    }

    /// <summary>The days of a need's visits that are not pinned.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public ulong FreeOf(NeedTerms need) => need.Course is null ? (ulong)DaysOf(need) : Ledger.Free(need);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Remove(PatientTerms patient)
    {
        foreach (NeedTerms need in patient.Needs)
        {
            Remove(need, ulong.MaxValue);
        }
    }

    /// <summary>Between steps: takes up the tours' new prices of overload.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void PriceOverload()
    {
        overloadCost = 0;
        foreach (WorkingTour tour in sums.Overload > 0 ? Tours : [])
        {
            overloadCost += tour.Totals.Overload * tour.OverloadPrice;
        }
    }

    /// <summary>Of the part alone, and so the plan's only where the part is the whole.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Score Score() => tariff.ScoreOf(
        tariff.Costs.MaxIdle > 0 ? sums with { MaxIdle = Idleness.Highest() } : sums, Balance.Highest());

    /// <summary>Counts a visit in or out, while it is not booked.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void CountLoss(NeedTerms need, WorkingTour tour, int sign)
    {
        bool cheap = need.MissedBefore > 0 && need.Course is null
            && BitOperations.PopCount((uint)DaysOf(need)) >= need.Visits - need.MissedBefore;
        sums.Missed -= need.Course is null ? sign * need.Weight * (cheap ? Losses.Newcomer : need.MissLoss) : 0;
        if (need.IsOptional && cares[need.Patient].Visits == 0)
        {
            sums.Missed += sign * Model.Patients[need.Patient].LossIfMissed;
            sums.Skipped -= sign * Model.Patients[need.Patient].SkipFee!.Value;
        }

        if (need.Promise is { } promise)
        {
            sums.Changed += sign * promise.LossOf(tour.Operator, tour.Day);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Count(WorkingTour tour, int sign)
    {
        sums.Add(tariff, tour.Shift, tour.Totals, sign);
        workloads[tour.Operator] += sign * tour.Totals.Workload;
        if (tour.Week >= 0)
        {
            CountWeek(tour, sign);
        }

        if (tour.Totals.Room < 0)
        {
            // Setting it to zero outright sheds the rounding errors.
            overloadCost = sums.Overload == 0 ? 0 : overloadCost - (sign * tour.Totals.Room * tour.OverloadPrice);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Open(WorkingTour tour)
    {
        Save(tour);
        Count(tour, -1);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Close(WorkingTour tour)
    {
        Count(tour, 1);
        if (!tour.IsFree || tour.Totals.Timing.Back != 0)
        {
            MakeStale(tour);
        }
    }

    /// <summary>Brings a patient's care up to date for a visit that has been added or taken out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Toggle(NeedTerms need, int day, int tour)
    {
        ref Care care = ref cares[need.Patient];
        care.Slots ^= need.Slot << day;
        care.Visits += tour >= 0 ? 1 : -1;
        int op = tour >= 0 ? tours[tour]!.Operator : Model.Nobody;
        if (tour >= 0 || care.Visits == 0)
        {
            operatorOf[need.Patient] = op;
        }

        if (need.Course is not null)
        {
            Ledger.Note(need, day, op);
        }
    }
}
