using Hhc.Planning.Validation;

namespace Hhc.Planning.Ahead;

/// <summary>Some hires, and a plan of the district with them.</summary>
internal sealed record Team(Problem District, Operator[] Hires, Plan Plan)
{
    public Problem Problem { get; } = District.Hiring(Hires);

    public Lack[] Lacks { get; } = Trials.LacksOf(District, Plan);

    public int Missed => Lacks.Sum(lack => lack.Visits);
}

/// <summary>
/// Adds the post that helps most until none helps, and then takes away what the district can do without. Every step
/// rests on a plan made afresh, so the advice does not hang on one lucky search.
/// </summary>
internal sealed class Recruiter(Problem district, Trials trials)
{
    /// <summary>The share of the search time that most trials get.</summary>
    public const double Brief = 0.2;

    /// <summary>Rounds in a row that may end no better than the best one.</summary>
    private const int Patience = 3;

    /// <summary>The share of the care that is lacking which one round may hire for.</summary>
    private const double Boldness = 0.7;

    private readonly Posts posts = new(district);

    public Team Recruit()
    {
        Team best = Afresh([], Brief);
        Team team = best;
        for (int idle = 0; idle < Patience && team.Missed > 0 && (Usual(team) ?? Tailored(team)) is { } more;)
        {
            team = more;
            (best, idle) = team.Missed < best.Missed ? (team, 0) : (best, idle + 1);
        }

        return Plainer(Fewer(best));
    }

    private Team? Usual(Team team)
    {
        Team[] tried = [.. posts.Usual(team.Lacks).Select(post => Glance(team, [post])).OfType<Team>()];
        if (tried.MinBy(one => (one.Lacks.Sum(lack => lack.Minutes), one.Plan.Summary!.Travel)) is not { } best)
        {
            return null;
        }

        // A visit for two needs two at once, and a hire may also help by relieving someone who is pinned.
        Operator post = best.Hires[^1];
        if (best.Missed >= team.Missed)
        {
            return Glance(team, [post, post]) is { } pair && pair.Missed < team.Missed ? Afresh(pair.Hires, Brief)
                : Afresh(best.Hires, Brief) is var relieved && relieved.Missed < team.Missed ? relieved
                : null;
        }

        // Where many are needed, a search after each would only take time.
        double enough = (1 - Boldness) * team.Lacks.Sum(lack => lack.Minutes);
        double capacity = new Rota(district).CapacityOf(post);
        while (best.Lacks.Sum(lack => lack.Minutes) > Math.Max(enough, capacity)
            && posts.Usual(best.Lacks).Take(2).Select(next => Glance(best, [next])).MinBy(one => one?.Missed) is { } on
            && on.Missed < best.Missed)
        {
            best = on;
        }

        return Afresh(best.Hires, Brief);
    }

    /// <summary>Each post is first tried on its patient alone, which tells at once whom no hire can serve.</summary>
    private Team? Tailored(Team team)
    {
        foreach (Lack[] own in team.Lacks.GroupBy(lack => lack.Patient.Id, (_, lacks) => lacks.ToArray()))
        {
            Patient patient = own[0].Patient;
            Problem alone = team.Problem.Among(team.Problem.Operators, [patient]);
            int most = patient.Needs.Any(need => need.With is not null) ? Limits.NeedsInGroup : 1;
            IEnumerable<Operator[]> offers =
                from count in Enumerable.Range(1, most)
                from post in posts.Tailored(own)
                select Enumerable.Repeat(post, count).ToArray();
            foreach (Operator[] offer in offers)
            {
                Problem helped = alone.Hiring(Named(team, offer));
                if (Trials.MissedIn(helped, trials.Glance(helped, new Plan { Tours = [] })) < own.Sum(one => one.Visits)
                    && Glance(team, offer) is { } more && more.Missed < team.Missed)
                {
                    return Afresh(more.Hires, Brief);
                }
            }
        }

        return null;
    }

    /// <summary>The least busy hire is tried with the whole search time, and the others briefly.</summary>
    private Team Fewer(Team team)
    {
        double WorkOf(Operator op) => team.Plan.Tours.Where(tour => tour.Operator == op.Id).Sum(t => t.Workload ?? 0);
        int failures = 0;
        foreach (Operator hire in team.Hires.OrderBy(WorkOf).ToList())
        {
            if (failures == Patience && WorkOf(hire) > 0)
            {
                continue;
            }

            Team without = Afresh([.. team.Hires.Where(other => other.Id != hire.Id)], failures == 0 ? 1 : Brief);
            (team, failures) = without.Missed <= team.Missed ? (without, failures) : (team, failures + 1);
        }

        return team;
    }

    /// <summary>Lower levels and fewer qualifications are easier to find.</summary>
    private Team Plainer(Team team)
    {
        HashSet<string> needed = [];
        void Try(int index, string what, Func<Operator, Operator> lower)
        {
            Operator[] hires = [.. team.Hires.Select((hire, at) => at == index ? lower(hire) : hire)];
            if (!needed.Contains(what) && Afresh(hires, Brief) is var plainer && plainer.Missed <= team.Missed)
            {
                team = plainer;
                return;
            }

            needed.Add(what);
        }

        bool ranked = district.Policy.Skills == SkillPolicy.Hierarchical;
        int[] levels = [.. district.Patients.SelectMany(one => one.Needs, (_, need) => need.Skill).Distinct().Order()];
        for (int index = team.Hires.Length - 1; index >= 0; index--)
        {
            foreach (int level in levels.Where(level => ranked && level < team.Hires[index].Skill))
            {
                Try(index, $"level {level}", hire => hire with { Skill = level });
            }

            foreach (string name in team.Hires[index].Qualifications ?? [])
            {
                Try(index, $"holds {name}", hire => hire with
                {
                    Qualifications = hire.Qualifications!.Except([name]).ToArray() is [_, ..] rest ? rest : null,
                });
            }
        }

        return team;
    }

    private Team Afresh(Operator[] hires, double share) =>
        new(district, hires, trials.Afresh(district.Hiring(hires), share));

    /// <summary>Null where the district may have no more operators.</summary>
    private Team? Glance(Team team, Operator[] offer)
    {
        Operator[] hires = [.. team.Hires, .. Named(team, offer)];
        return district.Operators.Count + hires.Length > Limits.Operators
            ? null
            : new Team(district, hires, trials.Glance(district.Hiring(hires), team.Plan));
    }

    private static IEnumerable<Operator> Named(Team team, Operator[] offer) =>
        offer.Zip(team.Problem.FreeIds("hire"), (post, id) => post with { Id = id });
}
