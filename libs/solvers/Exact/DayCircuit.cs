using Google.OrTools.Sat;
using Hhc.Planning.Engine;
using Hhc.Planning.Travel;

namespace Hhc.Solvers.Exact;

/// <summary>
/// One operator's day as a circuit through the base, node 0, and the visits that are made. It stands for the thesis's
/// arc and flow variables (2.67 to 2.75), and adds start times where a visit has a window.
/// </summary>
internal sealed class DayCircuit
{
    private readonly Visit[] visits;
    private readonly List<(int From, int To, int Ticks, BoolVar Driven)> legs = [];
    private readonly BoolVar[] skipped;

    public DayCircuit(CpModel model, Model week, OperatorTerms op, Dictionary<Visit, List<BoolVar>> candidates)
    {
        visits = [.. candidates.Keys];
        Site[] sites = [op.Site, .. visits.Select(visit => week.Patients[visit.Patient].Site)];
        Call[] needs =
        [
            default,
            .. visits.Select(visit => week.Patients[visit.Patient].Needs[visit.Need])
                .Select(need => new Call(need.Service, need.Opens, need.Closes, need.HasWindow)),
        ];
        skipped = [.. sites.Select(_ => model.NewBoolVar(""))];
        CircuitConstraint circuit = model.AddCircuit();
        LinearExprBuilder travel = LinearExpr.NewBuilder();
        LinearExprBuilder service = LinearExpr.NewBuilder();
        for (int from = 0; from < sites.Length; from++)
        {
            circuit.AddArc(from, from, skipped[from]);
            if (from > 0)
            {
                model.AddExactlyOne([skipped[from], .. candidates[visits[from - 1]]]);
                model.AddImplication(skipped[0], skipped[from]);
                service.Add(needs[from].Service).AddTerm(skipped[from], -needs[from].Service);
            }

            for (int to = 0; to < sites.Length; to++)
            {
                int ticks = Ticks.Duration(week.Map.Minutes(sites[from], sites[to]));
                if (PatientAt(from) != PatientAt(to) && ticks < Ticks.NoWay)
                {
                    legs.Add((from, to, ticks, model.NewBoolVar("")));
                    circuit.AddArc(from, to, legs[^1].Driven);
                    travel.AddTerm(legs[^1].Driven, ticks);
                }
            }
        }

        (Travel, Service) = (travel, service);
        Most = legs.GroupBy(leg => leg.From).Sum(from => (long)from.Max(leg => leg.Ticks) + needs[from.Key].Service);
        if (op.LongestDay < Most)
        {
            model.Add(LinearExpr.NewBuilder().Add(travel).Add(service) <= op.LongestDay);
            Most = Math.Max(0, op.LongestDay);
        }

        if (Array.Exists(needs[1..], need => need.HasWindow))
        {
            AddClock(model, op, needs);
        }
    }

    public LinearExpr Travel { get; }

    public LinearExpr Service { get; }

    /// <summary>A limit on the day's workload.</summary>
    public long Most { get; }

    public void Hint(CpModel model, Visit[] order)
    {
        int[] nodes = [0, .. order.Select(visit => Array.IndexOf(visits, visit) + 1), 0];
        HashSet<(int, int)> driven = [.. nodes.Zip(nodes.Skip(1))];
        legs.ForEach(leg => model.AddHint(leg.Driven, driven.Contains((leg.From, leg.To))));
        for (int node = 0; node < skipped.Length; node++)
        {
            model.AddHint(skipped[node], order.Length == 0 || !nodes.Contains(node));
        }
    }

    public Visit[] Read(CpSolverResponse solution)
    {
        Dictionary<int, int> next =
            legs.Where(leg => solution.Solution[leg.Driven.Index] == 1).ToDictionary(leg => leg.From, leg => leg.To);
        List<Visit> order = [];
        for (int node = next.GetValueOrDefault(0); node != 0; node = next[node])
        {
            order.Add(visits[node - 1]);
        }

        return [.. order];
    }

    private int PatientAt(int node) => node == 0 ? Model.Nobody : visits[node - 1].Patient;

    private void AddClock(CpModel model, OperatorTerms op, Call[] needs)
    {
        long horizon = Math.Max(op.Leaves, needs.Max(need => need.Opens)) + Most;
        LinearExpr[] starts =
        [
            LinearExpr.Constant(op.Leaves),
            .. needs[1..].Select(need => model.NewIntVar(0, Math.Min(need.Closes, horizon), "")),
        ];
        foreach ((int from, int to, int ticks, BoolVar driven) in legs)
        {
            LinearExpr arrival = starts[from] + (needs[from].Service + (long)ticks);
            model.Add(to == 0 ? arrival <= op.Returns : arrival <= starts[to]).OnlyEnforceIf(driven);
        }

        for (int node = 1; node < needs.Length; node++)
        {
            model.Add(starts[node] >= needs[node].Opens).OnlyEnforceIf(skipped[node].Not());
        }
    }

    /// <summary>What a node asks of the clock; all zero for the base.</summary>
    private readonly record struct Call(int Service, int Opens, int Closes, bool HasWindow);
}
