using Hhc.Planning.Checking;
using Hhc.Planning.Tests.Planning;

namespace Hhc.Planning.Tests.Visits;

/// <summary>
/// The best plan of one tiny day, by trying every set of patients, every share and order of their visits, and every gap
/// for each break. Visits start as early as they can, and <see cref="PlanChecker"/> alone judges the result.
/// </summary>
internal sealed class EveryDay(Problem problem)
{
    private readonly LegTimes legs = new(problem.Travel);

    public (int Missed, double Objective) Best()
    {
        IEnumerable<Patient[]> sets = Enumerable.Range(0, 1 << problem.Patients.Count)
            .Select(set => problem.Patients.Where((_, index) => ((set >> index) & 1) == 1).ToArray());
        return sets.GroupBy(served => problem.Patients.Except(served).Sum(patient => patient.Visits))
            .OrderBy(alike => alike.Key)
            .Select(alike => (alike.Key, Objective: alike.SelectMany(Objectives).DefaultIfEmpty(double.NaN).Min()))
            .First(best => !double.IsNaN(best.Objective));
    }

    private IEnumerable<double> Objectives(Patient[] served)
    {
        UnassignedPatient[] left =
            [.. problem.Patients.Except(served).Select(p => new UnassignedPatient(p.Id, "", ""))];
        Call?[] calls = [.. served.SelectMany(patient => patient.Needs.Select((_, need) => new Call(patient, need)))];

        // The visits before the gap are the first operator's, and the others the second's.
        return
            from order in BruteForce.Orders<Call?>([.. calls, null])
            let cut = Array.IndexOf(order, null)
            let tours = new[] { order[..cut].OfType<Call>().ToArray(), order[(cut + 1)..].OfType<Call>().ToArray() }
            from first in Gaps(0, tours[0])
            from second in Gaps(1, tours[1])
            from turns in Turns(served)
            let timed = Timed(tours, [first, second], turns)
            where timed is not null
            let result = PlanChecker.Check(problem, new Plan { Tours = timed, Unassigned = left })
            where result.IsLawful
            select result.Figures.Objective;
    }

    /// <summary>The stop that waits for the break; past the last, none does.</summary>
    private IEnumerable<int> Gaps(int op, Call[] tour) =>
        problem.Operators[op].Break is null ? [tour.Length] : Enumerable.Range(0, tour.Length + 1);

    /// <summary>Every order of each patient's visits, for those that must not overlap.</summary>
    private static IEnumerable<Call[]> Turns(Patient[] served) => served.Where(patient => patient.VisitsPerDay > 1)
        .Aggregate((IEnumerable<Call[]>)[[]], (orders, patient) =>
            from earlier in orders
            from own in BruteForce.Orders<Call>([.. patient.Needs.Select((_, need) => new Call(patient, need))])
            select earlier.Concat(own).ToArray());

    private Tour[]? Timed(Call[][] tours, int[] gaps, Call[] turns)
    {
        Dictionary<Call, double> starts =
            tours.SelectMany(tour => tour).ToDictionary(c => c, c => c.Need.Window?.From ?? 0);
        bool moved = true;
        for (int pass = 0; moved && pass < 12; pass++)
        {
            moved = false;
            foreach ((Call call, double least) in Enumerable.Range(0, 2)
                .SelectMany(op => Arrivals(op, tours[op], gaps[op], starts)).Concat(Ties(starts, turns)).ToList())
            {
                moved |= least > starts[call] + 1e-9;
                starts[call] = Math.Max(starts[call], least);
            }
        }

        return moved || !starts.Values.All(double.IsFinite) ? null : [.. tours.Select((tour, op) => new Tour
        {
            Operator = problem.Operators[op].Id,
            Day = problem.Days[0],
            Stops = [.. tour.Select(call => new Stop(call.Patient.Id, call.Index, starts[call]))],
        })];
    }

    private IEnumerable<(Call, double)> Arrivals(int index, Call[] tour, int gap, Dictionary<Call, double> starts)
    {
        Operator op = problem.Operators[index];
        (Location here, double now) = (problem.BaseOf(op), op.Hours.From);
        foreach ((int stop, Call call) in tour.Index())
        {
            Location there = call.Patient.Location.OwnedBy(call.Patient.Id);
            double leg = legs.Minutes(here, there, op.Mode) ?? double.PositiveInfinity;
            double rested = stop == gap && op.Break is { Window.From: var opens } rest
                ? Math.Max((stop == 0 ? Math.Min(now, opens) : now) + leg, opens) + rest.Minutes
                : 0;
            yield return (call, Math.Max(now + leg, rested));
            (here, now) = (there, starts[call] + call.Need.Minutes);
        }
    }

    private static IEnumerable<(Call, double)> Ties(Dictionary<Call, double> starts, Call[] turns)
    {
        foreach (Call call in starts.Keys.Where(call => call.Need.Link is not null))
        {
            Call first = call with { Index = call.Need.Link!.Value };
            Window gap = call.Need.With is not null
                ? default
                : call.Need.Gap ?? new Window(first.Need.Minutes, double.PositiveInfinity);
            yield return (call, starts[first] + gap.From);
            yield return (first, starts[call] - gap.To);
        }

        foreach ((int turn, Call call) in turns.Index())
        {
            foreach (Call earlier in turns[..turn]
                .Where(each => each.Patient == call.Patient && each.Root != call.Root))
            {
                yield return (call, starts[earlier] + earlier.Need.Minutes);
            }
        }
    }

    private sealed record Call(Patient Patient, int Index)
    {
        public Need Need => Patient.Needs[Index];

        public int Root => Need.Link is { } link ? (this with { Index = link }).Root : Index;
    }
}
