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

    /// <summary>Every line has an operator and a day, and every visit a need.</summary>
    public List<Tour> Time(List<Line> lines)
    {
        List<Entry[]> days = [.. lines.GroupBy(line => (line.Operator, line.Day)).Select(day => Enter([.. day]))];
        days.ForEach(Chain);
        foreach (IEnumerable<Entry> shared in days.SelectMany(day => day).Where(entry => entry.Need is not null)
            .GroupBy(entry => (entry.Line.Patient, entry.Line.Day)))
        {
            Link([.. shared.DistinctBy(entry => entry.Line.Need).OrderBy(entry => entry.Line.Need)]);
        }

        Moment.Settle(moments);
        return days.ConvertAll(day => new Tour
        {
            Operator = day[0].Line.Operator!,
            Day = day[0].Line.Day!.Value,
            Stops =
            [
                .. day.Where(entry => entry.Line.Patient is not null)
                    .Select(entry => new Stop(entry.Line.Patient!, entry.Line.Need!.Value, entry.At.Start)),
            ],
            Break = Array.Find(day, entry => entry.Line.Patient is null)?.At.Start,
        });
    }

    private Entry[] Enter(List<Line> lines)
    {
        bool allTimed = lines.TrueForAll(line => line.Start is not null);
        Window? rest = operators.GetValueOrDefault(lines[0].Operator!)?.Break?.Window;
        return [.. lines.OrderBy(line => allTimed ? line.Start : 0).Select(line =>
        {
            Need? need = patients.GetValueOrDefault(line.Patient ?? "")?.Needs.ElementAtOrDefault(line.Need!.Value);
            Window? window = line.Patient is null ? rest : need?.Window;
            double grace = need is null ? 0 : problem.Policy.LatenessAllowed(need);
            moments.Add(new Moment(line.Start, window?.To + grace ?? double.PositiveInfinity));
            moments[^1].NotBefore(window?.From ?? 0);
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
        (Location here, Moment last, double busy) = (problem.BaseOf(op), new Moment(null, 0), op.Hours.From);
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
                double leg = ((legs.Minutes(here, there) ?? 0) * pace * (door?.Slowdown ?? 1))
                    + (door?.MinutesByNeed.ElementAtOrDefault(line.Need!.Value) ?? 0);
                double rested = resting is null ? 0 : op.Break?.Minutes ?? 0;
                at.Follow(last, busy + leg + rested);
                at.Follow(resting ?? last, rested);
                steps.Add(new Step(last, busy, leg, at, need.Minutes));
                (here, last, busy, resting) = (there, at, need.Minutes, null);
            }
        }

        if (op.Break is { } unlisted && steps.Count > 0 && Array.TrueForAll(day, one => one.Line.Patient is not null))
        {
            UnlistedBreak.LeaveRoom(unlisted, steps, (legs.Minutes(here, problem.BaseOf(op)) ?? 0) * pace);
        }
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
