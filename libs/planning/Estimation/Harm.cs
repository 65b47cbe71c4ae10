namespace Hhc.Planning.Estimation;

/// <summary>What the patients who were served lose between two weeks.</summary>
/// <param name="Visits">The visits that they no longer get.</param>
/// <param name="Handovers">The patients with a visit that passes to another operator, though none has left.</param>
/// <param name="Operators">Who served those patients.</param>
internal sealed record Harm(int Visits, int Handovers, HashSet<string> Operators)
{
    public bool IsNone => Visits + Handovers == 0;

    public static Harm Between(Problem problem, IEnumerable<Tour> before, IEnumerable<Tour> after)
    {
        before = problem.Horizon?.Starts is { } starts ? before.Where(tour => !(tour.Date < starts)) : before;
        (ILookup<string, Care> old, ILookup<string, Care> now) = (CareIn(before), CareIn(after));
        HashSet<string> staff = [.. problem.Operators.Select(op => op.Id)];
        (int visits, int handovers, HashSet<string> operators) = (0, 0, []);
        foreach (Patient patient in problem.Patients.Where(patient => old.Contains(patient.Id)))
        {
            (IEnumerable<Care> had, IEnumerable<Care> has) = (old[patient.Id], now[patient.Id]);
            int lost = Math.Max(
                0, Math.Min(had.Count(), problem.Horizon is null ? patient.Visits : int.MaxValue) - has.Count());
            int Gain(Care care) => has.Count(one => one == care) - had.Count(one => one == care);
            bool isHandedOver = has.Any(to => Gain(to) > 0 && had.Any(from => from.Need == to.Need && Gain(from) < 0))
                && had.All(care => staff.Contains(care.Operator));
            if (lost > 0 || isHandedOver)
            {
                (visits, handovers) = (visits + lost, handovers + (isHandedOver ? 1 : 0));
                operators.UnionWith(had.Select(care => care.Operator));
            }
        }

        return new Harm(visits, handovers, operators);
    }

    public bool IsLessThan(Harm other) => (Visits, Handovers).CompareTo((other.Visits, other.Handovers)) < 0;

    private static ILookup<string, Care> CareIn(IEnumerable<Tour> tours) =>
        tours.SelectMany(tour => tour.Stops, (tour, stop) => (stop.Patient, Care: new Care(tour.Operator, stop.Need)))
            .ToLookup(visit => visit.Patient, visit => visit.Care);

    private readonly record struct Care(string Operator, int Need);
}
