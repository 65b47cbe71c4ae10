using System.Runtime.InteropServices;
using Hhc.Planning.Engine;
using Hhc.Planning.Estimation;
using Hhc.Planning.Estimation.Geography;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Thesis;

/// <summary>An operator's week in estimated minutes.</summary>
internal readonly record struct EstimatedLoad(double Travel, double Overtime, double Utilization);

/// <summary>
/// An assignment and care plan with no routes: each day is a set of visits, and an estimator gives its travel.
/// A day is estimated again only when its load is next asked for, and not at all after <see cref="Undo"/>.
/// </summary>
internal sealed class EstimatedWeek
{
    private readonly Problem problem;
    private readonly ITravelEstimator estimator;
    private readonly Choice[] choices;
    private readonly List<int>[] caseloads;
    private readonly double[] weeklyCapacities;

    /// <summary>By operator and day; the travel is not a number while the day waits to be estimated.</summary>
    private readonly (double Travel, double Service)[] days;
    private readonly List<(int Patient, Choice Before)> undoChoices = [];
    private readonly List<(int Day, (double, double) Before)> undoDays = [];
    private readonly List<Call> calls = [];
    private readonly List<Call> everyone = [];

    public EstimatedWeek(ITravelEstimator estimator)
    {
        (this.estimator, problem) = (estimator, estimator.Atlas.Problem);
        choices = [.. problem.Patients.Select(_ => Choice.None)];
        caseloads = [.. problem.Operators.Select(_ => new List<int>())];
        weeklyCapacities = [.. problem.Operators.Select(problem.WeeklyCapacity)];
        days = new (double, double)[caseloads.Length * Model.Week];
    }

    /// <summary>Whether only weekly totals count, as in model II. The days chosen then mean nothing.</summary>
    public bool IsWeekly { get; init; }

    public Choice this[int patient] => choices[patient];

    public void Choose(int patient, Choice choice)
    {
        undoChoices.Add((patient, choices[patient]));
        Unsettle(choices[patient]);
        Unsettle(choice);
        Move(patient, choice);
    }

    /// <summary>Makes the choices so far final.</summary>
    public void Commit()
    {
        undoChoices.Clear();
        undoDays.Clear();
    }

    /// <summary>Takes back every choice since the last <see cref="Commit"/>.</summary>
    public void Undo()
    {
        for (int i = undoChoices.Count - 1; i >= 0; i--)
        {
            Move(undoChoices[i].Patient, undoChoices[i].Before);
        }

        for (int i = undoDays.Count - 1; i >= 0; i--)
        {
            days[undoDays[i].Day] = undoDays[i].Before;
        }

        Commit();
    }

    public EstimatedLoad LoadOf(int op)
    {
        (double travel, double service, double overtime) = (0, 0, 0);
        for (int day = 0; day < Model.Week; day++)
        {
            ref (double Travel, double Service) load = ref days[(op * Model.Week) + day];
            load = double.IsNaN(load.Travel) ? Estimate(op, day) : load;
            (travel, service) = (travel + load.Travel, service + load.Service);
            overtime += Math.Max(0, load.Travel + load.Service - problem.Operators[op].Capacity);
        }

        double capacity = weeklyCapacities[op];
        overtime = IsWeekly ? Math.Max(0, travel + service - capacity) : overtime;
        return new EstimatedLoad(travel, overtime, capacity > 0 ? (travel + service) / capacity : 0);
    }

    /// <summary>The days as tours whose stops are in no useful order, and have no times.</summary>
    public List<Tour> Tours() =>
    [
        .. from op in Enumerable.Range(0, caseloads.Length)
           from day in problem.Days
           let stops = caseloads[op].Where(patient => NeedOn(patient, (int)day) >= 0)
               .Select(patient => new Stop(problem.Patients[patient].Id, NeedOn(patient, (int)day), 0)).ToArray()
           where stops.Length > 0
           select new Tour { Operator = problem.Operators[op].Id, Day = day, Stops = stops },
    ];

    /// <summary>-1 where the patient has no visit on that day.</summary>
    private int NeedOn(int patient, int day)
    {
        ulong slot = choices[patient].Pattern.Slots & Pattern.SlotsOn(1 << day);
        return slot == 0 ? -1 : Pattern.NeedOf((int)ulong.TrailingZeroCount(slot));
    }

    private (double Travel, double Service) Estimate(int op, int day)
    {
        if (IsWeekly)
        {
            // The whole week is booked on its first day.
            return day == 0 ? NotionalDays.Estimate(estimator, op, caseloads[op]) : (0, 0);
        }

        calls.Clear();
        everyone.Clear();
        double service = 0;
        foreach (int patient in caseloads[op])
        {
            everyone.Add(estimator.Atlas.Patients[patient]);
            if (NeedOn(patient, day) is >= 0 and int index)
            {
                Need need = problem.Patients[patient].Needs[index];
                calls.Add(everyone[^1] with { Level = need.Skill });
                service += need.Minutes;
            }
        }

        double travel = estimator.Minutes(
            problem.Operators[op].Id,
            (Weekday)day,
            CollectionsMarshal.AsSpan(calls),
            CollectionsMarshal.AsSpan(everyone));
        return (travel, service);
    }

    private void Unsettle(Choice choice)
    {
        int changed = IsWeekly || estimator.UsesCaseload ? Pattern.AllDays : choice.Pattern.DayBits;
        for (int left = choice.IsMade ? changed : 0; left != 0; left &= left - 1)
        {
            int day = (choice.Operator * Model.Week) + int.TrailingZeroCount(left);
            undoDays.Add((day, days[day]));
            days[day].Travel = double.NaN;
        }
    }

    /// <summary>Caseloads stay sorted, so that one set of patients always gets one estimate.</summary>
    private void Move(int patient, Choice choice)
    {
        if (choices[patient].IsMade)
        {
            caseloads[choices[patient].Operator].Remove(patient);
        }

        choices[patient] = choice;
        if (choice.IsMade)
        {
            caseloads[choice.Operator].Insert(~caseloads[choice.Operator].BinarySearch(patient), patient);
        }
    }
}
