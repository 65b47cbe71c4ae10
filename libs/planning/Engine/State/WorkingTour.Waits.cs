using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>What a tick of each kind costs, where the time that is not worked has a price too.</summary>
/// <param name="Road">It is negative where a tick of work saves more than the travel costs.</param>
/// <param name="Lateness">Of a visit.</param>
/// <param name="Waiting">Between visits.</param>
internal readonly record struct ClockPrices(double Road, double Lateness, double Waiting);

// Where waiting or idle time has a price, the shortest detour need not be the best gap: a longer one may fill a wait.
internal sealed partial class WorkingTour
{
    /// <summary>The best gap that keeps the clock, with about the ticks of waiting that it adds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe bool TryPricedGap(in Request request, long after, in ClockPrices prices, out Gap gap, out int waiting)
    {
        Survey();
        NeedTerms need = request.Need;
        (gap, waiting) = (new Gap { Rank = long.MaxValue }, 0);

        // The waits after the next stop, which take up a delay before it reaches the end of the tour.
        long later = 0;
        for (int position = totals.Count; position >= 0; position--)
        {
            int next = position < totals.Count ? Mark(Ready, position + 1) - NeedAt(position).Service : 0;
            (int from, int to) = (Cell(0, position), Cell(0, position + 1));
            (int legIn, int legOut) = (request.Row.In[from], request.Row.Out[to]);
            int road = legIn + legOut - Cell(LegRow, position + 1);
            if (corrected && Math.Max(legIn, legOut) < Ticks.NoWay)
            {
                (legIn, legOut) = OnTheClock(request, position, legIn, legOut);
            }

            if (Math.Max(legIn, legOut) < Ticks.NoWay && Fits(request, position, legIn, legOut, road))
            {
                int start = Math.Max(Mark(Ready, position) + legIn, request.Floor);
                long delay = (long)start + need.Service + legOut - next;
                long wait = totals.Count == 0 || (IsUntimed && !need.IsTimedOn(Day)) ? 0
                    : position == totals.Count ? Math.Max(
                        0, start - Mark(Ready, position) - legIn - totals.Timing.Spare)
                    : position == 0 ? WaitAtFirst(request, start, delay, later)
                    : Math.Max(0, delay - later) - road - need.Service;
                wait = Math.Max(wait, -totals.Timing.Waiting);
                int late = LatenessAt(request, position, legIn, legOut);
                long rank =
                    RankOf((long)((prices.Road * road) + (prices.Lateness * late) + (prices.Waiting * wait)), position);
                if (rank > after && rank < gap.Rank)
                {
                    (gap, waiting) =
                        (new Gap { Position = position, Road = road, Lateness = late, Rank = rank }, (int)wait);
                }
            }

            later += position is > 0 && position < totals.Count
                ? Math.Max(0, next - Mark(Ready, position) - ClockLegAt(position + 1))
                : 0;
        }

        return gap.Rank != long.MaxValue;
    }

    /// <summary>
    /// A new first visit can be put off only as far as its own hours allow, and holds the others to that.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private long WaitAtFirst(in Request request, int start, long delay, long later)
    {
        long putOff = totals.Timing.Idle - totals.Timing.Waiting;
        long room = request.Need.IsTied ? 0 : Math.Max(0, (long)Math.Min(request.Due, request.Ceiling) - start);
        return Math.Max(0, putOff - delay - room) - Math.Min(later, Math.Max(0, delay - putOff));
    }
}
