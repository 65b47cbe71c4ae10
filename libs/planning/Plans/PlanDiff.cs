using Hhc.Planning.Patterns;

namespace Hhc.Planning.Plans;

/// <summary>Lists the patients whose operators or days differ between two plans, once for each handover.</summary>
internal static class PlanDiff
{
    public static IReadOnlyList<PlanChange> Between(Plan before, Plan after)
    {
        Dictionary<string, Care> old = CaresOf(before);
        Dictionary<string, Care> now = CaresOf(after);
        List<PlanChange> changes = [];
        foreach (string patient in now.Keys.Union(old.Keys))
        {
            Care? from = old.GetValueOrDefault(patient);
            Care? to = now.GetValueOrDefault(patient);
            List<Handover> handovers =
                from is null || to is null ? [] : [.. Handovers(from, to).DistinctBy(one => (one.From, one.To))];
            if (KindOf(from, to, handovers.Count > 0) is not { } kind)
            {
                continue;
            }

            var change = new PlanChange
            {
                Patient = patient,
                Kind = kind,
                FromOperator = from?.Operator,
                ToOperator = to?.Operator,
                FromDays = [.. Pattern.DaysIn(from?.DayBits ?? 0)],
                ToDays = [.. Pattern.DaysIn(to?.DayBits ?? 0)],
            };
            changes.AddRange(handovers.Count == 0 ? [change] : handovers.Select(one => change with
            {
                Need = from!.IsShared || to!.IsShared ? one.Need : null,
                FromOperator = one.From,
                ToOperator = one.To,
            }));
        }

        return changes;
    }

    private static string? KindOf(Care? from, Care? to, bool handedOver) => (from, to) switch
    {
        (_, null) => ChangeKinds.Removed,
        ({ Operator: null }, { Operator: null }) => null,
        (_, { Operator: null }) => ChangeKinds.Unassigned,
        (null or { Operator: null }, _) => ChangeKinds.Added,
        _ when handedOver => ChangeKinds.Operator,
        _ => from.DayBits == to.DayBits ? null : ChangeKinds.Days,
    };

    /// <summary>
    /// The visits that another operator makes now: one that was on the same day before or, failing that, one for a
    /// need that this operator did not serve. A need that is new takes nothing from anyone.
    /// </summary>
    private static IEnumerable<Handover> Handovers(Care from, Care to)
    {
        foreach ((int need, Weekday day, string op) in to.Visits.OrderBy(visit => visit.Need))
        {
            List<Visit> earlier = from.Visits.FindAll(visit => visit.Need == need);
            earlier = earlier.Exists(visit => visit.Day == day) ? earlier.FindAll(visit => visit.Day == day) : earlier;
            if (earlier.Count > 0 && !earlier.Exists(visit => visit.Operator == op))
            {
                yield return new Handover(need, earlier[0].Operator, op);
            }
        }
    }

    private static Dictionary<string, Care> CaresOf(Plan plan)
    {
        Dictionary<string, Care> cares = [];
        foreach (Tour tour in plan.Tours)
        {
            foreach (Stop stop in tour.Stops)
            {
                Care care = cares.GetValueOrDefault(stop.Patient) ?? (cares[stop.Patient] = new Care([]));
                care.Visits.Add(new Visit(stop.Need, tour.Day, tour.Operator));
            }
        }

        foreach (UnassignedPatient left in plan.Unassigned)
        {
            cares.TryAdd(left.Patient, new Care([]));
        }

        return cares;
    }

    private readonly record struct Visit(int Need, Weekday Day, string Operator);

    private sealed record Handover(int Need, string From, string To);

    private sealed record Care(List<Visit> Visits)
    {
        /// <summary>Who makes the first need's first visit; null for a patient who is unassigned.</summary>
        public string? Operator => Visits.Count == 0 ? null : Visits.MinBy(visit => (visit.Need, visit.Day)).Operator;

        public bool IsShared => Visits.Exists(visit => visit.Operator != Visits[0].Operator);

        public int DayBits => Pattern.BitsOf(Visits.Select(visit => visit.Day));
    }
}
