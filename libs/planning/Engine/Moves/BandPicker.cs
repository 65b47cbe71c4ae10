using System.Runtime.CompilerServices;
using Hhc.Planning.Calendars;

namespace Hhc.Planning.Engine;

/// <summary>
/// Keeps a need's starts steady, by holding all its visits to one band of the clock that is as wide as they may vary.
/// </summary>
internal sealed class BandPicker(Solution solution, Meter meter, Shortlist shortlist, Rng rng)
{
    /// <summary>That a need which is placed afresh gets about the band that it last had.</summary>
    private const double AgainChance = 0.5;

    /// <summary>The band that a need's visits have settled; null where it is free to take any.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Band? Settled(NeedTerms need)
    {
        Course course = need.Course!;
        if (course.Steady >= Ticks.Never || course.Steady >= need.Closes - need.Opens)
        {
            return Band.Any;
        }

        // Visits that are past or told count too, unless they would hold the others outside the need's hours.
        ulong free = solution.Ledger.Free(need);
        Band band = Hull(need, free, Band.None);
        Band all = Hull(need, solution.Ledger.Made(need) & ~free & ~course.Locked, band);
        foreach (Band wider in (ReadOnlySpan<Band>)[all, all.With(course.PastStarts.From, course.PastStarts.To)])
        {
            bool fits = wider.To - (long)wider.From <= course.Steady && wider.From >= need.Opens - Ticks.Rounding
                && wider.To <= need.Closes + Ticks.Rounding;
            band = fits ? wider : band;
        }

        return band.IsEmpty ? null : band.Widened(course.Steady, need);
    }

    /// <summary>A band near the last one, or else around a time at which a listed operator has a cheap gap.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Band Draw(NeedTerms need, ulong days)
    {
        int width = need.Course!.Steady;
        int day = Bits.First(rng.OneOf(days));
        Hours last = solution.HoursOf(need, day);
        int middle = last.Closes > 0 && last.Closes - last.Opens <= width && rng.Chance(AgainChance)
            ? ((last.Opens + last.Closes) / 2) + (int)((rng.Unit() - 0.5) * width * 0.5)
            : Probe(need, day);
        return new Band(middle, middle).Widened(width, need);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Band Hull(NeedTerms need, ulong days, Band band)
    {
        foreach (int day in new Bits(days))
        {
            Hours hours = solution.HoursOf(need, day);
            band = band.With(hours.Opens, hours.Closes);
        }

        return band;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Probe(NeedTerms need, int day)
    {
        int node = solution.NodeOf(need.Patient);
        var request = new Request(need, node, solution.Legs.RowOf(node));
        solution.Narrow(ref request, day);
        Hours hours = need.Menu[rng.Below(need.Menu.Length)];
        request = request.In(hours);
        Daylight daylight = solution.Model.Daylight;
        (long from, long to) = (Math.Max(hours.Opens, daylight.Dawn), Math.Min(hours.Due, daylight.Dusk));
        double least = double.PositiveInfinity;
        foreach (int op in shortlist.Operators)
        {
            WorkingTour? tour = need.CrewOn(day).Has[op] && solution.Model.Operators[op].Works(day)
                ? solution.TourOf(op, day)
                : null;
            for (; tour is not null; tour = solution.SiblingOf(tour))
            {
                if (tour.Shift.Reaches(hours, need.Service)
                    && meter.TryQuote(tour, request, meter.Prices.Travel, least, Gap.First, out Quote quote)
                    && quote.Cost * (0.5 + rng.Unit()) is double cost && cost < least)
                {
                    (least, (from, to)) = (cost, tour.StartsIn(request, quote.Gap.Position));
                }
            }
        }

        // Where nothing ends the day, a visit is not put off into the night.
        to = Math.Max(from, Math.Min(to, hours.Due));
        to = to > 2 * Ticks.PerDay ? from + need.Course!.Steady : to;
        long middle = from + (long)((to - from) * rng.Unit());
        return (int)Math.Min(
            middle, Math.Max(Math.Max(hours.Opens, Model.SteadyUntil * Ticks.PerMinute), daylight.End));
    }
}
