using Hhc.Planning.Estimation;
using Hhc.Planning.Estimation.Geography;

namespace Hhc.Planning.Thesis;

/// <summary>
/// The thesis's kernel estimator (3.3.2): a mean of the operator's past tours of the same size, weighted by how near
/// their stops lie to those asked about. Where the operator has none of that size, everyone's stand in; where nobody
/// has, the mean of the nearest size, scaled by the number of legs; and with no history, a good tour on the map.
/// </summary>
internal sealed class KernelRegression : ITravelEstimator
{
    /// <summary>The thesis's a, in the order value x + a * y.</summary>
    private const int NorthWeight = 1;

    private readonly bool uniformize;
    private readonly ILookup<(string Operator, int Size), Observation> byOperator;
    private readonly ILookup<int, Observation> bySize;
    private readonly Dictionary<(string? Operator, int Size), KernelSample> samples = [];

    /// <param name="evidence">The past tours.</param>
    /// <param name="uniformize">
    /// Sorts every tour's stops by position, so that like is compared with like (III.4.2.1).
    /// </param>
    public KernelRegression(Evidence evidence, bool uniformize)
    {
        this.uniformize = uniformize;
        Atlas = evidence.Atlas;
        byOperator = evidence.Tours.ToLookup(seen => (seen.Tour.Operator, seen.Calls.Length));
        bySize = evidence.Tours.ToLookup(seen => seen.Calls.Length);
    }

    public Atlas Atlas { get; }

    public bool HasOwnTours(string operatorId, int size) => byOperator.Contains((operatorId, size));

    public double Minutes(string operatorId, Weekday? day, ReadOnlySpan<Call> calls, ReadOnlySpan<Call> caseload)
    {
        int size = calls.Length;
        if (size == 0 || bySize.Count == 0)
        {
            Spot home = Atlas.BaseOf(operatorId);
            return Atlas.Length(home, Atlas.Shortest(home, calls));
        }

        if (bySize.Contains(size))
        {
            return SampleOf(operatorId, size).Estimate(Coordinates(calls));
        }

        int nearest = bySize.Select(group => group.Key).MinBy(other => (Math.Abs(other - size), -other));
        return SampleOf(operatorId, nearest).MeanMinutes * (size + 1) / (nearest + 1);
    }

    private KernelSample SampleOf(string operatorId, int size)
    {
        bool own = HasOwnTours(operatorId, size);
        (string?, int) key = (own ? operatorId : null, size);
        if (!samples.TryGetValue(key, out KernelSample? sample))
        {
            IEnumerable<Observation> tours = own ? byOperator[(operatorId, size)] : bySize[size];
            samples[key] = sample =
                new KernelSample([.. tours.Select(seen => (Coordinates(seen.Calls), seen.Minutes))]);
        }

        return sample;
    }

    private double[] Coordinates(ReadOnlySpan<Call> calls)
    {
        Span<Point> points = calls.Length <= 64 ? stackalloc Point[calls.Length] : new Point[calls.Length];
        for (int i = 0; i < points.Length; i++)
        {
            points[i] = calls[i].Spot.Position ?? Atlas.Center.Position ?? default;
        }

        if (uniformize)
        {
            points.Sort(static (a, b) => (b.X + (NorthWeight * b.Y), b.X).CompareTo((a.X + (NorthWeight * a.Y), a.X)));
        }

        var coordinates = new double[2 * points.Length];
        for (int i = 0; i < points.Length; i++)
        {
            (coordinates[2 * i], coordinates[(2 * i) + 1]) = points[i];
        }

        return coordinates;
    }
}
