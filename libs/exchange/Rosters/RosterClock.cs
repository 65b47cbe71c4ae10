using Hhc.Planning.Checking;
using Hhc.Planning.Travel;

namespace Hhc.Exchange.Rosters;

/// <summary>
/// Turns a roster's lines, whose times are rounded or missing, into tours with exact starts. Lines go in the order of
/// their times or, where one of a tour has none, of their rows.
/// </summary>
internal sealed class RosterClock(Problem problem, TravelCorrection? correction)
{
    private readonly Dictionary<string, Patient> patients = problem.Patients.ToDictionary(patient => patient.Id);
    private readonly Dictionary<string, Operator> operators = problem.Operators.ToDictionary(op => op.Id);
    private readonly LegTimes legs = new(problem.Travel);
    private readonly List<Moment> moments = [];
    private readonly Rota rota = new(problem with { Horizon = null });
    private readonly ILookup<(string?, string?), Absence> absences =
        (problem.Absences ?? []).ToLookup(absence => (absence.Operator, absence.Patient));

    /// <summary>The last visit of each operator's tours so far, and when they are back, from its start.</summary>
    private readonly Dictionary<string, (PlanDay Day, Moment Last, double Back)> returns = [];

    /// <summary>Every line has an operator and a day, and every visit a need.</summary>
    public List<Tour> Time(List<Line> lines)
    {
        List<Entry[]> days =
        [
            .. lines.Select(line => line with { Shift = ShiftOf(line) })
                .GroupBy(line => (line.Operator, line.When, line.Shift)).Select(day => Enter([.. day])),
        ];
        days.OrderBy(day => (day[0].Line.Date, day[0].Line.Day, day[0].Line.Start)).ToList().ForEach(Chain);
        Entry[] visits = [.. days.SelectMany(day => day).Where(entry => entry.Need is not null)];
        foreach (IEnumerable<Entry> shared in visits.GroupBy(entry => (entry.Line.Patient, entry.Line.When)))
        {
            Link([.. shared.DistinctBy(entry => entry.Line.Need).OrderBy(entry => entry.Line.Need)]);
        }

        foreach (IEnumerable<Entry> alike in visits.GroupBy(entry => (entry.Line.Patient, entry.Line.Need)))
        {
            KeepSteady([.. alike]);
        }

        Moment.Settle(moments);
        return days.ConvertAll(day => new Tour
        {
            Operator = day[0].Line.Operator!,
            Day = day[0].Line.Day!.Value,
            Date = day[0].Line.Date,
            Shift = day[0].Line.Shift!.Value,
            Stops =
            [
                .. day.Where(entry => entry.Line.Patient is not null)
                    .Select(entry => new Stop(entry.Line.Patient!, entry.Line.Need!.Value, entry.At.Start)
                    {
                        Visit = entry.Line.Visit,
                        Locked = entry.Line.Status == RosterStatus.Locked,
                    }),
            ],
            Break = Array.Find(day, entry => entry.Line.Patient is null)?.At.Start,
        });
    }

    private static double Midnight(PlanDay day) => (day.Date?.DayNumber ?? (int)day.Day) * Limits.DayMinutes;

    /// <summary>
    /// Of the shifts that are worked on the day, the one that holds the time or comes nearest to it. The row's own
    /// only settles a tie, since whoever moves a visit rarely corrects that cell.
    /// </summary>
    private int ShiftOf(Line line) =>
        operators.TryGetValue(line.Operator!, out Operator? op) && rota.ShiftsOf(op, line.When) is [_, ..] worked
            ? worked.MinBy(shift => (
                Math.Max(0, Math.Max(shift.Hours.From - line.Start ?? 0, line.Start - shift.Hours.To ?? 0)),
                shift.Index != line.Shift)).Index
            : line.Shift ?? 0;

    /// <summary>When someone is back from an absence that ends by a line's time; 0 for none.</summary>
    private double BackBy(Line line, string? op, string? patient) => line.Date is not { } date ? 0
        : absences[(op, patient)].Select(absence => (op is null ? absence.ByTheClock(date) : absence.On(date))?.To)
            .Where(back => back <= line.Start + Moment.MostLater).Max() ?? 0;

    /// <summary>Reading some of a need's times as early as they can be must not spread them further.</summary>
    private void KeepSteady(Entry[] visits)
    {
        if (problem.Policy.SteadyOf(visits[0].Need!) is var steady && double.IsFinite(steady))
        {
            var latest = new Moment(null, 0);
            moments.Add(latest);
            foreach (Entry visit in visits)
            {
                latest.Follow(visit.At, 0);
                visit.At.Follow(latest, -steady);
            }
        }
    }

    private Entry[] Enter(List<Line> lines)
    {
        bool allTimed = lines.TrueForAll(line => line.Start is not null);
        Window? rest = operators.GetValueOrDefault(lines[0].Operator!)?.Break?.Window;
        return [.. lines.OrderBy(line => allTimed ? line.Start : 0).Select(line =>
        {
            Need? need = patients.GetValueOrDefault(line.Patient ?? "")?.Needs.ElementAtOrDefault(line.Need!.Value);
            Window? window = line.Patient is null ? rest
                : need?.AllWindows is [var first, ..] all ? all.LastOrDefault(one => one.From <= line.Start + 1, first)
                : null;
            double grace = need is null ? 0 : problem.Policy.LatenessAllowed(need);
            moments.Add(new Moment(line.Start, window?.To + grace ?? double.PositiveInfinity));
            moments[^1].NotBefore(Math.Max(window?.From ?? 0, BackBy(line, null, line.Patient)));
            return new Entry(line, need, moments[^1]);
        })];
    }

    /// <summary>Each visit follows the one before it by that one's length, the leg, and any break between.</summary>
    private void Chain(Entry[] day)
    {
        if (!operators.TryGetValue(day[0].Line.Operator!, out Operator? op))
        {
            return;
        }

        double pace = correction?.Operators.GetValueOrDefault(op.Id)?.PaceByDay[(int)day[0].Line.Day!.Value] ?? 1;
        double opens = Rota.ShiftOf(op, day[0].Line.Shift!.Value)?.Hours.From ?? 0;
        (Location here, Moment last, double busy) = (problem.BaseOf(op), new Moment(null, 0), opens);
        List<Step> steps = [];
        Moment? resting = null;
        foreach ((Line line, Need? need, Moment at) in day)
        {
            if (line.Patient is null)
            {
                at.Follow(last, busy);
                resting = at;
            }
            else if (need is not null)
            {
                Location there = patients[line.Patient!].Location.OwnedBy(line.Patient!);
                PatientCorrection? door = correction?.Patients.GetValueOrDefault(line.Patient!);
                double leg = ((legs.Minutes(here, there, op.Mode) ?? 0) * pace * (door?.Slowdown ?? 1))
                    + (door?.MinutesByNeed.ElementAtOrDefault(line.Need!.Value) ?? 0);
                double rested = resting is null ? 0 : op.Break?.Minutes ?? 0;
                at.Follow(last, busy + leg + rested);
                at.Follow(resting ?? last, rested);
                at.NotBefore(BackBy(line, op.Id, null) + (steps.Count == 0 ? leg : 0));
                steps.Add(new Step(last, busy, leg, at, need.Minutes));
                (here, last, busy, resting) = (there, at, need.Minutes, null);
            }
        }

        if (steps.Count == 0)
        {
            return;
        }

        (PlanDay today, double wayBack) =
            (day[0].Line.When, (legs.Minutes(here, problem.EndOf(op), op.Mode) ?? 0) * pace);
        if (op.Break is { } unlisted && Array.TrueForAll(day, one => one.Line.Patient is not null))
        {
            UnlistedBreak.LeaveRoom(unlisted, steps, wayBack);
        }

        if (returns.TryGetValue(op.Id, out var before))
        {
            double rest = before.Day == today ? 0 : op.MinRest;
            steps[0].At.Follow(before.Last, before.Back + rest + steps[0].Leg + Midnight(before.Day) - Midnight(today));
        }

        returns[op.Id] = (today, last, busy + wayBack);
    }

    /// <summary>Takes one patient's visits of a day, in the order of their needs.</summary>
    private void Link(Entry[] visits)
    {
        IReadOnlyList<Need> needs = patients[visits[0].Line.Patient!].Needs;
        foreach ((int index, Entry second) in visits.Index())
        {
            foreach (Entry first in visits[..index])
            {
                (int one, int other) = (first.Line.Need!.Value, second.Line.Need!.Value);
                if (needs[other].Link == one)
                {
                    (double least, double most) = needs[other].With is not null
                        ? default
                        : needs[other].Gap ?? new Window(needs[one].Minutes, double.PositiveInfinity);
                    second.At.Follow(first.At, least);
                    first.At.Follow(second.At, -most);
                }
                else if (SameDayCheck.Head(needs, one) != SameDayCheck.Head(needs, other)
                    && (first.At.Stated, second.At.Stated) is ({ } a, { } b))
                {
                    (Entry early, Entry late) = a <= b ? (first, second) : (second, first);
                    late.At.Follow(early.At, early.Need!.Minutes);
                }
            }
        }
    }

    /// <summary>A line with its start. It has no need if it is a break, or names what the problem lacks.</summary>
    private sealed record Entry(Line Line, Need? Need, Moment At);
}
