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

    // In typical visits: the most idle time that a step is taken to fill, and its soft maximum's width against that of
    // utilization.
    private const double IdleRelief = 0.2;
    private const double IdleWidthShare = 0.3;

    /// <summary>
    /// How much too high the price of balance starts, and the share of the cooling by which it is true.
    /// </summary>
    private const double Boost = 3;
    private const double BoostUntil = 0.7;

    /// <summary>
    /// In typical legs: at the start, after the cooling and after the polish, where patients have one visit.
    /// </summary>
    private static readonly double[] SingleVisitTemperatures = [0.55, 0.07, 0.012];

    /// <summary>
    /// The same for each visit of a patient, where patients have several. Their days then tie tours together, and it
    /// takes far more heat to rearrange them.
    /// </summary>
    private static readonly double[] RepeatVisitTemperatures = [3.6, 0.15, 0.022];

    /// <summary>In typical visits, at the same three points.</summary>
    private static readonly double[] Widths = [4, 0.35, 0.04];

    private readonly double[] temperatures;

    /// <summary>The utilization that a typical visit adds to a typical operator.</summary>
    private readonly double visitUtilization;
    private readonly double visitTicks;

    public Prices(Model model, Objective objective)
    {
        Tariff tariff = model.Tariff;
        OperatorTerms[] staff = [.. model.Operators.Where(op => op.TotalCapacity > 0)];
        PatientTerms[] servable = [.. model.Patients.Where(patient => patient.IsServable)];
        double capacity = tariff.Capacity;
        double travelShare = tariff.Gamma * capacity / (1 + (tariff.Gamma * capacity));
        double care = servable.Sum(patient => patient.Service);
        CareUtilization = care / capacity;
        if (objective == Objective.Fair)
        {
            // Travel is work too, so a tick of it also adds the strain of a typical shift.
            double typical = Math.Clamp(1.2 * CareUtilization, 0.1, 1);
            Strain = 1 / ((tariff.Gamma * capacity)
                + ((Tariff.Strain(typical + 0.01) - Tariff.Strain(typical)) / 0.01));
            Travel = Fee = Math.Max(LeastFee, tariff.Gamma * capacity * Strain);
        }
        else
        {
            Travel = objective == Objective.Travel ? 1
                : Math.Max(objective == Objective.Balance ? 0 : travelShare, LeastTravelShare);
            Balance = (1 - Travel) * capacity;
            Fee = Balance == 0 ? 1 : Math.Max(LeastFee, tariff.Gamma * Balance);
        }

        Lateness = Fee * tariff.Costs.Lateness;
        MaxLateness = Fee * tariff.Costs.MaxLateness;
        Idle = Fee * tariff.Costs.MaxIdle;
        Waiting = Math.Max(Fee * tariff.Costs.Waiting, LeastWaiting * Travel);

        (double visits, double longestVisit) = (0, 0);
        foreach (PatientTerms patient in servable)
        {
            visits += patient.Visits;
            Array.ForEach(patient.Needs, need => longestVisit = Math.Max(longestVisit, need.Service));
        }

        visitUtilization = Math.Max(Ticks.PerMinute, care / Math.Max(1, visits)) * Math.Max(1, staff.Length) / capacity
            * Math.Max(1, model.Days / 7.0);
        double perPatient = Math.Max(1, visits / Math.Max(1, servable.Length));
        VisitsPerPatient = Math.Max(1, perPatient / Math.Max(1, model.Days / 7.0));
        double repeating = Math.Min(1, (perPatient - 1) / 0.5);
        temperatures =
        [
            .. SingleVisitTemperatures.Zip(RepeatVisitTemperatures,
                (single, repeat) => single * Math.Pow(repeat * perPatient / single, repeating)),
        ];
        visitTicks = Math.Max(Ticks.PerMinute, care / Math.Max(1, visits));
        Relief = (Balance * visitUtilization * 3 / Math.Max(1, staff.Length)) + (Idle * visitTicks * IdleRelief);

        // Where rest has a price, a change of order costs more than its travel, and takes more heat.
        double heat = 1 + ((Waiting - (LeastWaiting * Travel)) / 2) + (Idle / Math.Max(1, staff.Length));
        temperatures = Array.ConvertAll(temperatures, each => each * heat);

        double dearestTick = Travel + (Strain * (Tariff.Strain(1.5) - Tariff.Strain(0.5)))
            + (Balance * staff.Select(op => op.UtilizationPerTick).DefaultIfEmpty().Max());
        double dearestVisit = (Fee * (tariff.DearestFee + (model.HasCourses ? tariff.NewFace + tariff.NewDay : 0)))
            + (dearestTick * (Ticks.PerMinute + longestVisit + LongestRoundTrip(model, servable)));
        LenientLoss = 1.2 * dearestVisit;
        StrictLoss = Math.Max(1e10, 20 * dearestVisit);
    }

    /// <summary>The price of a tick of travel.</summary>
    public double Travel { get; }

    /// <summary>The price of the whole of the highest utilization.</summary>
    public double Balance { get; }

    /// <summary>The price of a tick of <see cref="Sums.Strain"/>.</summary>
    public double Strain { get; }

    /// <summary>The price of a tick's worth of cost.</summary>
    public double Fee { get; }

    public double Lateness { get; }

    public double MaxLateness { get; }

    public double Waiting { get; }

    /// <summary>The price of a tick of the emptiest shift's idle time.</summary>
    public double Idle { get; }

    /// <summary>A price of loss barely above a visit's cost, at which a patient may be left out for a while.</summary>
    public double LenientLoss { get; }

    /// <summary>A price of loss beyond anything that one visit can cost.</summary>
    public double StrictLoss { get; }

    /// <summary>The mean utilization from care alone, below which no full plan's highest can lie.</summary>
    public double CareUtilization { get; }

    /// <summary>The most that one step is taken to lower the cost of balance.</summary>
    public double Relief { get; }

    /// <summary>In a week.</summary>
    public double VisitsPerPatient { get; }

    /// <summary>In typical legs. The cooling runs from 0 to 1, and the polish on to 2.</summary>
    public double Temperature(double cooled) => Along(temperatures, cooled);

    /// <summary>
    /// The price of balance, which starts out too high. A search can empty an operator's week visit by visit, but it
    /// takes many visits at once to pay for the trips of an idle one.
    /// </summary>
    public double BalanceAt(double cooled) => Balance * (1 + (Boost * Travel * Math.Max(0, 1 - (cooled / BoostUntil))));

    /// <summary>The soft maximum's width.</summary>
    public double Width(double cooled) => visitUtilization * Along(Widths, cooled);

    /// <summary>The same for idle time, in ticks.</summary>
    public double IdleWidth(double cooled) => IdleWidthShare * visitTicks * Along(Widths, cooled);

    /// <summary>The cost of travel, fees, strain and the clock.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double CostOf(in Sums sums) => (Travel * sums.Travel) + (Fee * sums.Fees) + (Lateness * sums.Lateness)
        + (MaxLateness * sums.MaxLateness) + (Waiting * sums.Waiting) + (Strain * sums.Strain);

    /// <summary>The cost of a lawful snapshot, its loss aside, when the given share of the search is done.</summary>
    public double CostOf(Snapshot snapshot, double done) => CostOf(snapshot.Sums)
        + (Fee * snapshot.Sums.Skipped) + (Idle * snapshot.Sums.MaxIdle)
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
                int there = Ticks.Duration(model.Operators[op].Map.Minutes(model.Operators[op].Site, patient.Site));
                int back = Ticks.Duration(model.Operators[op].Map.Minutes(patient.Site, model.Operators[op].Site));
                longest = Math.Max(longest, (there < Ticks.NoWay ? there : 0) + (back < Ticks.NoWay ? back : 0));
            }
        }

        // Where no leg is direct, a day's length stands in.
        return Math.Max(longest, model.Map.IsMatrix ? 240 * Ticks.PerMinute : 0);
    }
}
