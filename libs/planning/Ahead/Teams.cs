using Hhc.Planning.Travel;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Ahead;

/// <summary>
/// Sorts operators, each with the caseload that a plan gives them, into teams that lie close around a middle and have
/// like shares of the work and of each skill.
/// </summary>
internal sealed class Teams
{
    private const int Starts = 8;
    private const int Rounds = 12;
    private const int Middles = 400;

    /// <summary>A team a tenth off its share of the work weighs as much as 15% of the whole's spread.</summary>
    private const double WorkWeight = 15;
    private const double SkillWeight = 1;

    private readonly TravelMap map;
    private readonly Unit[] units;
    private readonly double[] weights;

    /// <summary>From each unit to each possible middle, as a share of the whole problem's spread.</summary>
    private readonly double[][] far;
    private readonly Site[] sites;

    public Teams(Problem problem, Plan plan)
    {
        map = new TravelMap(problem.Travel);
        Dictionary<string, Site> homes = problem.Patients.ToDictionary(patient => patient.Id, map.SiteOf);
        ILookup<string, Tour> tours = plan.Tours.ToLookup(tour => tour.Operator);
        var rota = new Rota(problem);
        Func<Operator, double>[] measures =
        [
            op => tours[op.Id].Sum(tour => tour.Workload ?? 0),
            rota.CapacityOf,
            .. problem.Operators.Select(op => op.Skill).Distinct().Order().Skip(1)
                .Select(level => (Func<Operator, double>)(op => op.Skill >= level ? rota.CapacityOf(op) : 0)),
            .. problem.Operators.SelectMany(op => op.Qualifications ?? []).Distinct()
                .Select(name => (Func<Operator, double>)(op => op.IsQualifiedIn([name]) ? rota.CapacityOf(op) : 0)),
        ];
        double[] totals = [.. measures.Select(measure => Math.Max(1, problem.Operators.Sum(measure)))];
        weights = [.. measures.Select((_, at) => at < 2 ? WorkWeight / (1 + at) : SkillWeight / (measures.Length - 2))];
        units = [.. Bound(problem).Select(group => new Unit(
            group, [.. measures.Select((measure, at) => group.Sum(measure) / totals[at])]))];
        int stride = 1 + (problem.Patients.Count / Middles);
        sites = [.. problem.Patients.Where((_, index) => index % stride == 0).Select(map.SiteOf)];

        // A home counts as one more stop of each tour. Squares keep a far village from being shared out.
        double Squared(Site one, Site other) => Math.Pow(Between(map, one, other), 2);
        far = [.. units.Select(unit =>
        {
            (Site Site, int Count)[] stops =
            [
                .. unit.Operators.SelectMany(op => tours[op.Id]).SelectMany(tour => tour.Stops)
                    .CountBy(stop => stop.Patient).Select(one => (homes[one.Key], one.Value)),
                .. unit.Operators.Where(op => op.Home is not null)
                    .Select(op => (map.SiteOf(problem.BaseOf(op)), 1 + tours[op.Id].Count())),
            ];
            return Array.ConvertAll(sites, site => stops.Sum(stop => stop.Count * Squared(stop.Site, site)));
        })];
        double spread = Math.Max(1e-9, Enumerable.Range(0, sites.Length).Min(site => far.Sum(row => row[site])));
        far = Array.ConvertAll(far, row => Array.ConvertAll(row, minutes => minutes / spread));
    }

    /// <summary>Operators who must be in one district, because one patient is pinned to them all.</summary>
    public static List<Operator[]> Bound(Problem problem)
    {
        Dictionary<string, int> group = problem.Operators.Index().ToDictionary(op => op.Item.Id, op => op.Index);
        foreach (string[] pins in problem.Patients.Select(one => one.Pins().ToArray()).Where(pins => pins.Length > 1))
        {
            int[] joined = [.. pins.Select(pin => group[pin])];
            group.Keys.Where(id => joined.Contains(group[id])).ToList().ForEach(id => group[id] = joined[0]);
        }

        return [.. problem.Operators.GroupBy(op => group[op.Id], (_, together) => together.ToArray())];
    }

    /// <summary>Minutes, the same both ways; a day where there is no way.</summary>
    public static double Between(TravelMap map, Site one, Site other) =>
        Math.Min(Limits.DayMinutes, (map.Minutes(one, other) + map.Minutes(other, one)) / 2);

    /// <summary>There must be no more teams than <see cref="Bound"/> has groups. None is empty.</summary>
    public (Operator[] Operators, Site Middle)[] Into(int count, Random random)
    {
        (int[] team, int[] middles, _) =
            Enumerable.Range(0, Starts).Select(_ => Settle(count, random)).MinBy(found => found.Cost);
        return
        [
            .. middles.Select((middle, index) => (
                units.Where((_, unit) => team[unit] == index).SelectMany(unit => unit.Operators).ToArray(),
                sites[middle])),
        ];
    }

    /// <summary>Moves and swaps units while that pays, then moves the middles, and so on.</summary>
    private (int[] Team, int[] Middles, double Cost) Settle(int count, Random random)
    {
        int[] team = [.. Enumerable.Range(0, units.Length).Select(unit => unit % count)];
        random.Shuffle(team);
        int[] middles = [.. Enumerable.Range(0, count).Select(index => MiddleOf([Array.IndexOf(team, index)]))];
        int[] MembersOf(int index) => [.. Enumerable.Range(0, units.Length).Where(unit => team[unit] == index)];
        double[][] excess = [.. Enumerable.Range(0, count).Select(index => weights
            .Select((_, at) => MembersOf(index).Sum(unit => units[unit].Shares[at]) - (1.0 / count)).ToArray())];
        int[] sizes = [.. Enumerable.Range(0, count).Select(index => MembersOf(index).Length)];

        // Returns what it adds to the cost.
        double Move(int unit, int to)
        {
            int from = team[unit];
            double added = far[unit][middles[to]] - far[unit][middles[from]];
            for (int at = 0; at < weights.Length; at++)
            {
                double share = units[unit].Shares[at];
                added += weights[at] * count * 2 * share * (excess[to][at] - excess[from][at] + share);
                (excess[from][at], excess[to][at]) = (excess[from][at] - share, excess[to][at] + share);
            }

            (team[unit], sizes[from], sizes[to]) = (to, sizes[from] - 1, sizes[to] + 1);
            return added;
        }

        for (int round = 0; round < Rounds; round++)
        {
            for (int unit = 0; unit < units.Length; unit++)
            {
                for (int other = 0; other < units.Length; other++)
                {
                    (int from, int to) = (team[unit], team[other]);
                    double added = from == to ? 0 : Move(unit, to);
                    if (from != to && (added >= -1e-12 || sizes[from] == 0) && added + Move(other, from) >= -1e-12)
                    {
                        Move(other, to);
                        Move(unit, from);
                    }
                }
            }

            middles = [.. Enumerable.Range(0, count).Select(index => MiddleOf(MembersOf(index)))];
        }

        return (team, middles, team.Select((index, unit) => far[unit][middles[index]]).Sum()
            + excess.Sum(own => own.Select((off, at) => weights[at] * count * off * off).Sum()));
    }

    private int MiddleOf(int[] members) =>
        Enumerable.Range(0, sites.Length).MinBy(site => members.Sum(unit => far[unit][site]));

    /// <summary>Operators who stay together, with their shares of the work, the capacity and each skill.</summary>
    private sealed record Unit(Operator[] Operators, double[] Shares);
}
