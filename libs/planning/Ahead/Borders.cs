using Hhc.Planning.Travel;

namespace Hhc.Planning.Ahead;

/// <summary>
/// Gives each patient to the team whose middle is nearest, among those that have the skills. A toll on each team keeps
/// its work in step with its capacity, and a pull keeps patients with their own operator.
/// </summary>
internal sealed class Borders
{
    private const int Rounds = 200;

    private readonly double[][] far;
    private readonly double[] work;
    private readonly int[] own;
    private readonly double[] shares;
    private readonly double radius;

    public Borders(Problem problem, Plan plan, (Operator[] Operators, Site Middle)[] teams)
    {
        var map = new TravelMap(problem.Travel);
        Dictionary<string, int> teamOf = teams.Index()
            .SelectMany(team => team.Item.Operators, (team, op) => (op.Id, team.Index)).ToDictionary();
        ILookup<string, (int Team, int Need, double Travel)> visits = plan.Tours
            .SelectMany(tour => tour.Stops, (tour, stop) => (tour, stop)).ToLookup(
                one => one.stop.Patient,
                one => (teamOf[one.tour.Operator], one.stop.Need, (one.tour.Travel ?? 0) / one.tour.Stops.Count));
        far = [.. problem.Patients.Select(patient =>
            Array.ConvertAll(teams, team => Teams.Between(map, map.SiteOf(patient), team.Middle)))];
        work = [.. problem.Patients.Select(patient =>
            visits[patient.Id].Sum(visit => patient.Needs[visit.Need].Minutes + visit.Travel))];
        own = new int[work.Length];
        foreach ((int index, Patient patient) in problem.Patients.Index())
        {
            string? pin = patient.Pins().FirstOrDefault();
            int[] open = pin is not null ? [teamOf[pin]] : [.. Enumerable.Range(0, teams.Length).Where(team => patient
                .Needs.All(need => teams[team].Operators.Any(op => problem.Policy.Allows(op, patient, need))))];
            open = open.Length > 0 ? open : [.. Enumerable.Range(0, teams.Length)];
            own[index] = open.MinBy(team => (-visits[patient.Id].Count(visit => visit.Team == team), far[index][team]));
            far[index] =
                [.. far[index].Select((minutes, team) => open.Contains(team) ? minutes : double.PositiveInfinity)];
        }

        // An agency has no capacity to go by, so it keeps the work that it had.
        var rota = new Rota(problem);
        double[] room = Array.ConvertAll(teams, team => team.Operators.Sum(op => op.IsExternal
            ? plan.Tours.Where(tour => tour.Operator == op.Id).Sum(tour => tour.Workload ?? 0)
            : rota.CapacityOf(op)));
        shares = Array.ConvertAll(room, minutes => work.Sum() * minutes / Math.Max(1, room.Sum()));
        radius = Math.Max(1e-6, own.Select((team, index) => far[index][team]).Average());
    }

    /// <summary>The teams that could take a patient, nearest first.</summary>
    public IEnumerable<int> OpenTo(int patient) => Enumerable.Range(0, shares.Length)
        .Where(team => double.IsFinite(far[patient][team])).OrderBy(team => far[patient][team]);

    /// <summary>The team of each patient.</summary>
    /// <param name="pull">
    /// How much nearer another team must be, as a share of the mean way to a middle; null for no limit.
    /// </param>
    public int[] Draw(double? pull)
    {
        double[] tolls = new double[shares.Length];
        (int[] best, double least) = (own, double.PositiveInfinity);
        for (int round = 0; round < Rounds && pull is { } strength; round++)
        {
            int[] teams = new int[own.Length];
            double[] excess = Array.ConvertAll(shares, share => -share);
            for (int index = 0; index < own.Length; index++)
            {
                double cost = far[index][teams[index] = own[index]] + tolls[own[index]] - (strength * radius);
                for (int team = 0; team < tolls.Length; team++)
                {
                    if (far[index][team] + tolls[team] < cost)
                    {
                        (teams[index], cost) = (team, far[index][team] + tolls[team]);
                    }
                }

                excess[teams[index]] += work[index];
            }

            (best, least) = excess.Max() < least ? (teams, excess.Max()) : (best, least);
            for (int team = 0; team < tolls.Length; team++)
            {
                tolls[team] += radius * excess[team] / Math.Max(1, shares.Average()) * (Rounds - round) / Rounds;
            }
        }

        return [.. best];
    }
}
