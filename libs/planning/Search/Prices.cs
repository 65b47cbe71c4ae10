namespace Hhc.Planning.Search;

/// <summary>
/// The objective as the search steers by it, and the scales that it cools over. Costs are weighted so that a tick
/// more of travel costs about 1 whatever the objective, which lets one temperature serve all three.
/// </summary>
internal sealed class Prices
{
    /// <summary>Even pure balance gives travel this share, since ties go to less of it.</summary>
    private const double LeastTravelShare = 0.1;

    /// <summary>
    /// In typical legs: at the start, after the cooling and after the polish, where patients have one visit.
    /// </summary>
    private static readonly double[] SingleVisitTemperatures = [0.55, 0.07, 0.012];

    /// <summary>
    /// The same for each visit of a patient, where patients have several. Their days then tie tours together, and it
    /// takes far more heat to rearrange them.
    /// </summary>
    private static readonly double[] RepeatVisitTemperatures = [3.2, 0.15, 0.022];

    /// <summary>In typical visits, at the same three points.</summary>
    private static readonly double[] Widths = [4, 0.35, 0.04];

    private readonly double[] temperatures;

    /// <summary>The utilization that a typical visit adds to a typical operator.</summary>
    private readonly double visitUtilization;

    /// <param name="week">The week to price.</param>
    /// <param name="objective">What to minimise.</param>
    /// <param name="lenient">
    /// Prices loss barely above a visit's cost, so that a search can leave a patient out for a while.
    /// </param>
    public Prices(Week week, Objective objective, bool lenient = false)
    {
        OperatorTerms[] working = [.. week.Operators.Where(op => op.WeeklyCapacity > 0)];
        PatientTerms[] servable = [.. week.Patients.Where(patient => patient.IsServable)];
        double capacity = Math.Max(1, working.Sum(op => op.WeeklyCapacity));
        double travelShare = week.Gamma * capacity / (1 + (week.Gamma * capacity));
        Travel = objective switch
        {
            Objective.Travel => 1,
            Objective.Balance => LeastTravelShare,
            _ => Math.Max(travelShare, LeastTravelShare),
        };
        Balance = (1 - Travel) * capacity;

        double service = servable.Sum(patient => patient.Service);
        double visit = Math.Max(Ticks.PerMinute, service / Math.Max(1, servable.Sum(patient => patient.Visits)));
        visitUtilization = visit * Math.Max(1, working.Length) / capacity;
        CareUtilization = service / capacity;
        VisitsPerPatient = servable.Average(patient => (double?)patient.Visits) ?? 1;
        double repeating = Math.Min(1, (VisitsPerPatient - 1) / 0.5);
        temperatures =
        [
            .. SingleVisitTemperatures.Zip(RepeatVisitTemperatures, (single, repeat) =>
                single * Math.Pow(repeat * VisitsPerPatient / single, repeating)),
        ];
        Relief = visitUtilization * 3 / Math.Max(1, working.Length);

        double longestVisit = servable.SelectMany(patient => patient.Needs).Max(need => (int?)need.Service) ?? 0;
        double dearestTick = Travel + (Balance * working.Select(op => op.UtilizationPerTick).DefaultIfEmpty().Max());
        double dearestVisit =
            dearestTick * (Ticks.PerMinute + longestVisit + LongestRoundTrip(week, servable, working));
        Loss = (lenient ? 1.2 : 20) * dearestVisit;
    }

    /// <summary>The price of a tick of travel.</summary>
    public double Travel { get; }

    /// <summary>The price of the whole of the highest utilization.</summary>
    public double Balance { get; }

    /// <summary>The price of a unit of loss: above what any one visit can add to the objective.</summary>
    public double Loss { get; }

    /// <summary>A price of overload at which one tick of it costs more than any loss.</summary>
    public double ForbiddenOverload => Loss * 1e9;

    /// <summary>The mean utilization from care alone, below which no full plan's highest can lie.</summary>
    public double CareUtilization { get; }

    /// <summary>The most that one step is taken to lower the soft maximum.</summary>
    public double Relief { get; }

    public double VisitsPerPatient { get; }

    /// <summary>In typical legs. The cooling runs from 0 to 1, and the polish on to 2.</summary>
    public double Temperature(double cooled) => Along(temperatures, cooled);

    /// <summary>The soft maximum's width.</summary>
    public double Width(double cooled) => visitUtilization * Along(Widths, cooled);

    /// <summary>The cost of a lawful draft, when the given share of the search is done.</summary>
    public double CostOf(Draft draft, double done) =>
        (Loss * draft.Score.Loss) + (Travel * draft.Score.Travel)
        + (Balance * SoftMaximum.Of(draft.Caseloads.Select(caseload => caseload.Utilization), Width(done)));

    private static double Along(double[] points, double cooled)
    {
        int stretch = cooled > 1 ? 1 : 0;
        return points[stretch] * Math.Pow(points[stretch + 1] / points[stretch], cooled - stretch);
    }

    /// <summary>The longest way out and back from a few bases spread over the staff.</summary>
    private static double LongestRoundTrip(Week week, PatientTerms[] patients, OperatorTerms[] operators)
    {
        double longest = 0;
        for (int op = 0; op < operators.Length; op += 1 + (operators.Length / 8))
        {
            foreach (PatientTerms patient in patients)
            {
                int there = Ticks.Duration(week.Map.Minutes(operators[op].Site, patient.Site));
                int back = Ticks.Duration(week.Map.Minutes(patient.Site, operators[op].Site));
                longest = Math.Max(longest, (there < Ticks.NoWay ? there : 0) + (back < Ticks.NoWay ? back : 0));
            }
        }

        // Where no leg is direct, a day's length stands in.
        return Math.Max(longest, week.Map.IsMatrix ? 240 * Ticks.PerMinute : 0);
    }
}
