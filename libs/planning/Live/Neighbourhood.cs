using Hhc.Planning.Travel;

namespace Hhc.Planning.Live;

/// <summary>
/// Plans a change of a few patients among the operators around them, so that it costs what it touches.
/// </summary>
internal static class Neighbourhood
{
    /// <summary>With fewer operators, planning them all is as quick.</summary>
    public const int FewestOperators = 24;

    private const int Nearest = 8;

    /// <summary>They may be idle only because nobody lives near their tours yet.</summary>
    private const int LeastBusy = 3;

    private const int MostPatients = 40;

    /// <summary>An operator who comes to none of so many of a patient's neighbours is as far as their base.</summary>
    private const int Neighbours = 200;

    /// <summary>
    /// The whole plan after a solve of the slice around some patients. Null where the district is small, or the slice
    /// has no room for them: then the whole district is to be solved.
    /// </summary>
    /// <param name="problem">The district after the change.</param>
    /// <param name="plan">The plan before it.</param>
    /// <param name="touched">The ids of the patients who are new, changed or gone, or whose operator is away.</param>
    /// <param name="solve">Plans a problem around a plan.</param>
    public static Plan? Solve(Problem problem, Plan plan, HashSet<string> touched, Func<Problem, Plan, Plan> solve)
    {
        if (problem.Operators.Count < FewestOperators || touched.Count is 0 or > MostPatients)
        {
            return null;
        }

        HashSet<string> core = Slice.OperatorsOf(plan, touched);
        core.UnionWith(Around(problem, plan, [.. problem.Patients.Where(one => touched.Contains(one.Id))], Nearest));
        if (3 * core.Count > 2 * problem.Operators.Count)
        {
            return null;
        }

        // The fringe's other patients are not in the slice, so it would seem to have room.
        var slice = new Slice(problem, plan, core, touched);
        IEnumerable<Patient> patients = slice.Problem.Patients.Select(one =>
            touched.Contains(one.Id) && slice.Fringe.Count > 0
                ? one with { Refuses = [.. slice.Fringe.Union(one.Refuses ?? [])] }
                : one);
        Plan part = solve(slice.Problem with { Patients = [.. patients] }, slice.Cut(plan));
        return slice.Merge(plan, part);
    }

    /// <summary>
    /// For each of some patients: those they name, the nearest operators who are able to serve them, and the least
    /// busy. An operator is as near as their base or their nearest patient.
    /// </summary>
    public static IEnumerable<string> Around(Problem problem, Plan plan, Patient[] patients, int nearest)
    {
        if (patients.Length == 0)
        {
            yield break;
        }

        var map = new TravelMap(problem.Travel);
        Site[] homes = [.. problem.Patients.Select(map.SiteOf)];
        ILookup<string, Tour> tours = plan.Tours.ToLookup(tour => tour.Operator);
        (Operator Op, double Load)[] staff =
            [.. problem.Operators.Select(op => (op, LoadOf(problem, op, tours[op.Id])))];
        foreach (Patient patient in patients)
        {
            IEnumerable<string?> named = patient.Needs.Select(need => need.Operator).Append(patient.Operator);
            foreach (string id in named.OfType<string>().Concat(patient.Prefers ?? []))
            {
                yield return id;
            }

            Site home = map.SiteOf(patient);
            Dictionary<string, double> neighbours = Enumerable.Range(0, homes.Length)
                .OrderBy(at => map.Separation(homes[at], home)).Take(Neighbours)
                .ToDictionary(at => problem.Patients[at].Id, at => map.Separation(homes[at], home));
            Operator[] nearestFirst = [.. problem.Operators.OrderBy(op => Separation(op, home, neighbours))];
            foreach (Need need in patient.Needs)
            {
                IEnumerable<Operator> Able(IEnumerable<Operator> all) =>
                    all.Where(op => IsAble(problem.Policy, op, patient, need));
                foreach (Operator op in Able(nearestFirst).Take(nearest)
                    .Concat(Able(staff.OrderBy(one => one.Load).Select(one => one.Op)).Take(LeastBusy)))
                {
                    yield return op.Id;
                }
            }
        }

        // The last week's tours stand for them all.
        double Separation(Operator op, Site home, Dictionary<string, double> neighbours)
        {
            double least = map.Separation(map.SiteOf(problem.BaseOf(op)), home);
            foreach (Tour tour in tours[op.Id].TakeLast(7))
            {
                for (int at = 0; at < tour.Stops.Count; at++)
                {
                    least = Math.Min(least, neighbours.GetValueOrDefault(tour.Stops[at].Patient, least));
                }
            }

            return least;
        }
    }

    private static bool IsAble(Policy policy, Operator op, Patient patient, Need need) =>
        (policy.Skills == SkillPolicy.Independent ? op.Skill == policy.LevelOf(patient, need) : op.Skill >= need.Skill)
        && op.IsQualifiedIn(need.Qualifications ?? []) && patient.Refuses?.Contains(op.Id) != true;

    /// <summary>Work over a usual week's capacity: enough to rank operators by.</summary>
    private static double LoadOf(Problem problem, Operator op, IEnumerable<Tour> tours)
    {
        double capacity = op.Shifts is null
            ? op.Capacity * (op.Days ?? problem.Days).Count
            : op.Shifts.Index().Sum(shift =>
                Rota.ShiftOf(op, shift.Index)!.Value.Capacity * (shift.Item.Days ?? problem.Days).Count
                / shift.Item.EveryWeeks);
        return op.IsExternal || capacity <= 0
            ? double.PositiveInfinity
            : tours.Sum(tour => tour.Workload ?? 0) / Math.Min(capacity, op.WeeklyCapacity ?? capacity);
    }
}
