using System.Numerics;
using System.Runtime.CompilerServices;
using Hhc.Planning.Estimation;

namespace Hhc.Planning.Thesis;

/// <summary>
/// Past tours of one size, and the Nadaraya-Watson estimate over them (3.4 to 3.6). Coordinates are stored already
/// divided by their bandwidths, in blocks of one vector's worth of tours. The last block is padded with tours so far
/// away that they weigh nothing.
/// </summary>
internal sealed class KernelSample
{
    /// <summary>The least bandwidth, in km: a coordinate that never varied would otherwise divide by zero.</summary>
    public const double LeastBandwidth = 0.01;

    private const double FarAway = 1e100;

    /// <summary>A weight below exp(-50) of the largest changes no digit of the mean.</summary>
    private const double NegligibleExponent = -50;

    private readonly double[] bandwidths;
    private readonly Vector<double>[] coordinates;
    private readonly Vector<double>[] minutes;
    private readonly Vector<double>[] exponents;

    public KernelSample(IReadOnlyList<(double[] Coordinates, double Minutes)> tours)
    {
        int dimensions = tours[0].Coordinates.Length;
        double shrink = Math.Pow(4.0 / ((dimensions + 2.0) * tours.Count), 1.0 / (dimensions + 4));
        bandwidths = new double[dimensions];
        for (int d = 0; d < dimensions; d++)
        {
            double mean = tours.Average(tour => tour.Coordinates[d]);
            double squares = tours.Sum(tour => Math.Pow(tour.Coordinates[d] - mean, 2));
            bandwidths[d] = Math.Max(LeastBandwidth, Math.Sqrt(squares / Math.Max(1, tours.Count - 1)) * shrink);
        }

        int width = Vector<double>.Count;
        minutes = new Vector<double>[(tours.Count + width - 1) / width];
        exponents = new Vector<double>[minutes.Length];
        coordinates = new Vector<double>[minutes.Length * dimensions];
        Array.Fill(coordinates, new Vector<double>(FarAway));
        for (int t = 0; t < tours.Count; t++)
        {
            (int block, int lane) = Math.DivRem(t, width);
            minutes[block] = minutes[block].WithElement(lane, tours[t].Minutes);
            for (int d = 0; d < dimensions; d++)
            {
                ref Vector<double> cell = ref coordinates[(block * dimensions) + d];
                cell = cell.WithElement(lane, tours[t].Coordinates[d] / bandwidths[d]);
            }
        }

        MeanMinutes = tours.Average(tour => tour.Minutes);
    }

    public double MeanMinutes { get; }

    public IReadOnlyList<double> Bandwidths => bandwidths;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Estimate(ReadOnlySpan<double> point)
    {
        Span<double> scaled = point.Length <= 128 ? stackalloc double[point.Length] : new double[point.Length];
        for (int d = 0; d < scaled.Length; d++)
        {
            scaled[d] = point[d] / bandwidths[d];
        }

        var least = new Vector<double>(double.MaxValue);
        for (int block = 0; block < exponents.Length; block++)
        {
            ReadOnlySpan<Vector<double>> past = coordinates.AsSpan(block * scaled.Length, scaled.Length);
            Vector<double> sum = Vector<double>.Zero;
            for (int d = 0; d < past.Length; d++)
            {
                Vector<double> z = past[d] - new Vector<double>(scaled[d]);
                sum += z * z;
            }

            exponents[block] = sum;
            least = Vector.MinNative(least, sum);
        }

        // The smallest exponent is taken off first, or in many dimensions every weight would underflow.
        double smallest = least[0];
        for (int lane = 1; lane < Vector<double>.Count; lane++)
        {
            smallest = Math.Min(smallest, least[lane]);
        }

        (Vector<double> total, Vector<double> weights) = (Vector<double>.Zero, Vector<double>.Zero);
        var negligible = new Vector<double>(NegligibleExponent);
        for (int block = 0; block < exponents.Length; block++)
        {
            Vector<double> weight =
                Vector.Exp(Vector.MaxNative(new Vector<double>(smallest) - exponents[block], negligible));
            total += weight * minutes[block];
            weights += weight;
        }

        return Vector.Sum(total) / Vector.Sum(weights);
    }
}
