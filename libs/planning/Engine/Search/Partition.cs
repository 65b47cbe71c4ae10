using System.Runtime.CompilerServices;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Engine;

/// <summary>
/// Splits a snapshot's operators into parts that work close together and can be searched apart. The cuts fall
/// differently each time, so no border lasts.
/// </summary>
internal static class Partition
{
    public const int PartPatients = 400;
    private const int LeastPartOperators = 10;

    /// <summary>
    /// As many parts as the model's size calls for or as are wanted, while each keeps enough operators to trade.
    /// </summary>
    public static int PartsFor(Model model, int lanes, int wanted)
    {
        int bySize = (int)Math.Round((double)model.Patients.Count(patient => patient.IsServable) / PartPatients);
        int parts = bySize > 1 ? (bySize + lanes - 1) / lanes * lanes : wanted;

        // A patient with several operators is fixed at a border, so their parts need to be larger.
        int least = Array.TrueForAll(
            model.Patients, patient => patient.IsPlain || (model.IsDated && patient.Roles is [{ IsLoose: false }]))
            ? LeastPartOperators
            : 2 * LeastPartOperators;
        return Math.Max(1, Math.Min(parts, model.Operators.Length / least));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Part[] Split(Snapshot snapshot, int parts, Rng rng)
    {
        if (parts == 1)
        {
            return [Part.Whole(snapshot)];
        }

        Model model = snapshot.Model;
        List<int>[] guests = Hosts(snapshot, rng);
        var members = new Member[model.Operators.Length];
        List<int> patients = [];
        for (int op = 0; op < members.Length; op++)
        {
            patients.Clear();
            patients.AddRange(guests[op]);
            foreach (FrozenTour tour in snapshot.CaseloadOf(op))
            {
                foreach (int need in tour.Needs)
                {
                    patients.Add(model.Needs[need].Patient);
                }
            }

            Site site = patients.Count == 0 ? model.Operators[op].Site : Middle(model, patients, rng);
            members[op] = new Member(op, site, 1 + patients.Count);
        }

        List<int[]> groups = [];
        Bisect(model.Map, members, parts, rng, groups);
        return [.. groups.Select(group => new Part(group, [.. group.SelectMany(op => guests[op])]))];
    }

    /// <summary>The most central of a few of the patients.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Site Middle(Model model, List<int> patients, Rng rng)
    {
        Span<Site> sample = stackalloc Site[5];
        foreach (ref Site site in sample)
        {
            site = model.Sites[patients[rng.Below(patients.Count)]];
        }

        (Site middle, double least) = (sample[0], double.PositiveInfinity);
        foreach (Site site in sample)
        {
            double sum = 0;
            foreach (Site other in sample)
            {
                sum += model.Map.Separation(site, other);
            }

            (middle, least) = sum < least ? (site, sum) : (middle, least);
        }

        return middle;
    }

    /// <summary>
    /// Cuts across the line between two members, which needs distances alone and so serves a matrix too.
    /// </summary>
    private static void Bisect(TravelMap map, Member[] members, int parts, Rng rng, List<int[]> groups)
    {
        if (parts == 1 || members.Length == 1)
        {
            groups.Add(Array.ConvertAll(members, member => member.Operator));
            return;
        }

        rng.Shuffle<Member>(members);
        Site one = members[0].Site;
        Site other = members.Skip(1).Take(3).MaxBy(member => map.Separation(one, member.Site))!.Site;
        Member[] line = [.. members.OrderBy(member => Distance(member.Site, one) - Distance(member.Site, other))];
        int firstParts = (parts + rng.Below(2)) / 2;
        double wanted = line.Sum(member => member.Weight) * (firstParts + (0.4 * (rng.Unit() - 0.5))) / parts;
        int cut = 0;
        for (double taken = 0; cut < line.Length - 1 && (cut == 0 || taken < wanted); cut++)
        {
            taken += line[cut].Weight;
        }

        Bisect(map, line[..cut], firstParts, rng, groups);
        Bisect(map, line[cut..], parts - firstParts, rng, groups);

        double Distance(Site a, Site b) => Math.Min(map.Separation(a, b), Ticks.NoWay * 1e6);
    }

    /// <summary>
    /// Lodges each patient who has no visit with an operator, in whose part the patient will be tried.
    /// </summary>
    private static List<int>[] Hosts(Snapshot snapshot, Rng rng)
    {
        Model model = snapshot.Model;
        List<int>[] guests = Array.ConvertAll(model.Operators, _ => new List<int>());
        PatientTerms[] unassigned =
            Array.FindAll(model.Patients,
                patient => snapshot.MissedOf[patient.Index] > 0 && snapshot.VisitsOf[patient.Index] == 0);
        double[] utilizations = [.. snapshot.Utilizations];
        double fair = unassigned.Length == 0
            ? 0
            : 1.2 * model.Patients.Sum(each => each.Service) / model.Tariff.Capacity;
        bool anyAssigned = utilizations.AsSpan().ContainsAnyExcept(0);
        rng.Shuffle<PatientTerms>(unassigned);
        foreach (PatientTerms patient in unassigned.OrderByDescending(patient => patient.Skill))
        {
            int host = patient.Usual;
            if (anyAssigned && (host == Model.Nobody || rng.Chance(0.5)))
            {
                int[] neighbours = model.Neighbours.Of(patient.Index);
                host = neighbours.Length == 0 || rng.Chance(0.3)
                    ? host
                    : snapshot.OperatorOf[neighbours[rng.Below(neighbours.Length)]];
            }

            if (host == Model.Nobody || !model.Operators[host].MayServe(patient))
            {
                host = NearestWithRoom(model, patient, utilizations, fair, rng);
            }

            guests[host].Add(patient.Index);
            utilizations[host] += patient.Service * model.Operators[host].UtilizationPerTick;
        }

        return guests;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int NearestWithRoom(Model model, PatientTerms patient, double[] utilizations, double fair, Rng rng)
    {
        int[] crew = patient.Roles[0].Crew.Operators;
        int host = rng.Below(model.Operators.Length);
        double leastExcess = double.PositiveInfinity;
        double nearest = double.PositiveInfinity;
        for (int left = crew.Length, at = rng.Below(crew.Length); left > 0;
            left--, at = at + 1 == crew.Length ? 0 : at + 1)
        {
            OperatorTerms op = model.Operators[crew[at]];

            // An operator who is left out of utilization is never full, and so would be given everyone.
            double excess = op.UtilizationPerTick == 0 ? fair : double.MaxNative(0, utilizations[op.Index] - fair);
            if (excess > leastExcess)
            {
                continue;
            }

            double separation = model.Map.Separation(op.Site, patient.Site);
            if ((excess < leastExcess || separation < nearest) && (!patient.IsPlain || op.HasDaysFor(patient)))
            {
                (host, leastExcess, nearest) = (op.Index, excess, separation);
            }
        }

        return host;
    }

    private sealed record Member(int Operator, Site Site, int Weight);
}
