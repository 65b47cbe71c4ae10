using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Hhc.Planning.Estimation.Hybrid;

/// <summary>An operator's own pace against the average operator's on the same roads, as logarithms.</summary>
/// <param name="AreasFirst">Where whatever the areas can explain is put down to them.</param>
/// <param name="OperatorsFirst">Where whatever the operators can explain is put down to them.</param>
internal readonly record struct OwnPace(double AreasFirst, double OperatorsFirst)
{
    /// <summary>The two differ by more than this where the tours do not decide between them.</summary>
    private const double Agreement = 0.06;

    public bool IsClear => Math.Abs(AreasFirst - OperatorsFirst) <= Agreement;
}

/// <summary>
/// Tells a slow operator from a slow area. Estimates need only their product, so the fit shares it out by its priors.
/// Here the tours are fitted with two opposite priors: what both fits agree on is what the tours show.
/// </summary>
internal static class Attribution
{
    private const int Steps = 150;
    private const double NarrowOperators = 0.04;
    private const double WideOperators = 1;
    private const double NarrowAreas = 0.02;
    private const double WideAreas = 0.2;

    /// <summary>One for each of the roster's operators.</summary>
    public static OwnPace[] Of(Regression fit, int operators, double radiusKm)
    {
        // The bandwidth that predicts best may be wide only because the operators stand in for their areas.
        var system = new RidgeSystem(
            fit.Design, fit.Features with { SlowdownKm = Math.Min(fit.Features.SlowdownKm, radiusKm / 4) });
        Lanes[] targets = fit.Targets();
        Lanes[] weights = [.. Enumerable.Range(0, targets.Length).Select(t => Vector256.Create(fit.Trust(t)))];
        double[] Paces(double ofOperators, double ofAreas)
        {
            double narrowing = Math.Min(1, ofOperators * ofOperators / fit.VarianceOf(Term.OperatorPace));
            double Variance(Key key) => key.Term switch
            {
                Term.OperatorPace => ofOperators * ofOperators,

                // Or these would take up what a narrow prior keeps from the pace.
                Term.OperatorDayPace or Term.OperatorDrift or Term.OperatorMinutes =>
                    fit.VarianceOf(key.Term) * narrowing,
                Term.AreaEnds or Term.AreaMidway => ofAreas * ofAreas,
                _ => fit.VarianceOf(key.Term),
            };

            var solution = new Lanes[system.Keys.Length];
            system.Solve(targets, weights, [.. system.Keys.Select(Variance)], solution, Steps);
            (int Operator, double Pace)[] found =
            [
                .. system.Keys.Index().Where(key => key.Item.Term == Term.OperatorPace)
                    .Select(key => (key.Item.A, solution[key.Index][0])),
            ];
            double mean = found.Average(one => one.Pace);
            var paces = new double[operators];
            Array.ForEach(found, one => paces[one.Operator] = one.Pace - mean);
            return paces;
        }

        return
        [
            .. Paces(NarrowOperators, WideAreas)
                .Zip(Paces(WideOperators, NarrowAreas), (areas, own) => new OwnPace(areas, own)),
        ];
    }
}
