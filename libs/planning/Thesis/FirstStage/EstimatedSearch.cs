using Hhc.Planning.Engine;
using Hhc.Planning.Estimation;

namespace Hhc.Planning.Thesis;

/// <summary>
/// Anneals an <see cref="EstimatedWeek"/> by moving one patient or exchanging two. Capacity is priced rather than
/// enforced: an estimate is too rough to turn a patient away on, and the routes have the last word.
/// </summary>
internal sealed class EstimatedSearch
{
    // In minutes of travel.
    private const double OvertimePrice = 10;
    private const double Hottest = 8;
    private const double Coldest = 0.05;

    /// <summary>The norm of the utilizations that stands for their maximum, which alone would be flat.</summary>
    private const double Sharpness = 24;
    private const int FirstTries = 12;
    private const int StepsBetweenLooks = 256;

    private readonly EstimatedWeek plan;
    private readonly Choices choices;
    private readonly Rng rng;
    private readonly EstimatedLoad[] loads;
    private readonly double travelPrice;
    private readonly double balancePrice;
    private readonly double overtimePrice;
    private double minutes;
    private double powers;

    public EstimatedSearch(Model week, EstimatedWeek plan, Choices choices, Rng rng)
    {
        (this.plan, this.choices, this.rng) = (plan, choices, rng);
        Problem problem = week.Problem;
        loads = new EstimatedLoad[problem.Operators.Count];
        overtimePrice = problem.Policy.Capacity == CapacityPolicy.Hard ? OvertimePrice : 0;

        // Scaled so that the dearer of a minute's travel and a minute's imbalance costs about 1.
        double capacity = problem.Operators.Sum(problem.WeeklyCapacity);
        double weight = problem.Gamma() * capacity;
        (travelPrice, balancePrice) = problem.Policy.Objective switch
        {
            Objective.Travel => (1, 0),
            Objective.Balance => (0.01, capacity),
            _ => (weight / Math.Max(1, weight), capacity / Math.Max(1, weight)),
        };
    }

    /// <summary>Places the free patients, who must each have an allowed operator. Returns the steps made.</summary>
    public long Run(int[] free, Budget budget, Action<double, EstimatedLoad[]> report, CancellationToken cancel)
    {
        Recount();
        Array.ForEach(free, PlaceGreedily);
        long steps = 0;
        while (free.Length > 0 && !cancel.IsCancellationRequested && Done(budget, steps) is < 1 and double done)
        {
            Recount();
            report(done, loads);
            double temperature = Hottest * Math.Pow(Coldest / Hottest, done);
            for (long last = Math.Min(budget.Steps, steps + StepsBetweenLooks); steps < last; steps++)
            {
                Step(free, -temperature * Math.Log(1 - rng.Unit()));
            }
        }

        return steps;
    }

    private static double Done(Budget budget, long steps) => Math.Max(
        (double)steps / budget.Steps, TimeProvider.System.GetElapsedTime(budget.Began) / budget.Time ?? 0);

    private void PlaceGreedily(int patient)
    {
        int[] operators = choices.Operators(patient);
        for (int i = 0; i < FirstTries; i++)
        {
            int before = plan[patient].Operator;
            int op = operators[rng.Below(operators.Length)];
            plan.Choose(patient, choices.Draw(patient, op, rng));
            Decide(i == 0 ? op : before, op, i == 0 ? double.PositiveInfinity : 0);
        }
    }

    private void Step(int[] free, double allowance)
    {
        (int patient, int other) = (free[rng.Below(free.Length)], free[rng.Below(free.Length)]);
        (int from, int to) = (plan[patient].Operator, plan[other].Operator);
        if (patient != other && rng.Chance(0.5) && choices.Allows(patient, to) && choices.Allows(other, from))
        {
            plan.Choose(other, choices.Draw(other, from, rng));
        }
        else
        {
            int[] operators = choices.Operators(patient);
            to = rng.Chance(0.3) ? from : operators[rng.Below(operators.Length)];
        }

        plan.Choose(patient, choices.Draw(patient, to, rng));
        Decide(from, to, allowance);
    }

    /// <summary>Keeps the pending change to two operators, or to one named twice, unless it costs too much.</summary>
    private void Decide(int first, int second, double allowance)
    {
        (double oldMinutes, double oldPowers, double oldCost) = (minutes, powers, Cost());
        (EstimatedLoad oldFirst, EstimatedLoad oldSecond) = (loads[first], loads[second]);
        Reload(first);
        Reload(second);
        if (Cost() - oldCost > allowance)
        {
            plan.Undo();
            (minutes, powers, loads[first], loads[second]) = (oldMinutes, oldPowers, oldFirst, oldSecond);
        }

        plan.Commit();
    }

    private double Cost() => minutes + (balancePrice * Math.Pow(Math.Max(0, powers), 1 / Sharpness));

    private void Reload(int op)
    {
        (EstimatedLoad before, EstimatedLoad now) = (loads[op], plan.LoadOf(op));
        minutes += (travelPrice * (now.Travel - before.Travel)) + (overtimePrice * (now.Overtime - before.Overtime));
        powers += Math.Pow(now.Utilization, Sharpness) - Math.Pow(before.Utilization, Sharpness);
        loads[op] = now;
    }

    /// <summary>Sums of high powers lose digits as terms come and go, so now and then they start afresh.</summary>
    private void Recount()
    {
        (minutes, powers) = (0, 0);
        Array.Clear(loads);
        for (int op = 0; op < loads.Length; op++)
        {
            Reload(op);
        }
    }
}
