using Hhc.Planning.Assignment;

namespace Hhc.Planning.Ahead;

/// <summary>Plans variants of a district on the one engine. Each must be valid, with its horizon's dates.</summary>
internal sealed class Trials(PlanOptions options, CancellationToken cancel)
{
    private const int GlanceSteps = 200;

    public int Seed => options.Seed;

    /// <summary>What a plan lacks, need by need. Optional care and visits whose time has passed do not count.</summary>
    public static Lack[] LacksOf(Problem problem, Plan plan)
    {
        Dictionary<string, Patient> patients = problem.Patients.ToDictionary(patient => patient.Id);
        HashSet<string> listed = [.. plan.Missed.Select(visit => visit.Patient)];
        IEnumerable<Lack> named = plan.Missed.GroupBy(
            visit => (visit.Patient, visit.Need, visit.Reason),
            (key, visits) =>
                new Lack(patients[key.Patient], key.Need, visits.Count(), key.Reason, visits.First().Detail));
        IEnumerable<Lack> whole = plan.Unassigned.Where(left => !listed.Contains(left.Patient))
            .SelectMany(left => patients[left.Patient].Needs.Select((need, index) =>
                new Lack(patients[left.Patient], index, need.Visits, left.Reason, left.Detail)));
        return
        [
            .. named.Concat(whole)
                .Where(lack => lack.Reason is not (UnassignedReasons.Optional or UnassignedReasons.Passed)),
        ];
    }

    public static int MissedIn(Problem problem, Plan plan) => LacksOf(problem, plan).Sum(lack => lack.Visits);

    /// <summary>As <c>hhc plan</c> would plan it, in a share of the time.</summary>
    public Plan Afresh(Problem problem, double share = 1) =>
        Finished(Planner.Search(problem, Share(share) with { Keep = null }, null, null, cancel));

    /// <summary>Searches on from another plan, which binds only as far as the freedom says.</summary>
    public Plan From(Problem problem, Plan start, Freedom freedom, double share) =>
        Run(problem, start, freedom, Share(share));

    /// <summary>Places what another plan lacks, with next to no search.</summary>
    public Plan Glance(Problem problem, Plan start) =>
        Run(problem, start, Freedom.All, options with { Iterations = GlanceSteps, Threads = 1 });

    /// <summary>Searches on from another plan only if a glance leaves more than so many visits missed.</summary>
    public Plan Reaching(Problem problem, Plan start, int missed, double share) =>
        Glance(problem, start) is var plan && MissedIn(problem, plan) <= missed
            ? plan
            : From(problem, plan, Freedom.All, share);

    private Plan Run(Problem problem, Plan start, Freedom freedom, PlanOptions effort)
    {
        var from = new StartingPoint(start.Tours, freedom);
        effort = effort with { Keep = problem.Horizon is null ? null : start };
        Plan plan = AssignmentStage.Run(problem, effort, null, cancel, from) with { Changes = null };
        return Finished(Planner.Checked(problem, plan, null));
    }

    private PlanOptions Share(double share) =>
        options with { Time = options.Time * share, Iterations = (long?)(options.Iterations * share) };

    /// <summary>A search that was cut short proves nothing.</summary>
    private Plan Finished(Plan plan)
    {
        cancel.ThrowIfCancellationRequested();
        return plan;
    }
}

/// <summary>Visits of one need that a plan does not make, for one reason.</summary>
internal sealed record Lack(Patient Patient, int Index, int Visits, string Reason, string Detail)
{
    public Need Need => Patient.Needs[Index];

    public double Minutes => Visits * Need.Minutes;
}
