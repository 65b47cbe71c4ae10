using System.Numerics;
using System.Runtime.CompilerServices;

namespace Hhc.Planning.Search;

/// <summary>
/// Takes strings of neighbouring patients out of their tours, with all their visits. After the slack induction by
/// string removals of Christiaens and Vanden Berghe (2020), widened from one day to a week.
/// </summary>
internal sealed class Ruin(Schedule schedule, Scratch<int> waiting, Rng rng)
{
    private const int MostNewcomers = 3;
    private const int LongestString = 9;
    private const double MeanPatients = 8.5;
    private const double SplitChance = 0.5;

    private readonly Region region = schedule.Region;
    private readonly long[] ruinedAt = new long[schedule.Tours.Length];
    private readonly Scratch<int> cut = new(schedule.Region.Patients.Length);
    private long ruining;

    /// <summary>Ruins the tours around a patient. Unassigned patients close by join those who wait.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Around(int seed)
    {
        ruining++;
        int visits = 2 + (int)(rng.Unit() * ((2 * MeanPatients * schedule.Prices.VisitsPerPatient) - 3));
        int newcomers = 0;
        int[] neighbours = region.NeighboursOf(seed);
        for (int rank = -1; rank < neighbours.Length && (visits > 0 || waiting.Count < 2); rank++)
        {
            int patient = rank < 0 ? seed : neighbours[rank];
            if (schedule.IsAssigned(patient))
            {
                WorkingTour tour = AnyTourOf(patient);
                ref long ruined = ref ruinedAt[(tour.Operator * Week.Days) + tour.Day];
                if (ruined != ruining)
                {
                    ruined = ruining;
                    visits -= CutString(tour, tour.PositionOf(patient), Math.Max(1, visits));
                }
            }
            else if (newcomers < MostNewcomers && !waiting.Items.Contains(patient))
            {
                newcomers++;
                waiting.Add(patient);
            }
        }
    }

    /// <summary>Takes a few patients from anywhere in a caseload, those who need a lower level sooner.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scatter(int op)
    {
        cut.Clear();
        for (int day = 0; day < Week.Days; day++)
        {
            foreach (ref readonly TourStop stop in schedule.TourOf(op, day).Visits)
            {
                if (BitOperations.TrailingZeroCount(schedule.PatternOf(stop.Node).DayBits) == day)
                {
                    cut.Add(stop.Node);
                }
            }
        }

        for (int left = cut.Count == 0 ? 0 : 1 + rng.Below(3); left > 0; left--)
        {
            int patient = cut.Items[rng.Below(cut.Count)];
            for (int tries = 0; tries < 3 && region.Patients[patient].Skill == region.Operators[op].Skill; tries++)
            {
                patient = cut.Items[rng.Below(cut.Count)];
            }

            if (schedule.IsAssigned(patient))
            {
                Evict(patient);
            }
        }
    }

    /// <summary>Empties one of a patient's tours.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WholeTour(int patient)
    {
        WorkingTour tour = AnyTourOf(patient);
        for (int left = 2 * LongestString; left > 0 && tour.Count > 0; left--)
        {
            Evict(tour.Visits[^1].Node);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Evict(int patient)
    {
        schedule.Remove(patient);
        waiting.Add(patient);
    }

    /// <summary>One of the tours that an assigned patient is in.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WorkingTour AnyTourOf(int patient)
    {
        int days = schedule.PatternOf(patient).DayBits;
        for (int skipped = rng.Below(BitOperations.PopCount((uint)days)); skipped > 0; skipped--)
        {
            days &= days - 1;
        }

        return schedule.TourOf(schedule.OperatorOf(patient), BitOperations.TrailingZeroCount(days));
    }

    /// <summary>Cuts a string through a position, at times sparing its middle. Returns the visits removed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int CutString(WorkingTour tour, int position, int visitsWanted)
    {
        double perStop = region.Patients[tour.Visits[position].Node].Visits;
        double longest = Math.Min(LongestString / schedule.Prices.VisitsPerPatient, visitsWanted / Math.Sqrt(perStop));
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
                cut.Add(tour.Visits[index].Node);
            }
        }

        int visits = 0;
        foreach (int patient in cut.Items)
        {
            visits += region.Patients[patient].Visits;
            Evict(patient);
        }

        return visits;
    }
}
