using System.Runtime.CompilerServices;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Search;

/// <summary>
/// A region's tours as the search changes them. Every patient is either in all the tours of one pattern of one
/// operator, or in none. Whatever a step changes is saved first, so a step is undone and never copied.
/// </summary>
internal sealed partial class Schedule
{
    private readonly int[] operatorOf;
    private readonly Pattern[] patternOf;
    private readonly double[] utilizations;
    private readonly bool[] patientSaved;
    private readonly bool[] operatorSaved;
    private readonly bool[] operatorStale;
    private readonly Scratch<WorkingTour> savedTours;
    private readonly Scratch<(int Patient, int Operator, Pattern Pattern)> savedPatients;
    private readonly Scratch<(int Operator, double Utilization, double Term)> savedOperators;
    private Sums sums;
    private Sums savedSums;

    public Schedule(Region region, Draft draft, Prices prices)
    {
        Region = region;
        Prices = prices;
        int operators = region.Operators.Length;
        int patients = region.Patients.Length;
        HashSet<int> inside = [.. region.Operators.Select(op => op.Index)];
        IEnumerable<Caseload> outside = draft.Caseloads.Where((_, op) => !inside.Contains(op));
        Balance = new SoftMaximum([.. outside.Select(caseload => caseload.Utilization)], operators);
        Tours = new WorkingTour[operators * Week.Days];
        operatorOf = new int[patients];
        patternOf = new Pattern[patients];
        patientSaved = new bool[patients];
        utilizations = new double[operators];
        operatorSaved = new bool[operators];
        operatorStale = new bool[operators];
        savedTours = new(Tours.Length);
        savedPatients = new(patients);
        savedOperators = new(operators);
        Array.Fill(operatorOf, PatientTerms.Nobody);
        for (int index = 0; index < Tours.Length; index++)
        {
            (int op, int day) = Math.DivRem(index, Week.Days);
            WorkingTour tour = Tours[index] = new WorkingTour(region, op, day);
            tour.OverloadPrice = prices.ForbiddenOverload;
            foreach (Visit visit in draft.Caseloads[region.Operators[op].Index].Tours[day])
            {
                int patient = region.NodeOf(visit.Patient);
                tour.Insert(tour.Count, patient, visit.Need);
                operatorOf[patient] = op;
                patternOf[patient] = patternOf[patient].With(visit.Need, day);
            }
        }

        sums.Loss = Enumerable.Range(0, patients).Sum(LossOf);
        Reprice(prices.Width(1));
    }

    public Region Region { get; }

    public Prices Prices { get; }

    public SoftMaximum Balance { get; }

    /// <summary>Seven for each operator, worked or not.</summary>
    public WorkingTour[] Tours { get; }

    public long Loss => sums.Loss;

    public double Travel => sums.Travel;

    public long Overload => sums.Overload;

    /// <summary>The operators whom the step under way has changed.</summary>
    public ReadOnlySpan<(int Operator, double Utilization, double Term)> ChangedOperators => savedOperators.Items;

    /// <summary>
    /// The cost without balance. Taking a waiting patient in lowers it by no more than the loss saved.
    /// </summary>
    public double PlainCost => TourCost + (Prices.Loss * sums.Loss);

    /// <summary>The cost of travel and overload alone.</summary>
    public double TourCost => (Prices.Travel * sums.Travel) + sums.OverloadCost;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public WorkingTour TourOf(int op, int day) => Tours[(op * Week.Days) + day];

    public int OperatorOf(int patient) => operatorOf[patient];

    public Pattern PatternOf(int patient) => patternOf[patient];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsAssigned(int patient) => operatorOf[patient] != PatientTerms.Nobody;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public long LossOf(int patient)
    {
        PatientTerms terms = Region.Patients[patient];
        return IsAssigned(patient)
            ? terms.Commitment.LossOfOperator(Region.Operators[operatorOf[patient]].Index)
                + terms.Commitment.LossOfDays(patternOf[patient].DayBits)
            : terms.LossIfMissed;
    }

    /// <summary>Also brings the operator's term of the soft maximum up to date.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double UtilizationOf(int op)
    {
        if (operatorStale[op])
        {
            Measure(op);
        }

        return utilizations[op];
    }

    /// <summary>What the search minimises, in ticks of travel.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Cost() => ObjectiveCost() + (Prices.Loss * sums.Loss);

    /// <summary>The cost without the loss.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double ObjectiveCost()
    {
        if (Prices.Balance == 0)
        {
            return TourCost;
        }

        foreach ((int op, _, _) in savedOperators.Items)
        {
            UtilizationOf(op);
        }

        return TourCost + (Prices.Balance * Balance.Value());
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Score Score()
    {
        double highest = 0;
        for (int op = 0; op < utilizations.Length; op++)
        {
            highest = double.MaxNative(highest, UtilizationOf(op));
        }

        return Region.Week.ScoreOf(sums.Loss, highest, sums.Travel);
    }

    /// <summary>Between steps: takes up new overload prices and a new width, and sheds rounding errors.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Reprice(double width, double leastLevel = 0)
    {
        sums = new Sums { Loss = sums.Loss };
        foreach (WorkingTour tour in Tours)
        {
            Count(tour, 1);
        }

        for (int op = 0; op < utilizations.Length; op++)
        {
            utilizations[op] = WorkloadOf(op) * Region.Operators[op].UtilizationPerTick;
        }

        Balance.Reset(utilizations, width, leastLevel);
        savedSums = sums;
    }

    /// <summary>Between steps, and while no day is overloaded: gives every day one price of overload.</summary>
    public void PriceOverload(double price) => Array.ForEach(Tours, tour => tour.OverloadPrice = price);

    /// <summary>Whether the tours that the step under way has changed can all be driven.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool IsDrivable()
    {
        foreach (WorkingTour tour in savedTours.Items)
        {
            if (!tour.IsDrivable)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Where an assigned patient is, so as to be put back there.</summary>
    public Placement PlacementOf(int patient)
    {
        var placement = new Placement { Operator = operatorOf[patient], Pattern = patternOf[patient] };
        foreach (int slot in placement.Pattern)
        {
            placement.Positions[Pattern.DayOf(slot)] =
                TourOf(placement.Operator, Pattern.DayOf(slot)).PositionOf(patient);
        }

        return placement;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Count(WorkingTour tour, int sign)
    {
        sums.Travel += sign * tour.Totals.Travel;
        if (tour.Totals.Room < 0)
        {
            sums.Overload -= sign * tour.Totals.Room;

            // Setting it to zero outright sheds the rounding error of a forbidding price.
            double change = sign * tour.Totals.Room * tour.OverloadPrice;
            sums.OverloadCost = sums.Overload == 0 ? 0 : sums.OverloadCost - change;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Measure(int op)
    {
        operatorStale[op] = false;
        utilizations[op] = WorkloadOf(op) * Region.Operators[op].UtilizationPerTick;
        if (Prices.Balance > 0)
        {
            Balance[op] = Balance.TermOf(utilizations[op]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double WorkloadOf(int op)
    {
        double workload = 0;
        foreach (WorkingTour tour in Tours.AsSpan(op * Week.Days, Week.Days))
        {
            workload += tour.Totals.Travel + tour.Totals.Service;
        }

        return workload;
    }

    private struct Sums
    {
        public long Loss;
        public long Overload;
        public double Travel;
        public double OverloadCost;
    }
}
