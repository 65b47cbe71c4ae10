using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Hhc.Planning.Estimation.Geography;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Hhc.Planning.Estimation.Hybrid;

/// <summary>
/// Tours as rows of a sparse regression over slots, in the logarithm of their minutes. After
/// <see cref="Linearize"/>, the shares in rows and legs are that logarithm's derivatives by each slot.
/// Every product is made for four problems at once, one in each lane of a vector.
/// </summary>
internal sealed class Design
{
    /// <summary>
    /// Added to minutes before the logarithm: a very short tour is not known to a proportionally finer time.
    /// </summary>
    public const double Cushion = 5;

    private readonly Dictionary<Slot, int> numbers = [];
    private readonly List<(Slot Slot, Point? Position)> slots = [];
    private readonly Row[] rows;
    private readonly Leg[] legs;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Design(IReadOnlyList<Observation> tours, Atlas atlas, Roster roster, Features features)
    {
        Tours = tours;
        rows = new Row[tours.Count];
        legs = new Leg[tours.Sum(seen => seen.Calls.Length + 1)];
        var atSpot = new (int, int, int)?[atlas.Spots];
        (int Leave, int Arrive, int Door) SlotsAt(Spot spot)
        {
            if (atSpot[spot.Index] is not { } found)
            {
                int place = roster.NumberOf(spot);
                atSpot[spot.Index] = found = (
                    Number(new Slot(Part.Leave, place), spot.Position),
                    Number(new Slot(spot.IsBase ? Part.Return : Part.Arrive, place), spot.Position),
                    Number(new Slot(spot.IsBase ? Part.BaseDoor : Part.Door, place), spot.Position));
            }

            return found;
        }

        int next = 0;
        foreach ((int t, Observation seen) in tours.Index())
        {
            int op = roster.NumberOf(seen.Tour.Operator);
            (int day, int back) = ((int?)seen.Day ?? Features.UnknownDay, Features.StepsBack(seen.Age));
            rows[t] = new Row
            {
                First = next,
                Count = seen.Calls.Length + 1,
                Pace = Number(new Slot(Part.Pace, op, day)),
                PaceThen = Number(new Slot(Part.PaceThen, op, back)),
                MinutesThen = Number(new Slot(Part.MinutesThen, 0, back)),
                Day = Number(new Slot(Part.Day, 0, day)),
            };
            Spot from = seen.Base;
            for (int i = 0; i <= seen.Calls.Length; i++)
            {
                (Spot to, int level) = i < seen.Calls.Length ? seen.Calls[i] : new Call(seen.Base, 0);
                (_, int arrive, int door) = SlotsAt(to);
                legs[next++] = new Leg
                {
                    Map = (float)atlas.Minutes(from, to, seen.Base.Mode),
                    Leave = SlotsAt(from).Leave,
                    Way = Number(features.WayBetween(atlas, from, to)),
                    Arrive = arrive,
                    Door = door,
                    Care = Number(to.IsBase ? new Slot(Part.Nothing) : new Slot(Part.Care, op, level)),
                };
                from = to;
            }
        }
    }

    public IReadOnlyList<Observation> Tours { get; }

    public IReadOnlyList<(Slot Slot, Point? Position)> Slots => slots;

    /// <summary>
    /// Takes the derivatives at the slots' values in the first lane, and gives each tour's residual.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Linearize(Lanes[] values, double[] residuals)
    {
        for (int t = 0; t < rows.Length; t++)
        {
            ref Row row = ref rows[t];
            Span<Leg> own = legs.AsSpan(row.First, row.Count);
            double pace = values[row.Pace][0] + values[row.PaceThen][0];
            (double driving, double standing) =
                (0, (values[row.Day][0] + values[row.MinutesThen][0]) * (row.Count - 1));
            foreach (ref Leg leg in own)
            {
                double slowdown = values[leg.Leave][0] + values[leg.Way][0] + values[leg.Arrive][0];
                leg.Share = (float)(leg.Map * Factor(pace + slowdown));
                driving += leg.Share;
                standing += values[leg.Door][0] + values[leg.Care][0];
            }

            double minutes = Math.Max(driving + standing, driving / 4);
            double perMinute = 1 / (minutes + Cushion);
            foreach (ref Leg leg in own)
            {
                leg.Share *= (float)perMinute;
            }

            (row.PerMinute, row.PaceShare) = (perMinute, driving * perMinute);
            residuals[t] = Math.Log((Tours[t].Minutes + Cushion) / (minutes + Cushion));
        }
    }

    /// <summary>A factor from its logarithm, kept within what any road could do.</summary>
    public static double Factor(double logarithm) => Math.Exp(Math.Clamp(logarithm, -3, 3));

    /// <summary>The Jacobian's row for one tour, times the slots' values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Gather(int tour, Lanes[] values)
    {
        ref Row row = ref rows[tour];
        Lanes driving = (values[row.Pace] + values[row.PaceThen]) * row.PaceShare;
        Lanes standing = (values[row.Day] + values[row.MinutesThen]) * (row.Count - 1);
        foreach (ref Leg leg in legs.AsSpan(row.First, row.Count))
        {
            driving += (values[leg.Leave] + values[leg.Way] + values[leg.Arrive]) * leg.Share;
            standing += values[leg.Door] + values[leg.Care];
        }

        return driving + (standing * row.PerMinute);
    }

    /// <summary>Adds the Jacobian's row for one tour, times an amount, to the slots' sums.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Scatter(int tour, Lanes amount, Lanes[] sums)
    {
        ref Row row = ref rows[tour];
        Lanes standing = amount * row.PerMinute;
        sums[row.Pace] += amount * row.PaceShare;
        sums[row.PaceThen] += amount * row.PaceShare;
        sums[row.MinutesThen] += standing * (row.Count - 1);
        sums[row.Day] += standing * (row.Count - 1);
        foreach (ref Leg leg in legs.AsSpan(row.First, row.Count))
        {
            Lanes driving = amount * leg.Share;
            sums[leg.Leave] += driving;
            sums[leg.Way] += driving;
            sums[leg.Arrive] += driving;
            sums[leg.Door] += standing;
            sums[leg.Care] += standing;
        }
    }

    /// <summary>About how much the weighted tours say of each slot: the diagonal of the normal equations.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Lanes[] Information(Lanes[] weights)
    {
        var sums = new Lanes[slots.Count];
        for (int t = 0; t < rows.Length; t++)
        {
            ref Row row = ref rows[t];
            Lanes standing = weights[t] * (row.PerMinute * row.PerMinute);
            sums[row.Pace] += weights[t] * (row.PaceShare * row.PaceShare);
            sums[row.PaceThen] += weights[t] * (row.PaceShare * row.PaceShare);
            sums[row.MinutesThen] += standing * ((row.Count - 1.0) * (row.Count - 1));
            sums[row.Day] += standing * ((row.Count - 1.0) * (row.Count - 1));
            foreach (ref Leg leg in legs.AsSpan(row.First, row.Count))
            {
                Lanes driving = weights[t] * (leg.Share * leg.Share);
                sums[leg.Leave] += driving;
                sums[leg.Way] += driving;
                sums[leg.Arrive] += driving;
                sums[leg.Door] += standing;
                sums[leg.Care] += standing * (row.Count - 1);
            }
        }

        return sums;
    }

    private int Number(Slot slot, Point? position = null)
    {
        ref int number = ref CollectionsMarshal.GetValueRefOrAddDefault(numbers, slot, out bool exists);
        if (!exists)
        {
            number = slots.Count;
            slots.Add((slot, position));
        }

        return number;
    }

    private struct Row
    {
        public int First, Count, Pace, PaceThen, MinutesThen, Day;
        public double PaceShare, PerMinute;
    }

    private struct Leg
    {
        public int Leave, Way, Arrive, Door, Care;
        public float Map, Share;
    }
}
