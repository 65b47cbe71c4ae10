using Hhc.Planning.Engine;
using Hhc.Planning.Thesis;

namespace Hhc.Planning.Patterns;

/// <summary>
/// Cappanera and Scutellà's flow-based policy. The network has a node for each day and level, 0 being no visit, and
/// each patient is sent along one path, within each day's room at each level. An arc costs the same however many use
/// it, so patients share paths, and the paths used are the patterns. Paths are chosen greedily, and then each is
/// closed in turn where its patients can do with fewer arcs: the result is small, not proven smallest.
/// </summary>
internal sealed class FlowPatterns
{
    /// <summary>A day takes this much more than its even share of the care, which leaves the rest for travel.</summary>
    private const double Tolerance = 1.15;

    private readonly Model week;
    private readonly int[] levels;
    private readonly Path[][] paths;
    private readonly Path?[] taken;
    private readonly double[,] room;
    private readonly Dictionary<(int Day, int From, int To), int> arcs = [];
    private readonly Dictionary<string, int> rows = [];

    private FlowPatterns(Problem problem)
    {
        week = new Model(problem, null);
        levels = [.. week.Patients.Select(patient => patient.Skill).Distinct()];
        var choices = new Choices(week);
        paths = [.. week.Patients.Select((_, patient) => PathsOf(patient, choices))];
        taken = new Path?[paths.Length];
        room = new double[levels.Length, Model.Week];
        foreach ((int index, int level) in levels.Index())
        {
            Operator[] staff = [.. problem.Operators.Where(op => Counts(op.Skill, level))];
            double care = week.Patients.Where(each => Counts(each.Skill, level)).Sum(each => each.Service);
            double capacity = Math.Max(1, staff.Sum(problem.WeeklyCapacity));

            // Scarce levels may bunch as far as the team as a whole is busy.
            double all =
                week.Patients.Sum(each => each.Service) / Math.Max(1, problem.Operators.Sum(problem.WeeklyCapacity));
            double share = Math.Min(Ticks.PerMinute, Tolerance * Math.Max(all, care / capacity));
            foreach (Operator op in staff)
            {
                foreach (Weekday day in problem.WorkingDays(op))
                {
                    room[index, (int)day] += share * op.Capacity;
                }
            }
        }
    }

    /// <summary>Rows of one level for each of the problem's days. The problem must be valid.</summary>
    public static IReadOnlyList<int[]> Find(Problem problem)
    {
        var flow = new FlowPatterns(problem);
        int[] hardestFirst =
        [
            .. Enumerable.Range(0, flow.paths.Length).Where(patient => flow.paths[patient].Length > 0)
                .OrderByDescending(each => (flow.week.Patients[each].Skill, flow.week.Patients[each].Visits)),
        ];
        Array.ForEach(hardestFirst, patient => flow.Send(patient, flow.Cheapest(patient, null)));
        foreach (string row in flow.rows.OrderBy(used => used.Value).Select(used => used.Key).ToList())
        {
            flow.TryClose(row, [.. hardestFirst.Where(patient => flow.taken[patient]!.Key == row)]);
        }

        return [.. flow.taken.OfType<Path>().DistinctBy(path => path.Key).Select(path => path.Row)];
    }

    private static void Count<T>(Dictionary<T, int> uses, T key, int change)
        where T : notnull
    {
        if ((uses[key] = uses.GetValueOrDefault(key) + change) == 0)
        {
            uses.Remove(key);
        }
    }

    private bool Counts(int skill, int level) =>
        week.Problem.Policy.Skills == SkillPolicy.Independent ? skill == level : skill >= level;

    private Path[] PathsOf(int patient, Choices choices)
    {
        Problem problem = week.Problem;
        return
        [
            .. choices.Operators(patient).DistinctBy(op => week.Operators[op].DayBits)
                .SelectMany(op => choices.Patterns(patient, op)).Distinct()
                .Select(pattern => new Path(pattern, pattern.Row(problem.Patients[patient].Needs, problem.Days))),
        ];
    }

    private void TryClose(string row, int[] patients)
    {
        Path[] old = [.. patients.Select(patient => taken[patient]!)];
        (double overflow, int used, int weeks) = (Overflow(), arcs.Count, rows.Count);
        Array.ForEach(patients, patient => Send(patient, null));
        Array.ForEach(patients, patient => Send(patient, Cheapest(patient, row)));
        if (Overflow() > overflow + 1 || (arcs.Count, rows.Count).CompareTo((used, weeks)) >= 0)
        {
            foreach ((int patient, Path path) in patients.Zip(old))
            {
                Send(patient, path);
            }
        }
    }

    private double Overflow() => room.Cast<double>().Sum(left => Math.Max(0, -left));

    private Path Cheapest(int patient, string? closed) => paths[patient].MinBy(path =>
    {
        double least = Uses(patient, path).Min(use => room[use.Level, use.Day] - use.Ticks);
        int opened = path.Arcs.Count(arc => !arcs.ContainsKey(arc));
        return (path.Key == closed, Math.Max(0, -least), opened, !rows.ContainsKey(path.Key), -least);
    })!;

    private void Send(int patient, Path? path)
    {
        Book(patient, taken[patient], -1);
        Book(patient, taken[patient] = path, 1);
    }

    private void Book(int patient, Path? path, int change)
    {
        if (path is null)
        {
            return;
        }

        Count(rows, path.Key, change);
        foreach ((int, int, int) arc in path.Arcs)
        {
            Count(arcs, arc, change);
        }

        foreach ((int level, int day, int ticks) in Uses(patient, path))
        {
            room[level, day] -= change * ticks;
        }
    }

    /// <summary>
    /// One operator makes all of a patient's visits, so each takes room at the patient's highest level.
    /// </summary>
    private IEnumerable<(int Level, int Day, int Ticks)> Uses(int patient, Path path)
    {
        PatientTerms terms = week.Patients[patient];
        foreach (int slot in path.Pattern)
        {
            for (int level = 0; level < levels.Length; level++)
            {
                if (Counts(terms.Skill, levels[level]))
                {
                    yield return (level, Pattern.DayOf(slot), terms.Needs[Pattern.NeedOf(slot)].Service);
                }
            }
        }
    }

    private sealed record Path(Pattern Pattern, int[] Row)
    {
        public string Key { get; } = string.Join(' ', Row);

        public IEnumerable<(int Day, int From, int To)> Arcs =>
            Row.Select((level, day) => (day, day == 0 ? 0 : Row[day - 1], level));
    }
}
