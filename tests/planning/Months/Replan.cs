using Hhc.Planning.Assignment;
using Hhc.Planning.Estimation;
using Hhc.Planning.Tests.Planning;
using Hhc.Planning.Validation;
using Hhc.Planning.Visits;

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

    private Replan(Problem before, Plan kept, DateTime now, int seed, int edits, bool byHand, bool learns)
    {
        (Before, Kept, Now, After, random) = (before, kept, now, before, new Random(seed));
        for (int act = 0; act < 4 && byHand; act++)
        {
            Kept = ByHand(Kept);
            Handmade.Add(Kept);
        }

        for (int edit = 0; edit < edits; edit++)
        {
            After = Edit(After) is var edited && ProblemValidator.Validate(edited).Count == 0 ? edited : After;
        }

        PlanOptions options =
            Quick with { Keep = learns ? DatedStage.KeptIn(After, Kept) : Kept, Now = now, Seed = seed };
        Plan = new Safeguard(After, learns ? RandomWeeks.Correction(seed, After) : null, options, default)
            .Around(options.Keep!.Tours, eased => Planner.Solve(After, options, eased, default));
        (Was, Is) = (Made.In(before, Kept), Made.In(After, Plan));
    }

    public Problem Before { get; }

    public Plan Kept { get; }

    public DateTime Now { get; }

    public Problem After { get; }

    public Plan Plan { get; }

    public Dictionary<string, Made> Was { get; }

    public Dictionary<string, Made> Is { get; }

    /// <summary>The plan after each move, cancellation or release by a person. The last is the one kept.</summary>
    public List<Plan> Handmade { get; } = [];

    /// <summary>The ids of the patients and the operators whom an edit concerned.</summary>
    public HashSet<string> Touched { get; } = [];

    private DateOnly Today => DateOnly.FromDateTime(Now);

    /// <summary>A plan, and three replans in a row, each around the last.</summary>
    public static IEnumerable<Replan> Chain(int seed, int edits, bool byHand = false, bool learns = false)
    {
        Problem problem = RandomMonths.Dated(seed, 3 + (seed % 14), 1 + (seed % 6));
        Plan plan = Planner.Solve(problem, Quick);
        var random = new Random(seed);
        DateTime now = problem.Horizon!.First.ToDateTime(TimeOnly.MinValue).AddHours(-12);
        for (int step = 0; step < 3; step++)
        {
            now = now.Date.AddDays(random.Next(1, 6)).AddMinutes(random.Next(400, 900));
            var replan = new Replan(problem, plan, now, (10 * seed) + step, edits, byHand, learns);
            yield return replan;
            (problem, plan) = (replan.After, replan.Plan);
        }
    }

    private Plan ByHand(Plan plan)
    {
        Made[] ahead = [.. Made.In(Before, plan).Values.Where(visit => visit.Begins > Now)];
        if (ahead.Length == 0)
        {
            return plan;
        }

        var desk = new VisitDesk(Before, plan, Now, null);
        Made visit = ahead[random.Next(ahead.Length)];
        string? held = plan.Tours.SelectMany(tour => tour.Stops).Where(stop => stop.Locked).Select(stop => stop.Visit)
            .Concat(plan.Cancelled.Select(one => one.Visit)).LastOrDefault();
        var move = new VisitMove(
            visit.Date.AddDays(random.Next(2) * random.Next(-3, 8)),
            random.Next(2) == 0 ? null : Before.Operators[random.Next(Before.Operators.Count)].Id,
            random.Next(2) == 0 ? null : random.Next(400, 1000),
            Force: random.Next(3) > 0);
        try
        {
            return random.Next(6) switch
            {
                0 => desk.Cancel(visit.Id),
                1 => desk.Release(held ?? visit.Id),
                _ => desk.Move(visit.Id, move).Plan ?? plan,
            };
        }
        catch (InvalidProblemException)
        {
            // Such as a date that has passed: the desk has refused it, and nothing has changed.
            return plan;
        }
    }

    private Problem Edit(Problem problem)
    {
        Patient patient = problem.Patients[random.Next(problem.Patients.Count)];
        Operator op = problem.Operators[random.Next(problem.Operators.Count)];
        Absence away = RandomMonths.Away(random, Today.AddDays(random.Next(3)));
        DateOnly first = Today.Monday() > problem.Horizon!.First ? Today.Monday() : problem.Horizon.First;
        return random.Next(15) switch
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
            8 => With(problem, op with { Shifts = op.Shifts?.Reverse().Skip(random.Next(2)).ToList(), MinRest = 700 }),
            9 => With(problem, patient with { Needs = [.. patient.Needs.Select(need => Retimed(need, problem))] }),
            10 => Without(problem, random.Next(2) == 0 ? op.Id : patient.Id),
            11 => With(problem, patient with { Needs = [.. patient.Needs.SkipLast(1)] }),
            _ => problem with
            {
                Horizon = new Horizon { Starts = first, Ends = Today.Monday().AddDays(20) },
            },
        };
    }

    /// <summary>The order is written anew, with more visits or fewer, and longer ones.</summary>
    private static Need Reordered(Need need) =>
        need with { Visits = 1 + (need.Visits % 3), Minutes = need.Minutes + 10 };

    private Need Retimed(Need need, Problem problem) => need with
    {
        Windows = null,
        Window = new Window(600, random.Next(600, 900)),
        Days = [.. problem.Days.Where(_ => random.Next(3) > 0)],
    };

    private Problem Without(Problem problem, string id)
    {
        Touched.Add(id);
        return problem.Patients.Count == 1 || problem.Operators.Count == 1 ? problem : problem with
        {
            Operators = [.. problem.Operators.Where(op => op.Id != id)],
            Patients = [.. problem.Patients.Where(patient => patient.Id != id)],
            Absences = [.. problem.Absences!.Where(away => (away.Operator ?? away.Patient) != id)],
        };
    }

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
