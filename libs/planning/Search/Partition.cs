using Hhc.Planning.Travel;

namespace Hhc.Planning.Search;

/// <summary>
/// Splits a draft's operators into parts that work close together and can be searched apart. The cuts fall differently
/// each time, so no border lasts.
/// </summary>
internal static class Partition
{
    public const int PartPatients = 400;
    private const int LeastPartOperators = 10;

    /// <summary>
    /// As many parts as the week's size calls for or as are wanted, while each keeps enough operators to trade.
    /// </summary>
    public static int PartsFor(Week week, int lanes, int wanted)
    {
        int bySize = (int)Math.Round((double)week.Patients.Count(patient => patient.IsServable) / PartPatients);
        int parts = bySize > 1 ? (bySize + lanes - 1) / lanes * lanes : wanted;
        return Math.Max(1, Math.Min(parts, week.Operators.Length / LeastPartOperators));
    }

    public static Part[] Split(Draft draft, int parts, Rng rng)
    {
        Part whole = Part.Whole(draft);
        if (parts == 1)
        {
            return [whole];
        }

        Week week = draft.Week;
        List<int>[] waiting = Hosts(draft, whole.Waiting, rng);
        int[][] patients =
            [.. draft.Caseloads.Select((each, op) => each.Visits.Select(v => v.Patient).Concat(waiting[op]).ToArray())];
        return
        [
            .. Groups(week, patients, parts, rng)
                .Select(group => new Part(group, [.. group.SelectMany(op => waiting[op])])),
        ];
    }

    /// <summary>The operators of each part, given the patient of each operator's every visit.</summary>
    public static List<int[]> Groups(Week week, int[][] patients, int parts, Rng rng)
    {
        var members = new Member[week.Operators.Length];
        for (int op = 0; op < members.Length; op++)
        {
            Site site = patients[op].Length == 0 ? week.Operators[op].Site : Middle(week, patients[op], rng);
            members[op] = new Member(op, site, 1 + patients[op].Length);
        }

        List<int[]> groups = [];
        Bisect(week.Map, members, parts, rng, groups);
        return groups;
    }

    /// <summary>The most central of a few of the patients.</summary>
    private static Site Middle(Week week, int[] patients, Rng rng)
    {
        Site[] sample =
            [.. Enumerable.Range(0, 5).Select(_ => week.Patients[patients[rng.Below(patients.Length)]].Site)];
        return sample.MinBy(site => sample.Sum(other => week.Map.Separation(site, other)));
    }

    /// <summary>
    /// Cuts across the line between two members, which needs distances alone and so serves a matrix too.
    /// </summary>
    private static void Bisect(TravelMap map, Member[] members, int parts, Rng rng, List<int[]> groups)
    {
        if (parts == 1 || members.Length == 1)
        {
            groups.Add([.. members.Select(member => member.Operator)]);
            return;
        }

        rng.Shuffle<Member>(members);
        Site one = members[0].Site;
        Site other = members.Skip(1).Take(3).MaxBy(member => map.Separation(one, member.Site)).Site;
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

    /// <summary>Lodges each unassigned patient with an operator, in whose part the patient will be tried.</summary>
    private static List<int>[] Hosts(Draft draft, int[] unassigned, Rng rng)
    {
        Week week = draft.Week;
        List<int>[] guests = [.. week.Operators.Select(_ => new List<int>())];
        int[] operatorOf = draft.OperatorOfPatients();
        double[] utilizations = [.. draft.Caseloads.Select(caseload => caseload.Utilization)];
        double fair = 1.2 * week.Patients.Sum(each => each.Service) / week.Operators.Sum(op => op.WeeklyCapacity);
        bool anyAssigned = utilizations.Any(utilization => utilization > 0);
        rng.Shuffle<int>(unassigned);
        foreach (int patient in unassigned.OrderByDescending(patient => week.Patients[patient].Skill))
        {
            PatientTerms terms = week.Patients[patient];
            int host = terms.Commitment.Operator;
            if (anyAssigned && (host == PatientTerms.Nobody || rng.Chance(0.5)))
            {
                int[] neighbours = week.Neighbours.Of(patient);
                host = neighbours.Length == 0 || rng.Chance(0.3)
                    ? host
                    : operatorOf[neighbours[rng.Below(neighbours.Length)]];
            }

            if (host == PatientTerms.Nobody || !week.Operators[host].MayServe(terms))
            {
                host = NearestWithRoom(week, terms, utilizations, fair, rng);
            }

            guests[host].Add(patient);
            utilizations[host] += terms.Service * week.Operators[host].UtilizationPerTick;
        }

        return guests;
    }

    private static int NearestWithRoom(Week week, PatientTerms patient, double[] utilizations, double fair, Rng rng)
    {
        int count = week.Operators.Length;
        int host = rng.Below(count);
        double leastExcess = double.PositiveInfinity;
        double nearest = double.PositiveInfinity;
        for (int left = count, op = host; left > 0; left--, op = op + 1 == count ? 0 : op + 1)
        {
            OperatorTerms terms = week.Operators[op];
            double excess = Math.Max(0, utilizations[op] - fair);
            if (excess > leastExcess || !terms.MayServe(patient))
            {
                continue;
            }

            double separation = week.Map.Separation(terms.Site, patient.Site);
            if ((excess < leastExcess || separation < nearest) && terms.HasDaysFor(patient))
            {
                (host, leastExcess, nearest) = (op, excess, separation);
            }
        }

        return host;
    }

    private readonly record struct Member(int Operator, Site Site, int Weight);
}
