using Hhc.Planning.Patterns;

namespace Hhc.Planning.Plans;

/// <summary>Lists the patients whose operator or days differ between two plans.</summary>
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
            if (KindOf(from, to) is { } kind)
            {
                changes.Add(new PlanChange
                {
                    Patient = patient,
                    Kind = kind,
                    FromOperator = from?.Operator,
                    ToOperator = to?.Operator,
                    FromDays = [.. Pattern.DaysIn(from?.DayBits ?? 0)],
                    ToDays = [.. Pattern.DaysIn(to?.DayBits ?? 0)],
                });
            }
        }

        return changes;
    }

    private static string? KindOf(Care? from, Care? to) => (from, to) switch
    {
        _ when from == to => null,
        (_, null) => ChangeKinds.Removed,
        (_, { Operator: null }) => ChangeKinds.Unassigned,
        (null or { Operator: null }, _) => ChangeKinds.Added,
        _ => from.Operator == to.Operator ? ChangeKinds.Days : ChangeKinds.Operator,
    };

    private static Dictionary<string, Care> CaresOf(Plan plan)
    {
        Dictionary<string, Care> cares = [];
        foreach (Tour tour in plan.Tours)
        {
            foreach (Stop stop in tour.Stops)
            {
                Care care = cares.GetValueOrDefault(stop.Patient) ?? new Care(tour.Operator, 0);
                cares[stop.Patient] = care with { DayBits = care.DayBits | (1 << (int)tour.Day) };
            }
        }

        foreach (UnassignedPatient left in plan.Unassigned)
        {
            cares.TryAdd(left.Patient, new Care(null, 0));
        }

        return cares;
    }

    private sealed record Care(string? Operator, int DayBits);
}
