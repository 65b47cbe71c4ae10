namespace Hhc.Planning.Generation;

/// <summary>Gives a synthetic team its rota: split shifts, weekends in turn, weekly hours, rest and leave.</summary>
internal static class Rostering
{
    private const double Rest = 11 * 60;
    private const double ShortDay = 300;

    /// <summary>One in so many of a level is on leave at some time, and never one of its first two.</summary>
    private const int LeaveTurn = 4;

    private static readonly Window Weekend = new(7.5 * 60, 13 * 60);
    private static readonly Window Afternoon = new(14 * 60, 17 * 60);

    public static Operator Roster(Operator op, int index, Problem problem)
    {
        Weekday[] days = [.. problem.WorkingDays(op)];
        List<WorkShift> shifts = [new() { Days = days, Hours = op.Hours, Capacity = op.Capacity }];
        if (op.Capacity < ShortDay && op.Hours.To < Afternoon.From)
        {
            shifts.Add(new WorkShift { Days = [.. days.Where((_, at) => at % 2 == 1)], Hours = Afternoon });
        }
        else if (op.Capacity >= ShortDay && !op.IsExternal && days[^1] < Weekday.Sat
            && problem.Days.Where(day => day >= Weekday.Sat).ToArray() is [_, ..] weekend)
        {
            DateOnly starts = problem.Horizon!.First.Monday().AddDays(-7 * (index % 2));
            shifts.Add(new WorkShift { Days = weekend, Hours = Weekend, EveryWeeks = 2, Starts = starts });
        }

        return op with
        {
            Capacity = double.PositiveInfinity,
            Days = null,
            Shift = null,
            Shifts = shifts.FindAll(shift => shift.Days!.Count > 0),
            WeeklyCapacity = op.IsExternal ? null : (op.Capacity + op.Overtime) * days.Length,
            MinRest = Rest,
        };
    }

    /// <summary>Those of one level take their leave in different weeks, as far as there are weeks.</summary>
    public static IEnumerable<Absence> Leave(IReadOnlyList<Operator> team, Horizon horizon, Random random)
    {
        int weeks = horizon.Length / 7;
        IEnumerable<Operator> away = team.Where(op => !op.IsExternal).GroupBy(op => op.Skill)
            .SelectMany(level => level.Where((_, rank) => rank % LeaveTurn == 2));
        foreach ((int turn, Operator op) in away.Index())
        {
            DateOnly from = horizon.First.AddDays((7 * ((turn + 1) % weeks)) + random.Next(3));
            yield return new Absence { Operator = op.Id, From = from, To = from.AddDays(random.Next(1, 1 + weeks)) };
        }
    }
}
