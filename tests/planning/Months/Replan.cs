using Hhc.Planning.Validation;

namespace Hhc.Planning.Tests.Months;

/// <summary>One visit that a dated plan makes.</summary>
internal sealed record Made(string Id, string Patient, string Need, string Operator, DateOnly Date, double Start)
{
    public DateTime Begins => Date.ToDateTime(TimeOnly.MinValue).AddMinutes(Start);

    public static Dictionary<string, Made> In(Problem problem, Plan plan) => (
        from tour in plan.Tours
        from stop in tour.Stops
        join patient in problem.Patients on stop.Patient equals patient.Id
        select new Made(
            stop.Visit!, patient.Id, patient.Needs[stop.Need].Id!, tour.Operator, tour.Date!.Value, stop.Start))
        .ToDictionary(visit => visit.Id);
}

/// <summary>A problem and its plan, and the same some time later, after a few things have happened.</summary>
internal sealed class Replan
{
    private static readonly PlanOptions Quick = new() { Iterations = 150, Threads = 1 };

    private readonly Random random;

    private Replan(Problem before, Plan kept, DateTime now, int seed, int edits)
    {
        (Before, Kept, Now, After, random) = (before, kept, now, before, new Random(seed));
        for (int edit = 0; edit < edits; edit++)
        {
            After = Edit(After) is var edited && ProblemValidator.Validate(edited).Count == 0 ? edited : After;
        }

        Plan = Planner.Solve(After, Quick with { Keep = kept, Now = now, Seed = seed });
        (Was, Is) = (Made.In(before, kept), Made.In(After, Plan));
    }

    public Problem Before { get; }

    public Plan Kept { get; }

    public DateTime Now { get; }

    public Problem After { get; }

    public Plan Plan { get; }

    public Dictionary<string, Made> Was { get; }

    public Dictionary<string, Made> Is { get; }

    /// <summary>The ids of the patients and the operators whom an edit concerned.</summary>
    public HashSet<string> Touched { get; } = [];

    private DateOnly Today => DateOnly.FromDateTime(Now);

    /// <summary>A plan, and three replans in a row, each around the last.</summary>
    public static IEnumerable<Replan> Chain(int seed, int edits)
    {
        Problem problem = RandomMonths.Dated(seed, 3 + (seed % 14), 1 + (seed % 6));
        Plan plan = Planner.Solve(problem, Quick);
        var random = new Random(seed);
        DateTime now = problem.Horizon!.First.ToDateTime(TimeOnly.MinValue).AddHours(-12);
        for (int step = 0; step < 3; step++)
        {
            now = now.Date.AddDays(random.Next(1, 6)).AddMinutes(random.Next(400, 900));
            var replan = new Replan(problem, plan, now, (10 * seed) + step, edits);
            yield return replan;
            (problem, plan) = (replan.After, replan.Plan);
        }
    }

    private Problem Edit(Problem problem)
    {
        Patient patient = problem.Patients[random.Next(problem.Patients.Count)];
        Operator op = problem.Operators[random.Next(problem.Operators.Count)];
        Absence away = RandomMonths.Away(random, Today.AddDays(random.Next(3)));
        DateOnly first = Today.Monday() > problem.Horizon!.First ? Today.Monday() : problem.Horizon.First;
        return random.Next(10) switch
        {
            0 or 1 => With(problem, away with { Operator = op.Id }),
            2 => With(problem, away with { Patient = patient.Id }),
            3 => With(problem, patient with { Ends = Today.AddDays(random.Next(4)) }),
            4 => With(problem, patient with
            {
                Id = $"new-{random.Next()}",
                Location = patient.Location.OwnedBy(patient.Id),
                Starts = random.Next(2) == 0 ? Today : null,
                Priority = 1,
            }),
            5 => With(problem, patient with { Needs = [.. patient.Needs.Reverse()] }),
            6 => With(problem, patient with { Needs = [.. patient.Needs.Select(Reordered)] }),
            7 => With(problem, op with { Ends = Today.AddDays(random.Next(-1, 3)) }),
            _ => problem with
            {
                Horizon = new Horizon { Starts = first, Ends = Today.Monday().AddDays(20) },
            },
        };
    }

    /// <summary>The order is written anew, with more visits or fewer, and longer ones.</summary>
    private static Need Reordered(Need need) =>
        need with { Visits = 1 + (need.Visits % 3), Minutes = need.Minutes + 10 };

    private Problem With(Problem problem, Absence absence)
    {
        Touched.Add(absence.Operator ?? absence.Patient!);
        return problem with { Absences = [.. problem.Absences!, absence] };
    }

    private Problem With(Problem problem, Patient patient)
    {
        Touched.Add(patient.Id);
        return problem with { Patients = [.. problem.Patients.Where(other => other.Id != patient.Id), patient] };
    }

    private Problem With(Problem problem, Operator op)
    {
        Touched.Add(op.Id);
        return problem with { Operators = [.. problem.Operators.Select(other => other.Id == op.Id ? op : other)] };
    }
}
