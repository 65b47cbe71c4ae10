using Hhc.Planning.Plans;
using static Hhc.Planning.Tests.Checking.Doorstep;
using static Hhc.Planning.Weekday;

namespace Hhc.Planning.Tests.Checking;

public class PartialServiceCheckTests
{
    private static readonly Problem Visits = Week(Person("p", Twice, Once)).Serving(ServePolicy.Visit);
    private static readonly Plan FirstNeed = Of(Call("a", Mon), Call("a", Thu));

    [Fact]
    public void Made_and_missed_days_together_form_an_allowed_week()
    {
        Plan monday = Of(Call("a", Mon), Call("a", Sat, 1));

        Assert.Empty(Visits.Broken(monday.Missing(0, Thu)));
        Assert.Equal([Rules.Pattern], Visits.Broken(monday.Missing(0, Tue)));
        Assert.Equal([Rules.Pattern], Visits.Broken(FirstNeed.Missing(1, Thu)));
        Assert.Equal([Rules.Coverage], Visits.Broken(monday.Missing(0, Mon)));
        Assert.Equal([Rules.Coverage], Visits.Broken(monday));
        Assert.Equal(1, PlanChecker.Check(Visits, monday.Missing(0, Thu)).Figures.UnassignedVisits);
    }

    [Fact]
    public void Only_a_need_that_is_wholly_missed_goes_without_days_and_it_is_left_out_of_the_week()
    {
        Plan second = Of(Call("a", Mon, 1));

        Assert.Empty(Visits.Broken(second.Missing(0, null, null)));
        Assert.Empty((Visits with { Patterns = [[1, 0, 0, 0, 0, 0, 0]] }).Broken(second.Missing(0, null, null)));
        Assert.Equal([Rules.Coverage], Visits.Broken(second.Missing(0, Tue, null)));
        Assert.Equal([Rules.Coverage], Visits.Broken(second.Missing(0, [null])));
        Assert.Equal([Rules.Pattern], Visits.Broken(Of(Call("a", Mon), Call("a", Tue)).Missing(1, [null])));
    }

    [Fact]
    public void A_patient_who_gets_nothing_is_unassigned_and_misses_every_visit()
    {
        Plan nothing = Of() with { Unassigned = [new("p", "no-skill", "Nobody.")] };
        Plan assembled = PlanAssembly.Assemble(Visits, [], nothing.Unassigned, null);

        Assert.Empty(Visits.Broken(assembled));
        Assert.Equal([0, 0, 1], assembled.Missed.Select(visit => visit.Need));
        Assert.Equal(3, assembled.Summary!.UnassignedVisits);
        Assert.Equal([Rules.Coverage], Visits.Broken(assembled with { Unassigned = [] }));
        Assert.Equal([Rules.Coverage, Rules.Coverage], Visits.Broken(nothing));
        Assert.Empty(PlanAssembly.Assemble(Visits.Serving(ServePolicy.Patient), [], nothing.Unassigned, null).Missed);
    }

    [Fact]
    public void The_policy_says_what_is_kept_or_dropped_as_one()
    {
        Problem needs = Visits.Serving(ServePolicy.Need);
        Problem linked = Week(Person("p", Twice, Twice with { After = 0 })).Serving(ServePolicy.Need);

        Assert.Empty(needs.Broken(FirstNeed.Missing(1, Sat)));
        Assert.Equal([Rules.Coverage], needs.Broken(Of(Call("a", Mon), Call("a", Sat, 1)).Missing(0, Thu)));
        Assert.Equal([Rules.Coverage], linked.Broken(FirstNeed.Missing(1, Mon, Thu)));
        Assert.Empty(linked.Serving(ServePolicy.Visit).Broken(FirstNeed.Missing(1, Mon, Thu)));
        Assert.Contains(Rules.Coverage, Visits.Serving(ServePolicy.Patient).Broken(FirstNeed.Missing(1, Sat)));
    }

    [Fact]
    public void Nobody_comes_alone_to_a_visit_for_two_and_no_follow_up_is_made_without_its_first()
    {
        Problem pair = Week(Person("p", Twice, Twice with { With = 0 })).Serving(ServePolicy.Visit);
        Problem ordered = Week(Person("p", Once, Once with { After = 0 })).Serving(ServePolicy.Visit);
        Tour[] monday = [Call("a", Mon), Call("b", Mon, 1)];

        Assert.Empty(pair.Broken(Of(monday).Missing(0, Thu).Missing(1, Thu)));
        Assert.Equal([Rules.Together], pair.Broken(Of([.. monday, Call("a", Thu)]).Missing(1, Thu)));
        Assert.Equal([Rules.Together], pair.Broken(Of([.. monday, Call("a", Thu, 1)]).Missing(0, Thu)));
        Assert.Equal([Rules.Order], ordered.Broken(Of(Call("a", Mon, 1)).Missing(0, Mon)));
    }

    [Fact]
    public void A_dates_plan_makes_the_visits_of_the_week_and_recalls_those_that_it_misses()
    {
        Plan week = Of(Call("a", Mon), Call("a", Sat, 1)).Missing(0, Thu);
        Plan On(int day) => CoverPlanner.Solve(Visits, week, new CoverOptions { Date = new(2026, 3, day) });

        Assert.Equal((1, 0), (On(2).Summary!.Visits, On(2).Warnings.Count));
        Assert.Equal(["The standing week misses 1 visit on Thu, as does this date."], On(5).Warnings);
    }

    [Fact]
    public void A_missed_visit_of_no_known_patient_or_need_is_a_fault()
    {
        Plan lawful = FirstNeed.Missing(1, Sat);

        Assert.Equal([Rules.Unknown], Visits.Broken(lawful.Missing(2, Sun)));
        Assert.Equal([Rules.Unknown], Visits.Broken(lawful with { Missed = [.. lawful.Missed, new("x", 0, "", "")] }));
    }

    [Fact]
    public void A_visit_asks_its_own_needs_level_unless_skills_are_independent()
    {
        Patient patient = Person("p", Once, Once with { Skill = 2 });
        Problem problem = Week(patient);
        Plan shared = Of(Call("a", Mon), Call("b", Tue, 1));

        Assert.Empty(problem.Broken(shared));
        Assert.Equal([Rules.Skill], problem.Broken(Of(Call("b", Mon), Call("a", Tue, 1))));
        Assert.Equal([Rules.Continuity], Week(patient with { Continuity = Continuity.Full }).Broken(shared));
        Assert.Equal(
            [Rules.Skill], (problem with { Policy = new() { Skills = SkillPolicy.Independent } }).Broken(shared));
    }
}
