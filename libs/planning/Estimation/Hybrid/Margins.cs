using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Hhc.Planning.Estimation.Hybrid;

/// <summary>
/// Measures how far real days run over by a backtest: each of the four latest spans of dates is predicted from the
/// tours before it. So a margin holds what a normal distribution lacks: bad days, drift and a wrong model.
/// </summary>
internal static class Margins
{
    private const int FewestTours = 40;
    private const int MostReplayed = 2000;
    private const int Steps = 60;

    /// <summary>A span is this share of the tours, and no longer than a plan may stand.</summary>
    private const int Spans = 8;
    private const int LongestSpanDays = 28;

    /// <summary>Odd tours are bad days too where there are this many, but not at over three times the fit.</summary>
    private const int FewestBadDays = 3;
    private static readonly double WorstDay = Math.Log(3);

    /// <summary>The tails of single estimates, and of the search's table.</summary>
    public static (Tail Estimates, Tail Table) Measure(Knowledge knowledge, Evidence evidence, Regression driven)
    {
        if (evidence.Tours.Count < FewestTours)
        {
            return (Tail.Normal, Tail.Normal);
        }

        var estimator = new HybridEstimator(knowledge, evidence.Atlas);
        var table = new CorrectionTable(knowledge, evidence.Atlas);
        double Fitted(Observation seen) => estimator.InOrder(seen.Tour.Operator, seen.Day, seen.Calls) + Design.Cushion;

        List<(Observation Seen, double Miss)> tested = Foresee(driven);
        int oldest = tested[^1].Seen.Age;
        List<(Observation Seen, double Miss)> bad =
        [
            .. evidence.Unlike.Select(seen => (seen, Math.Log((seen.Minutes + Design.Cushion) / Fitted(seen))))
                .Where(day => day.Item2 is > 0 and var miss && miss < WorstDay),
        ];
        tested.AddRange(bad.Where(day => bad.Count >= FewestBadDays && day.Seen.Age <= oldest));
        tested.RemoveAll(day => Math.Abs(day.Miss) >= WorstDay);

        List<double> ofEstimates = [], ofTable = [];
        int count = Math.Min(MostReplayed, tested.Count);
        for (int i = 0; i < count; i++)
        {
            // The minutes that the tour would take today, if today's model missed it by as much.
            (Observation seen, double miss) = tested[(int)((long)i * tested.Count / count)];
            double real = (Fitted(seen) * Math.Exp(miss)) - Design.Cushion;

            string op = seen.Tour.Operator;
            double minutes = estimator.Minutes(op, seen.Day, seen.Calls, seen.Calls);
            ofEstimates.Add((real - minutes) / estimator.Deviation(op, seen.Day, seen.Calls, minutes));
            (double driving, double standing) = table.Best(op, seen.Day, seen.Calls);
            ofTable.Add((real - driving - standing) / table.Deviation(op, seen.Calls, driving + standing));
        }

        return (Tail.Of(ofEstimates.Where(double.IsFinite)), Tail.Of(ofTable.Where(double.IsFinite)));
    }

    /// <summary>The latest tours, each with its residual in a fit to earlier dates. Each span takes one lane.</summary>
    private static List<(Observation Seen, double Miss)> Foresee(Regression fit)
    {
        IReadOnlyList<Observation> tours = fit.Design.Tours;
        int[] ends = new int[Lanes.Count];
        for (int lane = 0, end = 0; lane < ends.Length; lane++)
        {
            (int first, int most) = (end, tours.Count / Spans);
            while (end - first < most
                && (end - first < most / Spans || tours[end].Age - tours[first].Age < LongestSpanDays))
            {
                end++;
            }

            // A date is not cut in two, unless it holds a great part of the history, as undated tours do.
            int whole = end;
            while (whole - end <= most / 2 && tours[whole].Age == tours[whole - 1].Age)
            {
                whole++;
            }

            ends[lane] = end = whole - end <= most / 2 ? whole : end;
        }

        double Weight(int t, int lane) => t < ends[lane]
            ? 0
            : fit.Trust(t) * Math.Pow(0.5, (tours[t].Age - tours[ends[lane]].Age) / fit.HalfLife);
        Lanes[] weights =
        [
            .. Enumerable.Range(0, tours.Count)
                .Select(t => Vector256.Create(Weight(t, 0), Weight(t, 1), Weight(t, 2), Weight(t, 3))),
        ];
        Lanes[] misses = fit.Misses(fit.System, fit.Targets(), weights, Steps);
        return [.. tours.Take(ends[^1]).Select((seen, t) => (seen, misses[t][Array.FindIndex(ends, end => t < end)]))];
    }
}
