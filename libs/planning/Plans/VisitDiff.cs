namespace Hhc.Planning.Plans;

/// <summary>Lists each visit that differs between two dated plans, which both have their visits' ids.</summary>
internal static class VisitDiff
{
    /// <summary>Dates that only one of the two has reached are no change, unless a visit has moved there.</summary>
    public static IReadOnlyList<PlanChange> Between(Plan before, Plan after)
    {
        (Dictionary<string, Placed> old, Dictionary<string, Placed> now) = (VisitsOf(before), VisitsOf(after));
        return
        [
            .. from id in now.Keys.Union(old.Keys)
               let @from = old.GetValueOrDefault(id)
               let to = now.GetValueOrDefault(id)
               let kind = KindOf(@from, to)
               where kind is not null && !(to is null && @from!.Date < after.Horizon?.Starts)
                   && !(@from is null && kind == ChangeKinds.Added && to!.Date > before.Horizon?.Ends)
               let either = (to ?? @from)!
               let made = (From: @from?.Operator is null ? null : @from, To: to?.Operator is null ? null : to)
               orderby (@from ?? to)!.Date, (@from ?? to)!.Start
               select new PlanChange
               {
                   Patient = either.Patient,
                   Kind = kind,
                   Need = either.Need < 0 ? null : either.Need,
                   Visit = id,
                   FromOperator = made.From?.Operator,
                   ToOperator = made.To?.Operator,
                   FromDate = @from?.Date,
                   ToDate = to?.Date,
                   FromDays = made.From is null ? [] : [made.From.Date.Weekday()],
                   ToDays = made.To is null ? [] : [made.To.Date.Weekday()],
                   FromStart = made.From?.Start,
                   ToStart = made.To?.Start,
               },
        ];
    }

    private static string? KindOf(Placed? from, Placed? to) => (from, to) switch
    {
        (_, null) => ChangeKinds.Removed,
        (null or { Operator: not null }, { Operator: null }) => ChangeKinds.Unassigned,
        (_, { Operator: null }) => null,
        (null or { Operator: null }, _) => ChangeKinds.Added,
        _ when from.Date != to.Date => ChangeKinds.Days,
        _ when from.Operator != to.Operator => ChangeKinds.Operator,
        _ => from.Start != to.Start ? ChangeKinds.Time : null,
    };

    private static Dictionary<string, Placed> VisitsOf(Plan plan)
    {
        Dictionary<string, Placed> visits = [];
        foreach (Tour tour in plan.Tours.Where(tour => tour.Date is not null))
        {
            foreach (Stop stop in tour.Stops.Where(stop => stop.Visit is not null))
            {
                visits.TryAdd(
                    stop.Visit!, new Placed(stop.Patient, stop.Need, tour.Date!.Value, tour.Operator, stop.Start));
            }
        }

        foreach (MissedVisit visit in plan.Missed.Where(visit => visit is { Visit: not null, Date: not null }))
        {
            visits.TryAdd(visit.Visit!, new Placed(visit.Patient, visit.Need, visit.Date!.Value, null, 0));
        }

        return visits;
    }

    /// <summary>A visit that is missed has no operator.</summary>
    private sealed record Placed(string Patient, int Need, DateOnly Date, string? Operator, double Start);
}
