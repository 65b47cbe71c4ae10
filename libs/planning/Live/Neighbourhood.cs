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
        var map = new TravelMap(problem.Travel);
        Dictionary<string, Patient> all = patients.Length == 0 ? [] : problem.Patients.ToDictionary(one => one.Id);
        ILookup<string, Tour> tours = plan.Tours.ToLookup(tour => tour.Operator);
        (Operator Op, Site[] Sites, double Load)[] staff = patients.Length == 0 ? [] :
        [
            .. problem.Operators.Select(op => (op, SitesOf(op), LoadOf(problem, op, tours[op.Id]))),
        ];
        foreach (Patient patient in patients)
        {
            Site home = map.SiteOf(patient);
            IEnumerable<string?> named = patient.Needs.Select(need => need.Operator).Append(patient.Operator);
            foreach (string id in named.OfType<string>().Concat(patient.Prefers ?? []))
            {
                yield return id;
            }

            foreach (Need need in patient.Needs.DistinctBy(
                one => (one.Skill, string.Join(',', one.Qualifications ?? []))))
            {
                var able = staff.Where(one => IsAble(problem.Policy, one.Op, patient, need)).ToList();
                foreach (var (op, _, _) in able.OrderBy(one => one.Sites.Min(site => map.Separation(site, home)))
                    .Take(nearest).Concat(able.OrderBy(one => one.Load).Take(LeastBusy)))
                {
                    yield return op.Id;
                }
            }
        }

        // The last week stands for them all.
        Site[] SitesOf(Operator op) =>
        [
            map.SiteOf(problem.BaseOf(op)),
            .. tours[op.Id].TakeLast(7).SelectMany(tour => tour.Stops).Select(stop => stop.Patient).Distinct()
                .Select(id => all.GetValueOrDefault(id)).OfType<Patient>().Select(map.SiteOf),
        ];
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
