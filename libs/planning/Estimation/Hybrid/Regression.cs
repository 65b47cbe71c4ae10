using System.Runtime.Intrinsics;
using Lanes = System.Runtime.Intrinsics.Vector256<double>;

namespace Hhc.Planning.Estimation.Hybrid;

/// <summary>
/// Fits the coefficients by Gauss-Newton steps, and with them the noise and each term's spread (MacKay's evidence
/// updates). The first lane holds the real tours. The other three hold tours simulated from the present spreads:
/// how much of those the fit recovers is the number of coefficients that the data really determines.
/// </summary>
internal sealed class Regression
{
    /// <summary>Residuals beyond this many deviations pull less the further out they lie.</summary>
    private const double Tolerance = 2;
    private const double PriorNoise = 0.12;
    private const double LeastNoise = 0.01;
    private const double TailDegrees = 3;

    private readonly double[] termVariances;
    private readonly double[] residuals;
    private readonly double[] recency;
    private readonly Lanes[] targets;
    private readonly Lanes[] weights;
    private readonly double usualDoubt;
    private Lanes[] solution = [];
    private double[] tails = [];
    private double determined;

    /// <param name="design">The tours.</param>
    /// <param name="features">The terms and bandwidths.</param>
    /// <param name="earlier">A fit to start from, of other tours or other terms.</param>
    public Regression(Design design, Features features, Regression? earlier = null)
    {
        int count = design.Tours.Count;
        (Design, Features, System) = (design, features, new RidgeSystem(design, features));
        (residuals, recency, targets, weights) =
            (new double[count], new double[count], new Lanes[count], new Lanes[count]);
        termVariances = [.. earlier?.termVariances ?? Effects.None.TermVariances];
        usualDoubt = Statistics.Median(design.Tours.Select(seen => seen.Doubt));
        determined = earlier?.determined ?? 0;
        Forget(earlier?.HalfLife ?? CrossValidation.LongestHalfLife);
        Inherit(earlier?.System.Keys ?? [], earlier?.solution ?? [], earlier?.tails ?? []);
        if (earlier is null)
        {
            // Two imagined tours that went as the map says keep a lone mistyped one from setting the pace.
            IEnumerable<double> ratios = design.Tours.Select(
                seen => Math.Log((seen.Minutes + Design.Cushion) / (seen.Map + Design.Cushion)));
            solution[Array.IndexOf(System.Keys, new Key(Term.Pace))] =
                Vector256.Create(Statistics.Median([.. ratios, 0, 0]), 0, 0, 0);
        }

        Measure();
    }

    public Design Design { get; }

    public Features Features { get; }

    public RidgeSystem System { get; }

    /// <summary>The age, in days, at which a tour counts half.</summary>
    public double HalfLife { get; private set; }

    /// <summary>The standard deviation of a tour's logarithm around the model.</summary>
    public double Noise { get; private set; }

    /// <summary>Each tour's real minutes over the fitted ones, as a logarithm.</summary>
    public IReadOnlyList<double> Residuals => residuals;

    /// <summary>By how much the residuals understate the noise, because the fit has followed some of it.</summary>
    public double Optimism => Math.Sqrt(1 / (1 - Math.Min(0.8, determined / (recency.Sum() + 1))));

    public void Forget(double halfLife)
    {
        HalfLife = halfLife;
        for (int t = 0; t < recency.Length; t++)
        {
            recency[t] = Math.Max(1e-6, Math.Pow(0.5, Design.Tours[t].Age / halfLife));
        }
    }

    public void Improve(int rounds, int steps, CancellationToken cancellation)
    {
        for (int round = 0; round < rounds; round++)
        {
            cancellation.ThrowIfCancellationRequested();
            double[] variances = [.. System.Keys.Select((key, k) => termVariances[(int)key.Term] * tails[k])];
            var truth = new Lanes[variances.Length];
            for (int k = 0; k < truth.Length; k++)
            {
                (Term term, int a, int b) = System.Keys[k];
                Lanes signs = Signs(((long)term << 56) ^ ((long)a << 28) ^ b);
                truth[k] = (signs * Math.Sqrt(variances[k])).WithElement(0, solution[k][0]);
            }

            Lanes[] values = System.SlotValues(truth);
            for (int t = 0; t < targets.Length; t++)
            {
                double weight = Trust(t) * recency[t];
                weights[t] = Vector256.Create(weight);
                targets[t] = Design.Gather(t, values) + (Signs(~t) / Math.Sqrt(weight)).WithElement(0, residuals[t]);
            }

            System.Solve(targets, weights, variances, solution, steps);
            LearnSpreads(variances);
            Measure();
        }
    }

    /// <summary>
    /// The inverse variance of a tour: low for an outlier, and for one whose legs had to be guessed.
    /// </summary>
    public double Trust(int tour)
    {
        double variance = Noise * Noise * Design.Tours[tour].Doubt / usualDoubt;
        return 1 / Math.Max(variance, residuals[tour] * residuals[tour] / (Tolerance * Tolerance));
    }

    /// <summary>What the linear problem at the present fit must reproduce, for each tour.</summary>
    public Lanes[] Targets()
    {
        Lanes[] values = System.SlotValues(solution);
        return [.. residuals.Select((residual, t) => Vector256.Create(residual + Design.Gather(t, values)[0]))];
    }

    /// <summary>
    /// Each tour's residual in four trial fits, one in each lane. They start from nothing, since this fit has seen the
    /// tours that the weights hold out.
    /// </summary>
    public Lanes[] Misses(RidgeSystem system, Lanes[] wanted, Lanes[] trialWeights, int steps)
    {
        var trial = new Lanes[system.Keys.Length];
        system.Solve(wanted, trialWeights, [.. system.Keys.Select(key => VarianceOf(key.Term))], trial, steps);
        Lanes[] values = system.SlotValues(trial);
        return [.. wanted.Select((target, t) => target - Design.Gather(t, values))];
    }

    public double VarianceOf(Term term) => termVariances[(int)term];

    /// <summary>The coefficients that describe today: the steps back in time are left out.</summary>
    public Effects Today()
    {
        Lanes[] information = System.Information(weights);
        Dictionary<Key, Belief> beliefs = [];
        foreach ((int k, Key key) in System.Keys.Index())
        {
            if (key.Term is not (Term.PaceDrift or Term.OperatorDrift or Term.MinutesDrift))
            {
                // Rounded as a snapshot stores them, so that a model and its snapshot agree to the last digit.
                double variance = 1 / (information[k][0] + (1 / (VarianceOf(key.Term) * tails[k])));
                beliefs[key] = new Belief((float)solution[k][0], (float)variance);
            }
        }

        return new Effects(Features, beliefs, [.. termVariances]);
    }

    /// <summary>Plus or minus one in each lane, the same on every run.</summary>
    private static Lanes Signs(long seed)
    {
        ulong bits = (ulong)seed * 0x9E3779B97F4A7C15;
        bits = (bits ^ (bits >> 32)) * 0xD6E8FEB86659FD93;
        bits = (bits ^ (bits >> 32)) * 0xD6E8FEB86659FD93;
        return Vector256.Create(0, (bits >> 63 << 1) - 1.0, ((bits >> 61) & 2) - 1.0, ((bits >> 60) & 2) - 1.0);
    }

    private void Inherit(Key[] keys, Lanes[] values, double[] scales)
    {
        Dictionary<Key, int> before = keys.Index().ToDictionary(key => key.Item, key => key.Index);
        solution = [.. System.Keys.Select(key => before.TryGetValue(key, out int k) ? values[k] : Lanes.Zero)];
        tails = [.. System.Keys.Select(key => before.TryGetValue(key, out int k) ? scales[k] : 1)];
    }

    private void Measure()
    {
        Design.Linearize(System.SlotValues(solution), residuals);
        double[] recent = [.. residuals.Where((_, t) => recency[t] > 0.25).Select(Math.Abs)];
        double seen = Statistics.Median(recent) * Statistics.DeviationPerMad * Optimism;
        double variance = ((recent.Length * seen * seen) + (3 * PriorNoise * PriorNoise)) / (recent.Length + 3);
        Noise = Math.Max(LeastNoise, Math.Sqrt(variance));
    }

    private void LearnSpreads(double[] variances)
    {
        (double[] squares, double[] counts) = (new double[Terms.Count], new double[Terms.Count]);
        Lanes[] information = System.Information(weights);
        foreach ((int k, Key key) in System.Keys.Index())
        {
            Lanes squared = solution[k] * solution[k];
            squares[(int)key.Term] += squared[0] / tails[k];
            counts[(int)key.Term] += (squared[1] + squared[2] + squared[3]) / (3 * variances[k]);
            if (key.Term.HasLongTails())
            {
                double unknown = 1 / (information[k][0] + (1 / variances[k]));
                tails[k] = (TailDegrees + ((squared[0] + unknown) / VarianceOf(key.Term))) / (TailDegrees + 1);
            }
        }

        determined = counts.Sum();
        foreach (Term term in Enum.GetValues<Term>().Where(term => !term.IsSingle()))
        {
            // The prior spread counts as one more coefficient, so it rules only where the tours say nothing.
            termVariances[(int)term] =
                (squares[(int)term] + Math.Pow(term.PriorDeviation(), 2)) / (counts[(int)term] + 1);
        }
    }
}
