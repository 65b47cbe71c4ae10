using Hhc.Planning.Patterns;
using Hhc.Planning.Search;

namespace Hhc.Planning.Visits;

/// <summary>
/// Admits a patient as <see cref="RoomMaker"/> does: where it pays, a few of an operator's other patients leave the
/// days that the newcomer fills. Their promises send them back to their old days if those still have room.
/// </summary>
internal sealed class VisitRoomMaker(Rota rota, CarePlacer placer, Rng rng)
{
    /// <summary>Random weeks to try with each nearby operator; and with everyone, for one who fits nowhere.</summary>
    private const int Tries = 6;
    private const int DesperateTries = 12;

    /// <summary>The travel that a visit is taken to add, while it is not known where it goes.</summary>
    private const int LikelyDetour = 10 * Ticks.PerMinute;

    private readonly CareWeek week = rota.Care;
    private Pile operators = new();
    private Option? best;

    /// <summary>The loss of the changes of days that were judged worth it.</summary>
    public long Spent { get; private set; }

    /// <summary>Takes a newcomer in the best way, with or without moving others.</summary>
    public void Admit(int patient, double width)
    {
        Role role = week.Cares[patient].Roles[0];
        (best, placer.Finder.Crowding) = (null, RoomMaker.CrowdingPrice);
        Try(patient, PatientTerms.Nobody, Node.None, [], width);

        placer.Candidates.AreAll = best is null;
        placer.Candidates.List(role, 0, week.Days, ref operators);
        int tries = best is null ? DesperateTries : Tries;
        foreach (int op in week.Days > 1 && !role.Roves ? operators.Items : [])
        {
            Pattern[] patterns = week.Week.Patients[patient].Patterns;
            int[] workable =
            [
                .. Enumerable.Range(0, patterns.Length)
                    .Where(index => role.Calls.All(call => IsOpen(op, week.DaysOf(call, patterns[index])))),
            ];
            for (int left = workable.Length > 0 ? tries : 0; left > 0; left--)
            {
                int pattern = workable[rng.Below(workable.Length)];
                if (InTheWay(role, op, patterns[pattern]) is { Count: > 0 and <= RoomMaker.MostMoved } others)
                {
                    Try(patient, op, pattern, others, width);
                }
            }
        }

        placer.Finder.Crowding = 0;
        if (best is not null)
        {
            Evict(best.Others);
            best.Insertions.ForEach(each => rota.Insert(each.Visit, each.After));
            Spent += best.Loss;
        }
    }

    private bool IsOpen(int op, int days) => (days & ~rota.OpenDays[op]) == 0;

    /// <summary>Patients at random, whose leaving would give a role's visits room on their days.</summary>
    private List<int> InTheWay(Role role, int op, Pattern pattern)
    {
        List<int> others = [];
        for (int day = 0; day < week.Days; day++)
        {
            int tour = (op * week.Days) + day;
            long wanted = role.Calls.Where(call => (week.DaysOf(call, pattern) & (1 << day)) != 0)
                .Sum(call => (long)call.Terms.Service + LikelyDetour);
            long lacking = wanted == 0 ? 0 : -rota.RoomIn(rota.Routes[tour], wanted + Overtime(op));
            Call[] calls = lacking > 0 ? [.. rota.Freeze(tour).Visits.Select(rota.CallOf).Where(MayMove)] : [];
            rng.Shuffle<Call>(calls);
            foreach (Call call in calls.OrderByDescending(call => others.Contains(call.Patient)).ToArray())
            {
                if (lacking > 0 && !others.Contains(call.Patient))
                {
                    others.Add(call.Patient);
                }

                lacking -= call.Terms.Service + LikelyDetour;
            }
        }

        return others;
    }

    private long Overtime(int op) => Ticks.Duration(week.Week.Problem.Operators[op].Overtime);

    /// <summary>Only those whom one operator serves alone, so that nobody else's days change.</summary>
    private bool MayMove(Call call) => week.Week.Patients[call.Patient] is { Commitment.IsSettled: true } terms
        && terms.Patterns.Length > 1 && week.Cares[call.Patient].Roles is [{ Roves: false }];

    private void Try(int patient, int op, int pattern, List<int> others, double width)
    {
        Mark before = rota.Mark();
        placer.Candidates.AreAll = true;
        bool fits = Evict(others) && double.IsFinite(placer.Place(patient, double.PositiveInfinity, op, pattern));
        int moved = 0;
        foreach (int other in others)
        {
            long settled = rota.Totals.Loss - week.Week.Patients[other].LossIfMissed;
            fits = fits && double.IsFinite(placer.Place(other, double.PositiveInfinity));
            moved += rota.Totals.Loss > settled ? 1 : 0;
        }

        if (fits && Cost(width) + (RoomMaker.MovePrice * moved) is var cost && (best is null || cost < best.Cost))
        {
            long loss = rota.Totals.Loss - before.Totals.Loss + week.Week.Patients[patient].LossIfMissed;
            best = new Option(cost, loss, others, []);
            rota.InsertionsSince(before, best.Insertions);
        }

        rota.RollBack(before);
    }

    private bool Evict(List<int> patients)
    {
        foreach (int patient in patients)
        {
            for (int visit = week.VisitOf(week.Cares[patient].Calls[0], 0); rota.VisitsMade[patient] > 0; visit++)
            {
                if (rota.Nodes[visit].Tour >= 0)
                {
                    rota.Lift(visit);
                }
            }
        }

        return rota.Settle();
    }

    /// <summary>The soft objective, and what full days are likely to cost the admissions still to come.</summary>
    private double Cost(double width)
    {
        double crowding = 0;
        foreach (ref readonly Route route in rota.Routes)
        {
            double capacity = week.Week.Operators[route.Operator].DailyCapacity;
            crowding += route.Count == 0 ? 0 : capacity * Math.Pow(route.Workload / capacity, 3) / 3;
        }

        double highest = SoftMaximum.Of(Enumerable.Range(0, week.Carers.Length).Select(rota.UtilizationOf), width);
        return rota.PlainCost + (rota.Tariff.Prices.Balance * highest) + (RoomMaker.CrowdingPrice * crowding);
    }

    private sealed record Option(double Cost, long Loss, List<int> Others, List<Insertion> Insertions);
}
