using Hhc.Planning;
using static Hhc.Cli.Study.Experiments;
using static Hhc.Planning.PlanningModel;

namespace Hhc.Cli.Study;

/// <summary>The comparisons that the thesis's findings rest on, for whichever tables were run.</summary>
internal sealed class Comparisons(Experiments study, Dictionary<Trial, Sample> samples)
{
    private const double Infinity = double.PositiveInfinity;

    public string[][] Rows() =>
        [["Comparison", "Instances", "Travel", "Objective", "Objective is lower in"], .. All().OfType<string[]>()];

    private IEnumerable<string[]?> All()
    {
        foreach (string set in (string[])["A.1", "A.2"])
        {
            Trial[] rows = study.Rows([set]);
            yield return Compare(set, rows, study.Av(I), study.Kernel(I));
            yield return Compare(set, rows, study.Av(I), study.Osav(I));
            yield return Compare(set, rows, study.Kernel(I), study.Unsorted);
            yield return Compare(set, rows, study.LongHistory, study.Kernel(I));
            yield return Compare(set, rows, study.Kernel(I), GeneticV);
            yield return Compare(set, rows, study.Kernel(I), SearchV);
        }

        foreach (double gamma in (double[])[0, Infinity])
        {
            (string set, Trial[] rows) = ($"B, γ {Trial.NameOf(gamma)}", study.Rows(["B"], gamma));
            foreach (Func<PlanningModel, Method> method in new[] { study.Osav, study.Kernel })
            {
                yield return Compare(set, rows, method(IV), method(III));
                yield return Compare(set, rows, method(IV), GeneticV);
                yield return Compare(set, rows, method(IV), SearchV);
            }
        }

        Trial[] small = study.Rows(["C.1"]);
        Method balanced = study.MinMax(IV) with { Name = "IV av balancing twice" };
        yield return Compare("C.1", small, study.Av(IV), study.Av(III));
        yield return Compare("C.1", small, study.Av(IV), study.Av(II));
        yield return Compare("C.1", small, study.Av(IV), balanced);
        yield return Compare("C.1", small, balanced, SearchV);
        yield return Compare("C.2, C.3", study.Rows(["C.2", "C.3"]), study.Av(IV), balanced);
        yield return Compare("C.2, C.3", study.Rows(["C.2", "C.3"]), balanced, SearchV);
    }

    /// <summary>Plans that leave visits out travel less for it, so their instances are not compared.</summary>
    private string[]? Compare(string set, Trial[] rows, Method one, Method other)
    {
        (Sample One, Sample Other)[] pairs =
        [
            .. rows.Where(row => samples.ContainsKey(one.Of(row)) && samples.ContainsKey(other.Of(row)))
                .Select(row => (One: samples[one.Of(row)], Other: samples[other.Of(row)]))
                .Where(pair => pair.One.Unassigned == 0 && pair.Other.Unassigned == 0),
        ];
        string Change(Func<PlanSummary, double> figure) =>
            $"{100 * pairs.Average(pair => (pair.One.Mean(figure) / pair.Other.Mean(figure)) - 1):+0.0;-0.0;0.0}%";
        int wins =
            pairs.Count(pair => pair.One.Mean(plan => plan.Objective) < pair.Other.Mean(plan => plan.Objective) - 1e-9);
        return pairs.Length == 0 ? null :
        [
            $"{one.Name} against {other.Name}", set, Change(plan => plan.Travel), Change(plan => plan.Objective),
            $"{wins} of {pairs.Length}",
        ];
    }
}
