using Hhc.Planning.Assignment;
using Hhc.Planning.Live;
using Hhc.Planning.Travel;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Ahead;

/// <summary>One district of a split, with a plan that shows what it can serve.</summary>
internal sealed record Region(Problem Problem, Plan Plan)
{
    public int Missed { get; } = Trials.MissedIn(Problem, Plan);

    /// <summary>Minutes of travel and care.</summary>
    public double Work => Plan.Tours.Sum(tour => tour.Workload ?? 0);

    public double Utilization => Work / Math.Max(1, Problem.Operators.Sum(new Rota(Problem).CapacityOf));
}

/// <summary>A problem as several districts. Everyone is in exactly one.</summary>
/// <param name="Whole">The plan as one district.</param>
/// <param name="Regions">The districts.</param>
internal sealed record Split(Plan Whole, Region[] Regions)
{
    /// <summary>The share of travel that tidier borders may add.</summary>
    private const double Allowance = 0.01;

    private const int MostRescues = 40;

    // From tidy borders to those that follow the caseloads. Real caseloads give up only patients who lie far off.
    private static readonly double?[] FreePulls = [0.1, 0.5, null];
    private static readonly double?[] KeptPulls = [1, null];

    public double Travel => Regions.Sum(region => region.Plan.Summary!.Travel);

    public int Missed => Regions.Sum(region => region.Missed);

    /// <summary>The most districts that a problem can make.</summary>
    public static int Most(Problem problem) => Math.Min(Teams.Bound(problem).Count, problem.Patients.Count);

    /// <summary>
    /// The problem must be valid, with its horizon's dates. With a plan to keep, patients keep their operator unless
    /// the border parts them.
    /// </summary>
    public static Split Of(Problem problem, int count, PlanOptions options, CancellationToken cancel)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(count, Most(problem));
        var trials = new Trials(options, cancel);
        Freedom freedom = options.Keep is null ? Freedom.All : Freedom.None;

        // The districts search on from this plan, so a rough one would hide what their borders cost.
        Plan whole = options.Keep is { } keep ? trials.From(problem, keep, freedom, 1) : trials.Afresh(problem, 2);
        (Operator[] Operators, Site Middle)[] teams = new Teams(problem, whole).Into(count, new Random(options.Seed));
        var borders = new Borders(problem, whole, teams);
        int missed = Trials.MissedIn(problem, whole);
        List<Split> tried = [];
        foreach (double? pull in options.Keep is null ? FreePulls : KeptPulls)
        {
            int[] sides = borders.Draw(pull);
            Split split = new(whole, [.. teams.Select((_, team) => Plan(team, sides, whole, 1.0 / count))]);
            tried.Add(split = Rescue(split, sides));
            if (split.Missed <= missed && split.Travel <= whole.Summary!.Travel * (1 + Allowance)
                && split.Regions.All(region => region.Problem.Patients.Count > 0))
            {
                return split;
            }
        }

        return tried.MinBy(split => (split.Missed, split.Travel))!;

        Region Plan(int team, int[] sides, Plan start, double share)
        {
            Problem own = problem.Among(
                problem.Operators.Intersect(teams[team].Operators),
                problem.Patients.Where((_, index) => sides[index] == team));
            string name = problem.Name is { Length: < Limits.NameLength / 2 } given ? $"{given}, district" : "District";
            own = own.For([.. own.Operators], [.. own.Patients]) with
            {
                Name = $"{name} {team + 1}",
                Absences = own.Absences,
            };
            HashSet<string> here = [.. own.Patients.Select(patient => patient.Id)];
            return new Region(own, trials.From(own, start.Only(here.Contains), freedom, share));
        }

        // Whoever has lost visits to the split is offered to the next districts.
        Split Rescue(Split split, int[] sides)
        {
            Region[] regions = [.. split.Regions];
            HashSet<string> lost =
            [
                .. regions.SelectMany(one => Trials.LacksOf(one.Problem, one.Plan)).Select(lack => lack.Patient.Id)
                    .Except(Trials.LacksOf(problem, whole).Select(lack => lack.Patient.Id)).Take(MostRescues),
            ];
            foreach (int patient in Enumerable.Range(0, sides.Length)
                .Where(at => lost.Contains(problem.Patients[at].Id)))
            {
                int from = sides[patient];
                foreach (int to in borders.OpenTo(patient).Where(team => team != from).Take(2))
                {
                    sides[patient] = to;
                    Region giver = Plan(from, sides, regions[from].Plan, 0);
                    Region taker = Plan(to, sides, regions[to].Plan, 0);
                    if (giver.Missed + taker.Missed < regions[from].Missed + regions[to].Missed)
                    {
                        (regions[from], regions[to]) = (giver, taker);
                        break;
                    }

                    sides[patient] = from;
                }
            }

            return split with { Regions = regions };
        }
    }

    /// <summary>How many patients are in another district than someone who visits them in a plan.</summary>
    public int Parted(Plan plan)
    {
        Dictionary<string, Region> staff =
            Regions.SelectMany(region => region.Problem.Operators, (region, op) => (op.Id, region)).ToDictionary();
        ILookup<string, string> carers = plan.Tours
            .SelectMany(tour => tour.Stops, (tour, stop) => (stop.Patient, tour.Operator))
            .ToLookup(visit => visit.Patient, visit => visit.Operator);
        return Regions.Sum(region => region.Problem.Patients.Count(patient =>
            carers[patient.Id].Any(op => !ReferenceEquals(staff.GetValueOrDefault(op, region), region))));
    }
}
