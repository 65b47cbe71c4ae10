using Hhc.Cli.Terminal;
using Hhc.Planning;
using Hhc.Planning.Ahead;
using static Hhc.Cli.Ahead.AheadParts;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Cli.Ahead;

/// <summary>Advice on staffing, for people.</summary>
internal sealed class StaffDigest(Screen screen, StaffAdvice advice, Prospect? prospect)
{
    private Team Team => advice.Team;

    public void Show()
    {
        string result = Team.Missed == 0 ? "nothing is missed" : $"{Count(Team.Missed, "visit")} still missed";
        screen.Line(
            Team.Hires.Length == 0
                ? $"Hire nobody: {result}"
                : $"Hire {Count(Team.Hires.Length, "operator")}: {result}",
            Screen.Strong);
        Array.ForEach(Team.Hires, hire => screen.Line($"  {hire.Id}: {Describe(hire)}"));
        if (advice.Sampled is { } sampled)
        {
            screen.Line($"Today's patients need {Number(sampled.ForToday)} of them. With {prospect!.Growth * 100:0.#}% "
                + $"growth, {Number(sampled.Served)} of {Number(prospect.Samples)} sampled caseloads are served.");
            if (sampled.Served < (prospect.Confidence * prospect.Samples) - 1e-9)
            {
                screen.Line(
                    $"That is short of a confidence of {prospect.Confidence}: no hire helped the rest.", Screen.Bad);
            }
        }

        screen.ShowLacks("No hire was found to help", [.. Team.Lacks.Select(Shortfall.Of)]);
        ShowSpare();
    }

    private static string Shift(IEnumerable<Weekday> days, Window hours) => $"{string.Join(' ', days)} "
        + (double.IsFinite(hours.To) ? $"{Clock(hours.From)}-{Clock(hours.To)}" : $"from {Clock(hours.From)}");

    private void ShowSpare()
    {
        Load[] loads = Load.Of(Team.Problem, Team.Plan);
        int weeks = loads.DistinctBy(load => load.Week).Count();
        ILookup<string, double> work = Team.Plan.Tours.ToLookup(tour => tour.Operator, tour => tour.Workload ?? 0);
        screen.Line();
        screen.Line("A week of today's patients, by the level of the staff:");
        screen.ShowTable(
            ["Level", "Operators", "Capacity", "Work", "Spare"],
            from level in Team.Problem.Operators.Where(op => !op.IsExternal).GroupBy(op => op.Skill)
            orderby level.Key
            let capacity = loads.Where(load => load.Level == level.Key).Sum(load => load.Capacity) / weeks
            let used = level.Sum(op => work[op.Id].Sum()) / weeks
            select new[] { $"{level.Key}", Number(level.Count()), Hours(capacity), Hours(used),
                Hours(capacity - used) });
        if (advice.Spare.Count > 0)
        {
            screen.Line($"No more is missed without {Count(advice.Spare.Count, "operator")}: "
                + $"{string.Join(", ", advice.Spare.Select(op => op.Id))}. Their patients would change operator.");
        }
    }

    private string Describe(Operator hire)
    {
        Problem problem = Team.Problem;
        IEnumerable<string> shifts = hire.Shifts?.Select(shift => Shift(shift.Days ?? problem.Days, shift.Hours)
                + (shift.EveryWeeks > 1 ? $" every {shift.EveryWeeks} weeks" : ""))
            ?? [Shift(problem.WorkingDays(hire), hire.Hours)];
        Patient? near = problem.Patients.FirstOrDefault(one => problem.Shared(one.Location, one.Id) == hire.Home);
        int weeks = new Rota(problem).Days.DistinctBy(day => day.Week).Count();
        double work = Team.Plan.Tours.Where(tour => tour.Operator == hire.Id).Sum(tour => tour.Workload ?? 0);
        return $"level {hire.Skill}{string.Concat(hire.Qualifications?.Select(name => $", {name}") ?? [])}; "
            + $"{string.Join(" and ", shifts)}; {Hours(problem.WeeklyCapacity(hire) / weeks)} a week, "
            + $"{Hours(work / weeks)} of it used; based {(near is null ? "at the center" : $"near patient {near.Id}")}";
    }
}
