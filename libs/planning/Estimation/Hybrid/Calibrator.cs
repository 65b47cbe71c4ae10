namespace Hhc.Planning.Estimation.Hybrid;

/// <summary>
/// Replays recent tours as if their order were unknown. That shows what the regressions cannot: how far each
/// operator strays from the order guessed, how much a search gains on paper by choosing the table's best order,
/// and how widely real days scatter around both. Each operator's figures lean on the district's.
/// </summary>
internal static class Calibrator
{
    private const int MostTours = 3000;

    /// <summary>How many tours' worth of weight the district's figure has in an operator's.</summary>
    private const double Leaning = 15;
    private const double PriorNoise = 0.15;
    private const double PriorTours = 3;

    /// <summary>
    /// A bad day is part of the risk and a typing error is not: residuals are cut off at this many deviations.
    /// </summary>
    private const double Outlier = 4;

    public static Calibration[] Calibrate(Knowledge knowledge, Evidence evidence, Regression driven, Regression table)
    {
        int operators = knowledge.Roster.Operators.Count;
        knowledge = knowledge with { Calibrations = [.. Enumerable.Repeat(Calibration.None, operators + 1)] };
        int count = Math.Min(MostTours, evidence.Tours.Count);
        List<Replay> replays = [], older = [];
        Parallel.Invoke(
            () => replays = ReplayAll(knowledge, evidence, driven, 0, count / 2),
            () => older = ReplayAll(knowledge, evidence, driven, count / 2, count));
        replays.AddRange(older);

        Calibration district =
            Summarize(replays, new Calibration(0, PriorNoise, 1, PriorNoise), PriorTours, table.Optimism);
        ILookup<int, Replay> byOperator = replays.ToLookup(replay => replay.Operator);
        return
        [
            .. Enumerable.Range(0, operators)
                .Select(op => Summarize([.. byOperator[op]], district, Leaning, table.Optimism)),
            district,
        ];
    }

    private static List<Replay> ReplayAll(Knowledge knowledge, Evidence evidence, Regression driven, int from, int to)
    {
        var estimator = new HybridEstimator(knowledge, evidence.Atlas);
        var prices = new CorrectionTable(knowledge, evidence.Atlas);
        List<Replay> replays = [];
        for (int t = from; t < to; t++)
        {
            (Observation seen, double residual) = (evidence.Tours[t], driven.Residuals[t]);
            if (Math.Abs(residual) > 2 * Outlier * driven.Noise)
            {
                continue;
            }

            // The minutes that this tour would take today, with the luck that it had.
            double fitted = estimator.InOrder(seen.Tour.Operator, seen.Day, seen.Calls) + Design.Cushion;
            double luck = Math.Clamp(residual, -Outlier * driven.Noise, Outlier * driven.Noise);
            double guessed = estimator.Minutes(seen.Tour.Operator, seen.Day, seen.Calls, seen.Calls) + Design.Cushion;
            (double driving, double standing) = prices.Best(seen.Tour.Operator, seen.Day, seen.Calls);
            replays.Add(new Replay(
                knowledge.Roster.NumberOf(seen.Tour.Operator),
                Knowledge.Freedom(seen.Calls.Length),
                Math.Log(fitted / guessed),
                luck * driven.Optimism,
                (fitted * Math.Exp(luck)) - Design.Cushion,
                driving,
                standing));
        }

        return replays;
    }

    private static Calibration Summarize(List<Replay> replays, Calibration prior, double priorTours, double optimism)
    {
        double Blend(double priorValue, Func<Replay, double> value) =>
            ((priorTours * priorValue) + replays.Sum(value)) / (priorTours + replays.Count);

        double detour = Blend(prior.Detour, r => r.Detour * r.Freedom) / Blend(1, r => r.Freedom * r.Freedom);
        double noise = Blend(prior.Noise * prior.Noise, r => Math.Pow(r.Detour - (detour * r.Freedom) + r.Luck, 2));
        double typical = replays.Select(r => r.Driving).DefaultIfEmpty().Average() + 1;
        double factor = Blend(prior.TableFactor * typical, r => r.Real - r.Standing) / Blend(typical, r => r.Driving);
        factor = Math.Clamp(factor, 0.5, 2);

        // Weighted by length, because it is the long days that come near capacity.
        double Expected(Replay r) => (factor * r.Driving) + r.Standing + Design.Cushion;
        double scale = replays.Select(Expected).DefaultIfEmpty(1).Average();
        double tableNoise = Blend(
            prior.TableNoise * prior.TableNoise,
            r => Math.Pow(optimism * (r.Real + Design.Cushion - Expected(r)), 2) / (Expected(r) * scale));
        return new Calibration(detour, Math.Sqrt(noise), factor, Math.Sqrt(tableNoise));
    }

    private sealed record Replay(
        int Operator, double Freedom, double Detour, double Luck, double Real, double Driving, double Standing);
}
