namespace Hhc.Planning.Generation;

/// <summary>
/// Gives a synthetic team its qualifications, breaks, overtime and outside help, and its patients their wishes.
/// </summary>
internal static class WorkingTerms
{
    private const int PatientsForEachExternal = 150;
    private const int PatientsForEachEveningNurse = 100;

    private static readonly Break Lunch = new() { Minutes = 30, Window = new(11.5 * 60, 13.5 * 60), After = 300 };

    /// <summary>Evening and agency nurses join the team or, where it may not grow, replace its last members.</summary>
    public static Problem Agree(Problem week, bool mayGrow, Random random)
    {
        List<Operator> extra = [.. EveningNurses(week), .. AgencyNurses(week)];
        extra = mayGrow ? extra : [.. extra.Take(week.Operators.Count / 2)];
        List<Operator> staff = [.. week.Operators.SkipLast(mayGrow ? 0 : extra.Count).Select(Equip)];
        int size = staff.Count + extra.Count;
        List<Operator> team =
            [.. staff.Concat(extra).Select((op, index) => op with { Id = WeekGenerator.Id('o', index + 1, size) })];
        return week with
        {
            Operators = team,
            Patients = [.. week.Patients.Select((one, index) => Wish(one, index, team[..staff.Count], random))],
            Policy = new Policy { MaxOperators = 3, Costs = new Costs { Levels = [0, 0.05, 0.1] } },
        };
    }

    private static Operator Equip(Operator op, int index) => op with
    {
        Qualifications = (op.Skill, index % 4) switch
        {
            (1, 3) => null,
            (1, _) => [ComplexCare.Hoist],
            (_, 2) => [ComplexCare.Insulin],
            (_, 3) => [ComplexCare.Wounds, ComplexCare.Hoist],
            _ => [ComplexCare.Insulin, ComplexCare.Wounds, ComplexCare.Hoist],
        },
        Break = op.Capacity > Lunch.After ? Lunch : null,
        Overtime = index % 2 == 0 ? 30 : 0,
    };

    /// <summary>In a week of more than five days, a second nurse takes the weekend.</summary>
    private static IEnumerable<Operator> EveningNurses(Problem week)
    {
        Weekday[][] rotas = [.. week.Days.Chunk(CareMix.MostVisits)];
        int teams = 1 + (week.Patients.Count / PatientsForEachEveningNurse);
        return Enumerable.Range(0, teams * rotas.Length).Select(rank => new Operator
        {
            Id = "",
            Name = $"Evening nurse {rank + 1}",
            Skill = 2,
            Capacity = 240,
            Days = rotas.Length == 1 ? null : rotas[rank % rotas.Length],
            Shift = new Window(15 * 60, 19.5 * 60),
            Qualifications = [ComplexCare.Insulin, ComplexCare.Wounds],
        });
    }

    private static IEnumerable<Operator> AgencyNurses(Problem week) =>
        Enumerable.Range(1, 1 + (week.Patients.Count / PatientsForEachExternal)).Select(rank => new Operator
        {
            Id = "",
            Name = $"Agency nurse {rank}",
            Skill = 2,
            Capacity = 420,
            Shift = new Window(7 * 60, 19.5 * 60),
            Qualifications = [ComplexCare.Insulin, ComplexCare.Wounds, ComplexCare.Hoist],
            VisitCost = 40,
        });

    private static Patient Wish(Patient patient, int index, List<Operator> staff, Random random)
    {
        List<Operator> able = staff.FindAll(op => op.Skill >= patient.HighestSkill
            && patient.Needs[0].Qualifications?.Except(op.Qualifications ?? []).Any() != true);
        if (able.Count == 0)
        {
            return patient;
        }

        string one = able[random.Next(able.Count)].Id;
        return (index % 30, patient.Needs) switch
        {
            (0 or 10 or 20, _) => patient with { Prefers = [one] },
            (4, _) => patient with { Refuses = [able.Count > 2 ? one : staff[^1].Id] },
            (6, [var first, { With: not null } second]) when index < 30 =>
                patient with { Needs = [first with { Operator = able[0].Id }, second] },
            (_, [{ Link: null }, { Link: null }]) when patient.Continuity is null && index % 2 == 0 =>
                patient with { Continuity = Continuity.Need },
            _ => patient,
        };
    }
}
