using System.Numerics;
using System.Runtime.CompilerServices;
using Hhc.Planning.Calendars;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Engine;

/// <summary>
/// Takes strings of neighbouring visits out of their tours, after the slack induction by string removals of Christiaens
/// and Vanden Berghe (2020). A patient goes with all their visits, unless the step takes loose visits singly.
/// </summary>
internal sealed class Ruin(Solution solution, Prices prices, Rng rng)
{
    /// <summary>The most patients who lack visits that one ruin adds to those who wait.</summary>
    private const int MostNewcomers = 3;

    /// <summary>In visits, counting those that go with their patients from other days.</summary>
    private const int LongestString = 9;

    /// <summary>How many patients a ruin takes out on average.</summary>
    private const double MeanPatients = 8.5;

    /// <summary>That a string spares some visits in its middle.</summary>
    private const double SplitChance = 0.6;

    /// <summary>That a step takes loose visits out singly, where its first patient has several.</summary>
    private const double SinglyChance = 0.5;

    /// <summary>That strings are cut only at about the time of the first, where that has a window.</summary>
    private const double TimelyChance = 0.5;
    private const int TimelySpan = 90 * Ticks.PerMinute;

    /// <summary>A step draws one of these, so each is listed as often as it is to be used.</summary>
    private static readonly Reach[] HeldReaches = [Reach.Patient, Reach.Patient, Reach.Patient, Reach.Day];
    private static readonly Reach[] LooseReaches =
        [Reach.Patient, Reach.Need, Reach.Need, Reach.Weekday, Reach.Weekday, Reach.Day];

    private readonly PatientTerms[] patients = solution.Model.Patients;
    private readonly NeedTerms[] needs = solution.Model.Needs;
    private readonly long[] ruinedAt = new long[solution.Model.Shifts.Length];
    private readonly long[] waitingAt = new long[solution.Model.Patients.Length];
    private readonly int[] former = new int[solution.Model.Patients.Length];
    private readonly Pile<int> cut = new();
    private readonly double weeks = Math.Max(1, solution.Model.Days / 7.0);
    private long step;
    private bool singly;
    private Reach reach;

    /// <summary>What goes with a visit that has a course.</summary>
    private enum Reach
    {
        Patient,
        Need,
        Weekday,
        Day,
    }

    /// <summary>
    /// The patients who have lost visits in this step, and those without any who are to be tried too.
    /// </summary>
    public Pile<int> Waiting { get; } = new();

    /// <summary>Who had a waiting patient before the step, or nobody.</summary>
    public int FormerOf(int patient) => former[patient];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(int seed)
    {
        step++;
        Waiting.Clear();
        PatientTerms patient = patients[seed];
        Reach[] reaches = patient.Roles[0].IsLoose ? LooseReaches : HeldReaches;
        reach = patient.HasCourses ? reaches[rng.Below(reaches.Length)] : Reach.Patient;
        singly = reach >= Reach.Weekday || (patient is { IsPlain: false, HasCourses: false } && patient.Roles[0].IsLoose
            && patient.Patterns[0].Visits > 1 && rng.Chance(SinglyChance));
    }

    /// <summary>Ruins the tours around a patient. Patients close by who lack visits join those who wait.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Around(int seed)
    {
        double perPatient = singly ? 1 : prices.VisitsPerPatient;
        double visits = 2 + (int)(rng.Unit() * ((2 * MeanPatients * perPatient) - 3));
        int newcomers = 0;
        int time = -1;
        int[] neighbours = solution.NeighboursOf(seed);
        for (int rank = -1; rank < neighbours.Length && (visits > 0 || Waiting.Count < 2); rank++)
        {
            int patient = rank < 0 ? seed : neighbours[rank];
            if (solution.CareOf(patient).Visits > 0)
            {
                (NeedTerms need, WorkingTour tour) = AnyVisitOf(patient);
                int position = tour.PositionOf(need);
                time = rank < 0 && need.HasWindow && rng.Chance(TimelyChance) ? tour.ReadyAt(position + 1) : time;
                if (ruinedAt[tour.Index] != step
                    && (time < 0 || Math.Abs(tour.ReadyAt(position + 1) - time) < TimelySpan))
                {
                    ruinedAt[tour.Index] = step;
                    double perStop = singly ? 1 : Math.Max(1, patients[patient].Visits / weeks);
                    double longest = Math.Min(LongestString / perPatient, Math.Max(1, visits) / Math.Sqrt(perStop));
                    visits -= CutString(tour, position, longest) / (reach == Reach.Day ? 1 : weeks);
                }
            }

            if (solution.Lacks(patients[patient]) && newcomers < MostNewcomers && Invite(patient))
            {
                newcomers++;
            }
        }
    }

    /// <summary>Takes a few patients from anywhere in a caseload, those who need a lower level sooner.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(int op)
    {
        cut.Clear();
        for (int shift = op * solution.Model.Stride; shift < (op + 1) * solution.Model.Stride; shift++)
        {
            foreach (int need in solution.TourAt(shift).Needs)
            {
                cut.Add(need);
            }
        }

        int skill = solution.Model.Operators[op].Skill;
        for (int left = cut.Count == 0 ? 0 : 1 + rng.Below(3); left > 0; left--)
        {
            // Each patient is as likely as any other, however many visits they have.
            PatientTerms patient;
            int tries = 0;
            do
            {
                patient = patients[needs[cut[rng.Below(cut.Count)]].Patient];
            }
            while (++tries < 8
                && (rng.Below((int)(patient.Visits / weeks)) > 0 || (patient.Skill == skill && tries < 5)));
            Evict(patient);
        }
    }

    /// <summary>Empties one of a patient's tours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WholeTour(int patient)
    {
        WorkingTour tour = AnyVisitOf(patient).Tour;
        cut.Clear();
        foreach (int need in tour.Needs[Math.Max(0, tour.Count - (2 * LongestString))..])
        {
            cut.Add(need);
        }

        TakeCut(tour.Day);
    }

    /// <summary>Takes out all of a patient's visits, unless they are fixed. Returns how many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Evict(PatientTerms patient)
    {
        (int visits, bool isFixed) = (solution.CareOf(patient.Index).Visits, solution.CareOf(patient.Index).IsFixed);
        if (!isFixed)
        {
            Invite(patient.Index);
            solution.Remove(patient);
        }

        return visits - solution.CareOf(patient.Index).Visits;
    }

    /// <summary>Lets a patient wait to be placed. False for one who does so already.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Invite(int patient)
    {
        if (waitingAt[patient] == step)
        {
            return false;
        }

        (waitingAt[patient], former[patient]) = (step, solution.OperatorOf(patient));
        Waiting.Add(patient);
        return true;
    }

    /// <summary>One of the visits of a patient who has some.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (NeedTerms Need, WorkingTour Tour) AnyVisitOf(int patient)
    {
        PatientTerms terms = patients[patient];
        if (terms.IsPlain)
        {
            int slot = BitOperations.TrailingZeroCount(rng.OneOf(solution.CareOf(patient).Slots));
            NeedTerms need = terms.Needs[Pattern.NeedOf(slot)];
            return (need, solution.TourOf(need, Pattern.DayOf(slot))!);
        }

        for (int index = rng.Below(terms.Needs.Length); ; index = index + 1 == terms.Needs.Length ? 0 : index + 1)
        {
            NeedTerms need = terms.Needs[index];
            if ((terms.HasCourses ? solution.Ledger.Made(need) : solution.FreeOf(need)) is not 0 and ulong days)
            {
                int day = BitOperations.TrailingZeroCount(rng.OneOf(days));
                return (need, solution.TourOf(need, day)!);
            }
        }
    }

    /// <summary>Cuts a string through a position, at times sparing its middle. Returns the visits removed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int CutString(WorkingTour tour, int position, double longest)
    {
        int length = 1 + rng.Below(Math.Min(tour.Count, (int)Math.Ceiling(longest)));
        int spared = length > 1 && length < tour.Count && rng.Chance(SplitChance)
            ? 1 + rng.Below(tour.Count - length)
            : 0;
        int span = length + spared;
        int earliest = Math.Max(0, position - span + 1);
        int first = earliest + rng.Below(Math.Min(position, tour.Count - span) - earliest + 1);
        int firstSpared = spared > 0 ? first + 1 + rng.Below(length - 1) : first;
        cut.Clear();
        for (int index = first; index < first + span; index++)
        {
            if (index < firstSpared || index >= firstSpared + spared)
            {
                cut.Add(tour.Needs[index]);
            }
        }

        return TakeCut(tour.Day);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int TakeCut(int day)
    {
        int visits = 0;
        foreach (int number in cut.Items)
        {
            NeedTerms need = needs[number];
            PatientTerms patient = patients[need.Patient];
            if (reach != Reach.Patient && patient.HasCourses && !solution.CareOf(need.Patient).IsFixed)
            {
                Timeline timeline = solution.Model.Timeline;
                visits += solution.CareOf(need.Patient).Visits;
                Invite(need.Patient);
                Upkeep.RemoveGroup(solution, need, reach switch
                {
                    Reach.Need => ulong.MaxValue,
                    Reach.Weekday => timeline.On(1 << timeline.WeekdayOf(day)),
                    _ => 1UL << day,
                });
                visits -= solution.CareOf(need.Patient).Visits;
                continue;
            }

            if (!singly || !need.Role.IsLoose || patient.HasCourses || solution.CareOf(need.Patient).IsFixed)
            {
                visits += Evict(patient);
                continue;
            }

            Invite(need.Patient);
            foreach (NeedTerms other in patient.Needs)
            {
                if (other.Group == need.Group && other.Role.IsLoose && solution.IsMade(other, day))
                {
                    solution.Remove(other, day);
                    visits++;
                }
            }
        }

        return visits;
    }
}
