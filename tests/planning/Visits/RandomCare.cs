using Hhc.Planning.Tests.Planning;

namespace Hhc.Planning.Tests.Visits;

/// <summary>Seeded problems that add the rules of real home care to <see cref="RandomWeeks"/>.</summary>
internal static class RandomCare
{
    private static readonly string[] Qualifications = ["wounds", "insulin"];

    public static Problem Make(int seed, int patients, int operators, int mostDays = 7)
    {
        Problem plain = RandomWeeks.Make(seed, patients, operators, mostDays);
        var random = new Random(-seed);
        return plain with
        {
            Operators = [.. plain.Operators.Select(op => WithRules(random, op))],
            Patients = [.. plain.Patients.Select(patient => WithRules(random, patient, plain))],
            Policy = plain.Policy with
            {
                Continuity = (Continuity)random.Next(3),
                MaxOperators = random.Next(4) == 0 ? random.Next(1, 4) : null,
                Windows = random.Next(3) == 0 ? WindowPolicy.Soft : WindowPolicy.Hard,
                Costs = new Costs
                {
                    Lateness = random.Next(3),
                    MaxLateness = random.Next(3),
                    Overtime = random.Next(4),
                    Levels = [0.01, 0.1 * random.Next(4)],
                },
            },
        };
    }

    /// <summary>Serves in part, shares fairly and charges for waiting, each on some seeds.</summary>
    public static Problem WithPolicies(this Problem problem, int seed)
    {
        var random = new Random(seed + 5000);
        return problem with
        {
            Policy = problem.Policy with
            {
                Serve = (ServePolicy)(seed % 3),
                Objective = random.Next(2) == 0 ? Objective.Fair : problem.Policy.Objective,
                Costs = problem.Policy.Costs with { Waiting = 0.25 * random.Next(3) },
            },
        };
    }

    /// <summary>Some staff work nights or at any hour, and some patients need them until the next morning.</summary>
    public static Problem WithNights(this Problem problem, int seed)
    {
        const int Later = 14 * 60;
        var random = new Random(seed + 7000);
        return problem with
        {
            Operators = [.. problem.Operators.Select(op => random.Next(3) switch
            {
                0 => op with { Shift = new Window(360, 2100), Capacity = op.Capacity + 500 },
                1 => op with
                {
                    Shift = new Window(1320, 1800 + random.Next(200)),
                    Break = op.Break is { } rest ? rest with { Window = Moved(rest.Window) } : null,
                },
                _ => op,
            })],
            Patients = [.. problem.Patients.Select(patient => random.Next(3) > 0 ? patient : patient with
            {
                Needs = [.. patient.Needs.Select((need, index) => index > 0 ? need : need with
                {
                    Window = Moved(need.Window ?? new Window(480, 700)),
                    Minutes = random.Next(2) == 0 ? need.Minutes : random.Next(200, 600),
                })],
            })],
        };

        static Window Moved(Window hours) => new(hours.From + Later, hours.To + Later);
    }

    private static Operator WithRules(Random random, Operator op)
    {
        int rests = random.Next(520, 760);
        return op with
        {
            Qualifications = [.. Qualifications.Where(_ => random.Next(4) > 0)],
            Break = random.Next(2) == 0 ? null : new Break
            {
                Minutes = random.Next(10, 60),
                Window = new Window(rests, rests + random.Next(90)),
                After = random.Next(2) * random.Next(200),
            },
            Overtime = random.Next(3) == 0 ? random.Next(90) : 0,
            VisitCost = random.Next(6) == 0 ? random.Next(60) : null,
        };
    }

    private static Patient WithRules(Random random, Patient patient, Problem problem)
    {
        List<Need> needs = [.. patient.Needs.Select(need => need with
        {
            Qualifications = random.Next(6) == 0 ? [Qualifications[random.Next(2)]] : null,
            MaxLateness = need.Window is not null && random.Next(5) == 0 ? random.Next(40) : null,
        })];
        bool twice = random.Next(4) == 0;
        needs.AddRange(twice && needs.Count == 1 ? [needs[0] with { Window = null }] : []);
        for (int links = 0; links < 2 && random.Next(3) == 0; links++)
        {
            needs.Add(Linked(random, needs));
        }

        string[] someone = [problem.Operators[random.Next(problem.Operators.Count)].Id];
        int feeling = random.Next(5);
        return patient with
        {
            Needs = needs,
            VisitsPerDay = twice ? 2 : 1,
            Prefers = feeling == 0 ? someone : null,
            Refuses = feeling == 1 && patient.Operator is null ? someone : null,
            Continuity = random.Next(6) == 0 ? (Continuity)random.Next(3) : null,
        };
    }

    private static Need Linked(Random random, List<Need> needs)
    {
        int first = random.Next(needs.Count);
        var need = new Need { Visits = needs[first].Visits, Minutes = random.Next(100, 400) / 10.0 };
        int least = random.Next(90);
        return random.Next(5) switch
        {
            < 2 => need with { With = first },
            2 => need with { After = first, Window = new Window(random.Next(500, 700), 800) },
            _ => need with { After = first, Gap = new Window(least, least + random.Next(60)) },
        };
    }
}
