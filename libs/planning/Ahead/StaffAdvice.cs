using Hhc.Planning.Validation;

namespace Hhc.Planning.Ahead;

/// <summary>The demand to staff for, beyond today's.</summary>
/// <param name="Growth">The share by which the number of patients is expected to grow.</param>
/// <param name="Confidence">The share of the samples that must be served in full.</param>
/// <param name="Samples">How many caseloads to draw.</param>
internal sealed record Prospect(double Growth, double Confidence, int Samples);

/// <summary>How the advised staff fare on sampled demand.</summary>
/// <param name="ForToday">How many of the hires today's patients need.</param>
/// <param name="Served">The samples in which no more is missed than today.</param>
/// <param name="Largest">The one of those with the most care, with the hires; null for none.</param>
internal sealed record Sampled(int ForToday, int Served, Problem? Largest);

/// <summary>Whom to hire so that nothing is missed, and whom the district could do without.</summary>
/// <param name="Team">The hires, with a plan of today's patients. What it lacks, no hire was found to help.</param>
internal sealed record StaffAdvice(Team Team)
{
    /// <summary>Operators in a row who turn out to be needed, before the rest are taken to be.</summary>
    private const int Patience = 2;

    /// <summary>
    /// Present staff who could all go together with no more missed; looked for where nobody is hired.
    /// </summary>
    public IReadOnlyList<Operator> Spare { get; init; } = [];

    /// <summary>Null without a prospect.</summary>
    public Sampled? Sampled { get; init; }

    /// <summary>The problem must be valid, and its horizon must have its dates.</summary>
    public static StaffAdvice For(Problem problem, Prospect? prospect, PlanOptions options, CancellationToken cancel)
    {
        var trials = new Trials(options, cancel);
        Team team = new Recruiter(problem, trials).Recruit();
        StaffAdvice advice =
            prospect is null ? new(team) { Spare = SpareIn(team, trials) } : Grow(team, prospect, trials);
        return advice with { Team = Renumbered(advice.Team, trials) };
    }

    private static Operator[] SpareIn(Team team, Trials trials)
    {
        (Problem problem, Plan plan, int failures) = (team.Problem, team.Plan, 0);
        HashSet<string> pinned = [.. problem.Patients.SelectMany(patient => patient.Pins())];
        ILookup<string, double> work = plan.Tours.ToLookup(tour => tour.Operator, tour => tour.Workload ?? 0);
        IEnumerable<Operator> staff = team.Hires.Length > 0 ? [] : problem.Operators
            .Where(op => !op.IsExternal && !pinned.Contains(op.Id)).OrderBy(op => (op.Skill, work[op.Id].Sum()));
        foreach (Operator op in staff.TakeWhile(_ => failures < Patience))
        {
            Problem fewer = problem.Among(problem.Operators.Where(other => other.Id != op.Id), problem.Patients);
            Plan without = trials.Reaching(fewer, plan, team.Missed, Recruiter.Brief);

            // Work that passes to an agency, or optional care that is dropped, was not spare.
            bool will = without.Summary!.UnassignedVisits <= team.Plan.Summary!.UnassignedVisits
                && without.Summary.ExternalVisits <= team.Plan.Summary.ExternalVisits;
            (problem, plan, failures) = will ? (fewer, without, 0) : (problem, plan, failures + 1);
        }

        return [.. team.Problem.Operators.ExceptBy(problem.Operators.Select(op => op.Id), op => op.Id)];
    }

    /// <summary>
    /// Hires for the sample at the confidence's rank by minutes of care, and then for the lightest that still fails,
    /// until enough are served.
    /// </summary>
    private static StaffAdvice Grow(Team today, Prospect prospect, Trials trials)
    {
        Problem district = today.District;
        Patient[][] samples = Draw(today, prospect, new Random(trials.Seed));
        int wanted = (int)Math.Ceiling((prospect.Confidence * samples.Length) - 1e-9);
        (Operator[] hires, Plan plan) = (today.Hires, today.Plan);
        Problem With(int sample) => district.Hiring(hires) with { Patients = samples[sample] };
        HashSet<int> open = [.. Enumerable.Range(0, samples.Length)];
        HashSet<int> tried = [];
        for (int next = wanted - 1; next >= 0 && samples.Length - open.Count < wanted;
            next = open.Except(tried).DefaultIfEmpty(-1).Min())
        {
            tried.Add(next);
            Team grown = new Recruiter(With(next), trials).Recruit();
            (hires, plan) = ([.. hires, .. grown.Hires], grown.Plan);
            open.RemoveWhere(sample => (sample == next && grown.Missed <= today.Missed) || Trials.MissedIn(
                With(sample), trials.Reaching(With(sample), plan, today.Missed, Recruiter.Brief / 2)) <= today.Missed);
        }

        int[] served = [.. Enumerable.Range(0, samples.Length).Except(open)];
        return new(new Team(district, hires, trials.Reaching(district.Hiring(hires), today.Plan, today.Missed, 1)))
        {
            Sampled = new Sampled(today.Hires.Length, served.Length, served is [.., var last] ? With(last) : null),
        };
    }

    /// <summary>Caseloads, lightest first. All have today's patients.</summary>
    private static Patient[][] Draw(Team today, Prospect prospect, Random random)
    {
        IReadOnlyList<Patient> patients = today.District.Patients;
        Patient[] models = [.. patients.ExceptBy(today.Lacks.Select(lack => lack.Patient.Id), one => one.Id)];
        int More() => Math.Clamp(
            Newcomers.CaseloadAround(patients.Count * (1 + prospect.Growth), random), patients.Count, Limits.Patients)
            - patients.Count;
        return
        [
            .. Enumerable.Range(0, prospect.Samples)
                .Select(_ => patients.Concat(Newcomers.Draw(today.District, models, More(), random)).ToArray())
                .OrderBy(all => all.Sum(one => one.Needs.Sum(need => need.Visits * need.Minutes / need.EveryWeeks))),
        ];
    }

    /// <summary>Closes the gaps that dropped hires have left in the ids.</summary>
    private static Team Renumbered(Team team, Trials trials)
    {
        Dictionary<string, string> ids = team.Hires.Select(hire => hire.Id).Zip(team.District.FreeIds("hire"))
            .ToDictionary();
        if (ids.All(id => id.Key == id.Value))
        {
            return team;
        }

        Operator[] hires = [.. team.Hires.Select(hire => hire with { Id = ids[hire.Id] })];
        Tour[] tours =
            [.. team.Plan.Tours
                .Select(one => one with { Operator = ids.GetValueOrDefault(one.Operator, one.Operator) })];
        return new Team(
            team.District, hires, trials.Glance(team.District.Hiring(hires), team.Plan with { Tours = tours }));
    }
}
