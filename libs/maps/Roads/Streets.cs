using Hhc.Maps.Storage;

namespace Hhc.Maps.Roads;

/// <summary>
/// A stretch of road between two junctions. It has two <i>lanes</i>: twice its index runs from <c>From</c> to
/// <c>To</c>, and the next number runs back.
/// </summary>
internal readonly record struct Segment(int From, int To, int FirstPoint, int Points, float Metres, int Kind)
{
    /// <summary>The junction at which one of its lanes ends.</summary>
    public int Head(int lane) => lane % 2 == 0 ? To : From;
}

/// <summary>The point of a segment that is nearest to a place.</summary>
/// <param name="Share">How far along the segment, from 0 to 1.</param>
/// <param name="Metres">How far from the place.</param>
internal readonly record struct Kerb(int Segment, double Share, double Metres)
{
    /// <summary>How far along one of the segment's lanes.</summary>
    public double Along(int lane) => lane % 2 == 0 ? Share : 1 - Share;
}

/// <summary>The shapes of all roads, whoever may use them.</summary>
internal sealed class Streets(PartFile file)
{
    public ReadOnlySpan<Segment> Segments => file.Get<Segment>(Part.Segments);

    public ReadOnlySpan<Obstacles> Junctions => file.Get<Obstacles>(Part.Junctions);

    /// <inheritdoc cref="Preparing.RestrictionCollector.Resolve"/>
    public ReadOnlySpan<int> Restrictions => file.Get<int>(Part.Restrictions);

    public ref readonly RoadKind KindOf(int segment) => ref file.Get<RoadKind>(Part.Kinds)[Segments[segment].Kind];

    public ReadOnlySpan<Spot> ShapeOf(int segment) =>
        file.Get<Spot>(Part.Points).Slice(Segments[segment].FirstPoint, Segments[segment].Points);

    public int Head(int lane) => Segments[lane / 2].Head(lane);

    public int Tail(int lane) => Head(lane ^ 1);

    /// <summary>The segments in or near a box.</summary>
    public HashSet<int> Within(Box box) => StreetGrid.Within(file, box);

    /// <summary>What a share of a lane costs; null where the mode may not take it.</summary>
    public Cost? CostOf(int lane, TravelMode mode, double share = 1)
    {
        Passage passage = KindOf(lane / 2).For(mode);
        double speed = lane % 2 == 0 ? passage.Forward : passage.Backward;
        double metres = Segments[lane / 2].Metres * share;
        return speed > 0 ? Cost.Of(metres / speed * 3.6, metres, passage.Reluctance) : null;
    }

    public Kerb KerbOf(int segment, Spot place)
    {
        ReadOnlySpan<Spot> shape = ShapeOf(segment);
        double narrowing = place.Narrowing;
        (double least, double before, double length) = (double.MaxValue, 0, 0);
        for (int at = 1; at < shape.Length; at++)
        {
            (Spot from, Spot to) = (shape[at - 1], shape[at]);
            (double x, double y) = (((double)place.East - from.East) * narrowing, (double)place.North - from.North);
            (double dx, double dy) = (((double)to.East - from.East) * narrowing, (double)to.North - from.North);
            double squared = (dx * dx) + (dy * dy);
            double share = squared > 0 ? Math.Clamp(((x * dx) + (y * dy)) / squared, 0, 1) : 0;
            (x, y) = (x - (share * dx), y - (share * dy));
            if ((x * x) + (y * y) < least)
            {
                (least, before) = ((x * x) + (y * y), length + (share * Math.Sqrt(squared)));
            }

            length += Math.Sqrt(squared);
        }

        return new Kerb(segment, length > 0 ? before / length : 0, Math.Sqrt(least) * Spot.UnitMetres);
    }

    /// <summary>Adds the points of a lane between two shares of its length.</summary>
    public void Trace(List<Spot> line, int lane, double from = 0, double to = 1)
    {
        Spot[] shape = ShapeOf(lane / 2).ToArray();
        if (lane % 2 == 1)
        {
            Array.Reverse(shape);
        }

        void Add(Spot spot)
        {
            if (line.Count == 0 || line[^1] != spot)
            {
                line.Add(spot);
            }
        }

        double total = Segments[lane / 2].Metres, done = 0;
        for (int at = 1; at < shape.Length; at++)
        {
            double step = shape[at - 1].MetresTo(shape[at]);
            if (step > 0 && done + step >= from * total && done <= to * total)
            {
                Add(shape[at - 1].Toward(shape[at], Math.Clamp(((from * total) - done) / step, 0, 1)));
                Add(shape[at - 1].Toward(shape[at], Math.Clamp(((to * total) - done) / step, 0, 1)));
            }

            done += step;
        }
    }
}
