using Google.OrTools.Sat;
using Hhc.Planning;
using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;
using Hhc.Planning.Thesis;

namespace Hhc.Solvers.Exact;

/// <summary>A visit to one of the model's patients, for one of that patient's needs.</summary>
internal readonly record struct Visit(int Patient, int Need);

/// <summary>
/// Assignment and care plan as one set of variables: one for each patient, operator and pattern, of which at most one
/// holds. It stands for the thesis's u, z and mu and their constraints 2.42 to 2.45.
/// </summary>
internal sealed class CareVariables
{
    private readonly List<(int Patient, Choice Choice, BoolVar Made)> all = [];
    private readonly Dictionary<Visit, List<BoolVar>>[,] visits;

    /// <param name="model">The program to add to.</param>
    /// <param name="week">The week.</param>
    /// <param name="allowed">Each patient's choices.</param>
    public CareVariables(CpModel model, Model week, Choice[][] allowed)
    {
        visits = new Dictionary<Visit, List<BoolVar>>[week.Operators.Length, Model.Week];
        LinearExprBuilder missed = LinearExpr.NewBuilder();
        foreach ((int patient, Choice[] own) in allowed.Index())
        {
            BoolVar[] made = [.. own.Select(_ => model.NewBoolVar(""))];
            model.AddAtMostOne(made);
            int count = week.Problem.Patients[patient].Visits;
            missed.Add(count);
            foreach ((Choice choice, BoolVar variable) in own.Zip(made))
            {
                missed.AddTerm(variable, -count);
                all.Add((patient, choice, variable));
                foreach (int slot in choice.Pattern)
                {
                    Dictionary<Visit, List<BoolVar>> day = On(choice.Operator, Pattern.DayOf(slot));
                    var visit = new Visit(patient, Pattern.NeedOf(slot));
                    (day.GetValueOrDefault(visit) ?? (day[visit] = [])).Add(variable);
                }
            }
        }

        Missed = missed;
    }

    /// <summary>The visits of the patients left out.</summary>
    public LinearExpr Missed { get; }

    /// <summary>Every choice that the rules allow. Where days do not matter, one pattern stands for all.</summary>
    public static Choice[][] Allowed(Model week, bool withDays)
    {
        var choices = new Choices(week);
        return
        [
            .. week.Patients.Select((terms, patient) => choices.Operators(patient).Where(_ => terms.IsServable)
                .SelectMany(op => choices.Patterns(patient, op).Take(withDays ? int.MaxValue : 1)
                    .Select(pattern => new Choice(op, pattern)))
                .ToArray()),
        ];
    }

    /// <summary>The visits that an operator's day may hold, each with the choices that would put it there.</summary>
    public Dictionary<Visit, List<BoolVar>> On(int op, int day) => visits[op, day] ??= [];

    public void Hint(CpModel model, Choice[] chosen, bool withDays)
    {
        foreach ((int patient, Choice choice, BoolVar made) in all)
        {
            model.AddHint(made, withDays ? chosen[patient] == choice : chosen[patient].Operator == choice.Operator);
        }
    }

    /// <summary>The visits of a day in a solution, in no order.</summary>
    public Visit[] Read(CpSolverResponse solution, int op, int day) =>
        [.. On(op, day).Where(visit => visit.Value.Exists(made => solution.Solution[made.Index] == 1))
            .Select(v => v.Key)];
}
