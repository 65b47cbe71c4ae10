using System.Runtime.CompilerServices;

namespace Hhc.Planning.Engine;

/// <summary>
/// The objective as the search steers by it, and the scales that it cools over. Costs are weighted so that a tick
/// more of travel costs about 1 whatever the objective, which lets one temperature serve them all.
/// </summary>
internal sealed class Prices
{
    /// <summary>Even pure balance gives travel this share, since ties go to less of it.</summary>
    private const double LeastTravelShare = 0.1;

    /// <summary>Costs decide ties even where gamma is nothing.</summary>
    private const double LeastFee = 0.01;

    /// <summary>Waiting that costs nothing still decides ties.</summary>
    private const double LeastWaiting = 0.002;

    /// <summary>
    /// In typical legs: at the start, after the cooling and after the polish, where patients have one visit.
    /// </summary>
    private static readonly double[] SingleVisitTemperatures = [Tune.Get("S0", 0.55), Tune.Get("S1", 0.07), Tune.Get("S2", 0.012)];

    /// <summary>
    /// The same for each visit of a patient, where patients have several. Their days then tie tours together, and it
    /// takes far more heat to rearrange them.
    /// </summary>
    private static readonly double[] RepeatVisitTemperatures = [Tune.Get("R0", 3.2), Tune.Get("R1", 0.15), Tune.Get("R2", 0.022)];

    /// <summary>In typical visits, at the same three points.</summary>
    private static readonly double[] Widths = [Tune.Get("W0", 4), Tune.Get("W1", 0.35), Tune.Get("W2", 0.04)];

    private readonly double[] temperatures;
    private readonly Tariff tariff;

    /// <summary>The utilization that a typical visit adds to a typical operator.</summary>
    private readonly double visitUtilization;

    public Prices(Model model, Objective objective)
    {
        tariff = model.Tariff;
        OperatorTerms[] staff = [.. model.Operators.Where(op => op.WeeklyCapacity > 0)];
        PatientTerms[] servable = [.. model.Patients.Where(patient => patient.IsServable)];
        double capacity = tariff.Capacity;
        double travelShare = tariff.Gamma * capacity / (1 + (tariff.Gamma * capacity));
        Travel = objective switch
        {
            Objective.Travel => 1,
            Objective.Balance => LeastTravelShare,
            _ => Math.Max(travelShare, LeastTravelShare),
        };
        double sharing = (1 - Travel) * capacity;
        (Balance, Evenness) = objective == Objective.Fair ? (0.0, sharing * Tariff.Evenness) : (sharing, 0.0);
        Fee = sharing == 0 ? 1 : Math.Max(LeastFee, tariff.Gamma * sharing);
        Lateness = Fee * tariff.Costs.Lateness;
        MaxLateness = Fee * tariff.Costs.MaxLateness;
        Waiting = Math.Max(Fee * tariff.Costs.Waiting, LeastWaiting * Travel);

        (double service, double visits, double longestVisit) = (0, 0, 0);
        foreach (PatientTerms patient in servable)
        {
            (service, visits) = (service + patient.Service, visits + patient.Visits);
            Array.ForEach(patient.Needs, need => longestVisit = Math.Max(longestVisit, need.Service));
        }

        visitUtilization = Math.Max(Ticks.PerMinute, service / Math.Max(1, visits)) * Math.Max(1, staff.Length) / capacity;
        CareUtilization = service / capacity;
        VisitsPerPatient = Math.Max(1, visits / Math.Max(1, servable.Length));
        double repeating = model.Problem.Days.Count == 1 ? 0 : Math.Min(1, (VisitsPerPatient - 1) / 0.5);
        temperatures =
        [
            .. SingleVisitTemperatures.Zip(RepeatVisitTemperatures,
                (single, repeat) => single * Math.Pow(repeat * VisitsPerPatient / single, repeating)),
        ];
        Relief = Balance * visitUtilization * 3 / Math.Max(1, staff.Length);

        double dearestTick = Travel + (Evenness / capacity)
            + (Balance * staff.Select(op => op.UtilizationPerTick).DefaultIfEmpty().Max());
        double dearestVisit = (Fee * tariff.DearestFee)
            + (dearestTick * (Ticks.PerMinute + longestVisit + LongestRoundTrip(model, servable)));
        LenientLoss = 1.2 * dearestVisit;
        StrictLoss = Math.Max(1e10, 20 * dearestVisit);
    }

    /// <summary>The price of a tick of travel.</summary>
    public double Travel { get; }

    /// <summary>The price of the whole of the highest utilization.</summary>
    public double Balance { get; }

    /// <summary>The price of the whole of the root mean square of utilization.</summary>
    public double Evenness { get; }

    /// <summary>The price of a tick's worth of cost.</summary>
    public double Fee { get; }

    public double Lateness { get; }

    public double MaxLateness { get; }

    public double Waiting { get; }

    /// <summary>A price of loss barely above a visit's cost, at which a patient may be left out for a while.</summary>
    public double LenientLoss { get; }

    /// <summary>A price of loss beyond anything that one visit can cost.</summary>
    public double StrictLoss { get; }

    /// <summary>The mean utilization from care alone, below which no full plan's highest can lie.</summary>
    public double CareUtilization { get; }

    /// <summary>The most that one step is taken to lower the cost of balance.</summary>
    public double Relief { get; }

    public double VisitsPerPatient { get; }

    /// <summary>In typical legs. The cooling runs from 0 to 1, and the polish on to 2.</summary>
    public double Temperature(double cooled) => Along(temperatures, cooled);

    /// <summary>The soft maximum's width.</summary>
    public double Width(double cooled) => visitUtilization * Along(Widths, cooled);

    /// <summary>The cost of travel, fees and the clock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double CostOf(in Sums sums) => (Travel * sums.Travel) + (Fee * sums.Fees) + (Lateness * sums.Lateness)
        + (MaxLateness * sums.MaxLateness) + (Waiting * sums.Waiting);

    /// <summary>The cost of sharing the work so unevenly.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double CostOfSpread(long spread) => Evenness * Math.Sqrt(spread / tariff.Capacity);

    /// <summary>The cost of a lawful snapshot, its loss aside, when the given share of the search is done.</summary>
    public double CostOf(Snapshot snapshot, double done) => CostOf(snapshot.Sums) + CostOfSpread(snapshot.Sums.Spread)
        + (Balance * SoftMaximum.Of(snapshot.Utilizations, Width(done)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Along(double[] points, double cooled)
    {
        int stretch = cooled > 1 ? 1 : 0;
        return points[stretch] * Math.Pow(points[stretch + 1] / points[stretch], cooled - stretch);
    }

    /// <summary>The longest way out and back from a few bases spread over the staff.</summary>
    private static double LongestRoundTrip(Model model, PatientTerms[] patients)
    {
        double longest = 0;
        for (int op = 0; op < model.Operators.Length; op += 1 + (model.Operators.Length / 8))
        {
            foreach (PatientTerms patient in patients)
            {
                int there = Ticks.Duration(model.Map.Minutes(model.Operators[op].Site, patient.Site));
                int back = Ticks.Duration(model.Map.Minutes(patient.Site, model.Operators[op].Site));
                longest = Math.Max(longest, (there < Ticks.NoWay ? there : 0) + (back < Ticks.NoWay ? back : 0));
            }
        }

        // Where no leg is direct, a day's length stands in.
        return Math.Max(longest, model.Map.IsMatrix ? 240 * Ticks.PerMinute : 0);
    }
}
