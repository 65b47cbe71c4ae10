using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;
using Hhc.Planning.Thesis;

namespace Hhc.Benchmarks.Learning;

/// <summary>One estimate of a six-stop tour, from more and more past tours.</summary>
internal static class KernelBenchmark
{
    private const int Dimensions = 12;

    public static void Run()
    {
        Console.WriteLine($"{Vector<double>.Count} lanes");
        Console.WriteLine($"{"past tours",10}{"plain us",12}{"vector us",12}{"ratio",8}{"difference",12}");
        var random = new Random(1);
        double[] Draw() => [.. Enumerable.Range(0, Dimensions).Select(_ => 20 * random.NextDouble())];
        foreach (int count in (int[])[100, 1000, 10_000, 100_000])
        {
            (double[] At, double Minutes)[] tours =
                [.. Enumerable.Range(0, count).Select(_ => (Draw(), 60 + (60 * random.NextDouble())))];
            var sample = new KernelSample(tours);
            double[] past = [.. tours.SelectMany(tour => tour.At.Zip(sample.Bandwidths, (x, h) => x / h))];
            (double[] minutes, double[] exponents, double[] point) =
                ([.. tours.Select(tour => tour.Minutes)], new double[count], Draw());
            double[] scaled = [.. point.Zip(sample.Bandwidths, (x, h) => x / h)];

            (double plain, double expected) = Time(() => PlainLoop(past, minutes, scaled, exponents));
            (double vector, double found) = Time(() => sample.Estimate(point));
            Console.WriteLine($"{count,10}{plain,12:F2}{vector,12:F2}{plain / vector,8:F1}{found - expected,12:E0}");
        }
    }

    /// <summary>Given the same head start: flat arrays, with the bandwidths already divided out.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double PlainLoop(double[] past, double[] minutes, double[] point, double[] exponents)
    {
        (double least, double total, double weights) = (double.MaxValue, 0, 0);
        for (int t = 0; t < minutes.Length; t++)
        {
            double sum = 0;
            for (int d = 0; d < point.Length; d++)
            {
                double z = past[(t * point.Length) + d] - point[d];
                sum += z * z;
            }

            (exponents[t], least) = (sum, Math.Min(least, sum));
        }

        for (int t = 0; t < minutes.Length; t++)
        {
            double weight = Math.Exp(least - exponents[t]);
            (total, weights) = (total + (weight * minutes[t]), weights + weight);
        }

        return total / weights;
    }

    /// <summary>The best of five spells of a fifth of a second, in microseconds a call.</summary>
    private static (double Microseconds, double Result) Time(Func<double> estimate)
    {
        (double best, double result) = (double.MaxValue, 0);
        for (int spell = 0; spell < 5; spell++)
        {
            var watch = Stopwatch.StartNew();
            long calls = 0;
            for (; watch.ElapsedMilliseconds < 200; calls++)
            {
                result = estimate();
            }

            best = Math.Min(best, watch.Elapsed.TotalMicroseconds / calls);
        }

        return (best, result);
    }
}
