using Google.OrTools.Sat;
using Hhc.Planning;
using Hhc.Planning.Engine;
using Hhc.Planning.Thesis;

namespace Hhc.Solvers.Exact;

/// <summary>
/// The thesis's integer programs, in ticks. With circuits it is model V, or for one operator the second stage (2.66 to
/// 2.78). With a fixed travel time for each visit it is the first stage, by day (2.41 to 2.50) or week (2.51 to 2.55).
/// </summary>
internal sealed class WeekProgram
{
    /// <summary>The larger of the trade-off's two weights, as a whole number.</summary>
    private const double Precision = 1e6;

    private readonly Model week;
    private readonly CareVariables care;
    private readonly Dictionary<(int Operator, int Day), DayCircuit> circuits = [];
    private readonly bool withDays;
    private readonly double longestWeek;

    /// <param name="week">The week.</param>
    /// <param name="allowed">Each patient's choices.</param>
    /// <param name="estimates">Ticks of travel for a visit to each patient; null for real tours.</param>
    /// <param name="withDays">Whether capacity binds each day, or only the week.</param>
    /// <param name="isOver">Asked between days; a program cut short is not <see cref="IsWhole"/>.</param>
    public WeekProgram(Model week, Choice[][] allowed, int[]? estimates, bool withDays, Func<bool> isOver)
    {
        (this.week, this.withDays) = (week, withDays);
        care = new CareVariables(Model, week, allowed);
        longestWeek = Math.Max(1, week.Operators.Select(op => op.TotalCapacity).DefaultIfEmpty().Max());
        LinearExprBuilder travel = LinearExpr.NewBuilder();
        List<(OperatorTerms Operator, LinearExpr Load, long Most)> loads = [];
        foreach (OperatorTerms op in week.Operators.Where(op => op.TotalCapacity > 0))
        {
            LinearExprBuilder load = LinearExpr.NewBuilder();
            long most = 0;
            foreach (int day in Enumerable.Range(0, Planning.Engine.Model.Week)
                .Where(day => care.On(op.Index, day).Count > 0))
            {
                IsWhole = IsWhole && !isOver();
                most += !IsWhole ? 0 : estimates is null
                    ? AddTour(op, day, travel, load)
                    : AddSum(op, day, estimates, travel, load);
            }

            loads.Add((op, load, most));
            if (!withDays && op.LongestDay < most)
            {
                Model.Add(load <= op.LongestDay * int.PopCount(op.DayBits));
            }
        }

        Travel = travel;
        (Objective, ObjectiveUnit) = week.Problem.Policy.Objective switch
        {
            Planning.Objective.Travel => (Travel, Ticks.ToMinutes(1)),
            Planning.Objective.Balance => (Highest(loads), 1 / longestWeek),
            _ => Tradeoff(Highest(loads)),
        };
    }

    public CpModel Model { get; } = new();

    public bool IsWhole { get; } = true;

    public LinearExpr Missed => care.Missed;

    public LinearExpr Travel { get; }

    public LinearExpr Objective { get; }

    /// <summary>What 1 of <see cref="Objective"/> is in the policy's objective.</summary>
    public double ObjectiveUnit { get; }

    /// <summary>
    /// The most that rounding adds to a week's objective: a tick on each leg, each visit and the maximum.
    /// </summary>
    public double Rounding
    {
        get
        {
            double ticks = 3.0 * week.Patients.Sum(patient => patient.Visits);
            double shortest =
                week.Operators.Select(op => op.TotalCapacity).Where(each => each > 0).DefaultIfEmpty(1).Min();
            return week.Problem.Policy.Objective == Planning.Objective.Travel
                ? Ticks.ToMinutes(ticks)
                : week.ScoreOf(0, (ticks + 1) / shortest, ticks).Objective;
        }
    }

    /// <summary>How many legs the circuits would have to choose from.</summary>
    public static double Legs(Choice[][] allowed) => allowed
        .SelectMany(
            own => own.SelectMany(choice => choice.Pattern.Days, (choice, day) => (choice.Operator, day)).Distinct())
        .CountBy(day => day).Sum(day => day.Value * (day.Value + 1.0));

    public void Hint(IReadOnlyList<Tour> tours)
    {
        care.Hint(Model, Choice.In(week, tours), withDays);
        foreach (((int op, int day), DayCircuit circuit) in circuits)
        {
            IEnumerable<Stop> stops = tours
                .Where(tour => (int)tour.Day == day && week.OperatorIndex[tour.Operator] == op)
                .SelectMany(tour => tour.Stops);
            circuit.Hint(Model, [.. stops.Select(stop => new Visit(week.PatientIndex[stop.Patient], stop.Need))]);
        }
    }

    public Snapshot Read(CpSolverResponse solution) => new(week,
    [
        .. week.Shifts.Select(shift => new FrozenTour(
        [
            .. (circuits.GetValueOrDefault((shift.Operator.Index, shift.Day))?.Read(solution)
                    ?? care.Read(solution, shift.Operator.Index, shift.Day))
                .Select(visit => week.Patients[visit.Patient].Needs[visit.Need].Number),
        ])),
    ]);

    private long AddTour(OperatorTerms op, int day, LinearExprBuilder travel, LinearExprBuilder load)
    {
        DayCircuit circuit = circuits[(op.Index, day)] = new DayCircuit(Model, week, op, care.On(op.Index, day));
        travel.Add(circuit.Travel);
        load.Add(circuit.Travel).Add(circuit.Service);
        return circuit.Most;
    }

    private long AddSum(OperatorTerms op, int day, int[] estimates, LinearExprBuilder travel, LinearExprBuilder load)
    {
        LinearExprBuilder today = LinearExpr.NewBuilder();
        long most = 0;
        foreach ((Visit visit, List<BoolVar> choices) in care.On(op.Index, day))
        {
            int ticks = estimates[visit.Patient] + week.Patients[visit.Patient].Needs[visit.Need].Service;
            most += ticks;
            today.AddTerm(LinearExpr.Sum(choices), ticks);
            travel.AddTerm(LinearExpr.Sum(choices), estimates[visit.Patient]);
        }

        if (withDays && op.LongestDay < most)
        {
            Model.Add(today <= op.LongestDay);
        }

        load.Add(today);
        return most;
    }

    /// <summary>The highest utilization (h), as ticks of the longest week.</summary>
    private IntVar Highest(List<(OperatorTerms Operator, LinearExpr Load, long Most)> loads)
    {
        double most =
            loads.Select(each => each.Most * longestWeek * each.Operator.UtilizationPerTick).DefaultIfEmpty().Max();
        IntVar highest = Model.NewIntVar(0, (long)Math.Min(1e15, most * 1.01) + 1, "h");
        foreach ((OperatorTerms op, LinearExpr load, _) in loads)
        {
            (long own, long longest) = ((long)Math.Ceiling(op.TotalCapacity), (long)longestWeek);
            long common = (long)System.Numerics.BigInteger.GreatestCommonDivisor(own, longest);
            Model.Add(LinearExpr.Term(load, longest / common) <= LinearExpr.Term(highest, own / common));
        }

        return highest;
    }

    /// <summary>Both weights round down, so that a bound on the sum is a bound on the trade-off.</summary>
    private (LinearExpr, double) Tradeoff(IntVar highest)
    {
        double unit = Math.Max(1 / longestWeek, week.Tariff.Gamma) / Precision;
        LinearExpr sum = LinearExpr.NewBuilder()
            .AddTerm(highest, (long)(1 / longestWeek / unit)).AddTerm(Travel, (long)(week.Tariff.Gamma / unit));
        return (sum, unit);
    }
}
