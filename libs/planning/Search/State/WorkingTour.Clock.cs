using System.Runtime.CompilerServices;

namespace Hhc.Planning.Search;

// Windows and the shift: the earliest and latest time at each stop, and the positions that keep them.
internal sealed partial class WorkingTour
{
    private enum Clock
    {
        Stale,
        OnTime,
        Late,
    }

    /// <summary>What a leg takes on the clock: the longer of the map's time and the expected one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int ClockLeg(int leg, int mapLeg, int extra)
    {
        double paced = double.MinNative(Ticks.Up(pace * leg), Ticks.NoWay);
        return Math.Max(mapLeg, double.ConvertToIntegerNative<int>(paced) + extra);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int BestTimedPosition(ReadOnlySpan<LegPair> row, int patient, in NeedTerms need, int skip)
    {
        CurrentClock();
        ReadOnlySpan<TourStop> all = stops.AsSpan(0, totals.Count + 2);
        int best = NoPosition;
        int least = int.MaxValue;
        for (int position = 0; position < all.Length - 1 && all[position].Ready <= need.Closes; position++)
        {
            ref readonly TourStop previous = ref all[position];
            ref readonly TourStop next = ref all[position + 1];
            int legIn = row[previous.Node].In;
            int legOut = row[next.Node].Out;
            int added = legIn + legOut - next.Leg;
            if (added >= least || position == skip)
            {
                continue;
            }

            if (corrected)
            {
                // Legs on the clock are dear to work out, and none helps where the visit alone does not fit.
                if (Math.Max(previous.Ready + need.Extra, need.Opens) + need.Service > next.Latest)
                {
                    continue;
                }

                legIn = ClockLeg(legIn, legs.MapLeg(previous.Node, patient), need.Extra);
                legOut = ClockLeg(legOut, legs.MapLeg(patient, next.Node), ExtraAt(position + 1));
            }

            int start = Math.Max(previous.Ready + legIn, need.Opens);
            if (start <= need.Closes && start + need.Service + legOut <= next.Latest)
            {
                least = added;
                best = position;
            }
        }

        return best;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Clock CurrentClock() => clock == Clock.Stale ? Retime() : clock;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Clock Retime()
    {
        Span<TourStop> all = stops.AsSpan(0, totals.Count + 2);
        PatientTerms[] patients = region.Patients;
        int last = all.Length - 1;
        int now = all[0].Ready = terms.Leaves;
        bool late = false;
        for (int index = 1; index < last; index++)
        {
            ref readonly NeedTerms need = ref patients[all[index].Node].Needs[all[index].Need];
            int start = Math.Max(now + ClockLegAt(index), need.Opens);
            late |= start > need.Closes;
            now = all[index].Ready = Math.Min(start + need.Service, Ticks.Never);
        }

        late |= now + ClockLegAt(last) > terms.Returns;
        int latest = all[last].Latest = terms.Returns;
        for (int index = last - 1; index > 0; index--)
        {
            ref readonly NeedTerms need = ref patients[all[index].Node].Needs[all[index].Need];
            latest = Math.Min(need.Closes, latest - ClockLegAt(index + 1) - need.Service);
            latest = all[index].Latest = latest < need.Opens ? -1 : latest;
        }

        return clock = late ? Clock.Late : Clock.OnTime;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ClockLegAt(int index) =>
        corrected ? ClockLeg(stops[index].Leg, stops[index].MapLeg, ExtraAt(index)) : stops[index].Leg;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int ExtraAt(int index) =>
        index > totals.Count ? 0 : region.Patients[stops[index].Node].Needs[stops[index].Need].Extra;
}
