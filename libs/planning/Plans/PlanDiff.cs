namespace Hhc.Planning.Plans;

/// <summary>Lists what differs between two plans, as the patients see it.</summary>
internal static class PlanDiff
{
    /// <summary>One minute, less what subtracting two starts can lose. Nobody is rung up about less.</summary>
    private const double LeastRetiming = 1 - 1e-9;

    /// <summary>The changes of <see cref="OfCare"/>, then each visit that only starts at another time.</summary>
    public static IReadOnlyList<PlanChange> Between(Plan before, Plan after)
    {
        if (after.Horizon is not null)
        {
            return VisitDiff.Between(before, after);
        }

        (Dictionary<string, Care> old, Dictionary<string, Care> now) = (CaresOf(before), CaresOf(after));
        return [.. Changes(old, now), .. Retimed(old, now)];
    }

    /// <summary>The changes of who is served, how often, by whom and on which days, whatever the times.</summary>
    public static IReadOnlyList<PlanChange> OfCare(Plan before, Plan after) =>
        [.. Changes(CaresOf(before), CaresOf(after))];

    /// <summary>Whether some need of some patient gets fewer visits than before.</summary>
    public static bool TakesVisits(Plan before, Plan after)
    {
        static Dictionary<(string, int), int> Made(Plan plan) =>
            plan.Tours.SelectMany(tour => tour.Stops).CountBy(stop => (stop.Patient, stop.Need)).ToDictionary();

        Dictionary<(string, int), int> now = Made(after);
        return Made(before).Any(need => now.GetValueOrDefault(need.Key) < need.Value);
    }

    private static IEnumerable<PlanChange> Changes(Dictionary<string, Care> old, Dictionary<string, Care> now) =>
        now.Keys.Union(old.Keys).SelectMany(id => Changes(id, old.GetValueOrDefault(id), now.GetValueOrDefault(id)));

    private static List<PlanChange> Changes(string patient, Care? from, Care? to)
    {
        PlanChange Whole(string kind) => new()
        {
            Patient = patient,
            Kind = kind,
            FromOperator = from?.Operator,
            ToOperator = to?.Operator,
            FromDays = from?.Days ?? [],
            ToDays = to?.Days ?? [],
        };

        return (from, to) switch
        {
            (_, null) => [Whole(ChangeKinds.Removed)],
            ({ Operator: null }, { Operator: null }) => [],
            (_, { Operator: null }) => [Whole(ChangeKinds.Unassigned)],
            (null or { Operator: null }, _) => [Whole(ChangeKinds.Added)],
            _ when from.Visits.SequenceEqual(to.Visits) => [],
            _ => WhileServed(Whole(ChangeKinds.Days), from, to),
        };
    }

    /// <summary>
    /// A handover, or else a change of the patient's days, stands for the whole week. Needs are listed one by one
    /// where neither shows what happened, and always where one gains or loses a visit that is due.
    /// </summary>
    private static List<PlanChange> WhileServed(PlanChange whole, Care from, Care to)
    {
        List<PlanChange> changes =
        [
            .. Handovers(from, to).DistinctBy(one => (one.From, one.To)).Select(one => whole with
            {
                Kind = ChangeKinds.Operator,
                Need = from.IsShared || to.IsShared ? one.Need : null,
                FromOperator = one.From,
                ToOperator = one.To,
            }),
        ];
        ILookup<bool, PlanChange> needs = Needs(whole, from, to).ToLookup(change =>
            change.Kind == ChangeKinds.Visits && (from.Misses(change.Need!.Value) || to.Misses(change.Need.Value)));
        if (whole.FromDays.SequenceEqual(whole.ToDays))
        {
            changes.AddRange(needs[false]);
        }
        else if (changes.Count == 0 && needs[false].Any())
        {
            changes.Add(whole);
        }

        return [.. changes, .. needs[true]];
    }

    private static IEnumerable<PlanChange> Needs(PlanChange whole, Care before, Care after) =>
        from need in before.Visits.Concat(after.Visits).Select(visit => visit.Need).Distinct().Order()
        let old = before.Of(need)
        let now = after.Of(need)
        where !old.Days.SequenceEqual(now.Days)
        select whole with
        {
            Kind = old.Visits.Count == now.Visits.Count ? ChangeKinds.Days : ChangeKinds.Visits,
            Need = need,
            FromOperator = old.Operator,
            ToOperator = now.Operator,
            FromDays = old.Days,
            ToDays = now.Days,
        };

    /// <summary>
    /// The visits that another operator makes now: one that was on the same day before or, failing that, one for a
    /// need that this operator did not serve. A need that is new takes nothing from anyone.
    /// </summary>
    private static IEnumerable<Handover> Handovers(Care from, Care to)
    {
        foreach ((int need, Weekday day, string op, _) in to.Visits.OrderBy(visit => visit.Need))
        {
            List<Visit> earlier = from.Visits.FindAll(visit => visit.Need == need);
            earlier = earlier.Exists(visit => visit.Day == day) ? earlier.FindAll(visit => visit.Day == day) : earlier;
            if (earlier.Count > 0 && !earlier.Exists(visit => visit.Operator == op))
            {
                yield return new Handover(need, earlier[0].Operator, op);
            }
        }
    }

    private static IEnumerable<PlanChange> Retimed(Dictionary<string, Care> old, Dictionary<string, Care> now) =>
        from care in now
        from visit in care.Value.Visits
        from earlier in old.GetValueOrDefault(care.Key)?.Visits ?? []
        where earlier with { Start = visit.Start } == visit && Math.Abs(visit.Start - earlier.Start) >= LeastRetiming
        select new PlanChange
        {
            Patient = care.Key,
            Kind = ChangeKinds.Time,
            Need = visit.Need,
            FromOperator = visit.Operator,
            ToOperator = visit.Operator,
            FromDays = [visit.Day],
            ToDays = [visit.Day],
            FromStart = earlier.Start,
            ToStart = visit.Start,
        };

    private static Dictionary<string, Care> CaresOf(Plan plan)
    {
        Dictionary<string, Care> cares = [];
        ILookup<string, int> missed = plan.Missed.ToLookup(visit => visit.Patient, visit => visit.Need);
        foreach (Tour tour in plan.Tours)
        {
            foreach (Stop stop in tour.Stops)
            {
                Care care = cares.GetValueOrDefault(stop.Patient)
                    ?? (cares[stop.Patient] = new Care([], missed[stop.Patient]));
                care.Visits.Add(new Visit(stop.Need, tour.Day, tour.Operator, stop.Start));
            }
        }

        foreach (UnassignedPatient left in plan.Unassigned)
        {
            cares.TryAdd(left.Patient, new Care([], []));
        }

        return cares;
    }

    private readonly record struct Visit(int Need, Weekday Day, string Operator, double Start);

    private sealed record Handover(int Need, string From, string To);

    private sealed record Care(List<Visit> Visits, IEnumerable<int> MissedNeeds)
    {
        /// <summary>Who makes the first need's first visit; null for a patient who is unassigned.</summary>
        public string? Operator => Visits.Count == 0 ? null : Visits.MinBy(visit => (visit.Need, visit.Day)).Operator;

        public bool IsShared => Visits.Exists(visit => visit.Operator != Visits[0].Operator);

        public Weekday[] Days => [.. Visits.Select(visit => visit.Day).Distinct().Order()];

        public bool Misses(int need) => MissedNeeds.Contains(need);

        public Care Of(int need) => this with { Visits = Visits.FindAll(visit => visit.Need == need) };
    }
}
