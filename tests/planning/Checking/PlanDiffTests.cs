using Hhc.Planning.Plans;
using static Hhc.Planning.Tests.Checking.Doorstep;
using static Hhc.Planning.Weekday;

namespace Hhc.Planning.Tests.Checking;

public class PlanDiffTests
{
    [Fact]
    public void Each_visit_that_moves_by_a_minute_is_listed_after_the_other_changes()
    {
        Plan before = Of(Call("a", Mon, 0, 500.1), Call("a", Wed), Call("a", Fri));
        Plan after = Of(
            Call("a", Mon, 0, 501.1), Call("a", Wed, 0, 500.9), Round("a", Fri, new("p", 0, 490), new("q", 0, 520)));

        Assert.Equal(["q added   > Fri", "p time 0 Mon > Mon", "p time 0 Fri > Fri"], Lines(before, after));
        Assert.Equal((500, 490), PlanDiff.Between(before, after).Select(one => (one.FromStart, one.ToStart)).Last());
        Assert.Equal(ChangeKinds.Added, Assert.Single(PlanDiff.OfCare(before, after)).Kind);
    }

    [Fact]
    public void A_visit_that_changes_hands_is_not_listed_again_for_its_time() =>
        Assert.Equal(["p operator  Mon > Mon"], Lines(Of(Call("a", Mon)), Of(Call("b", Mon, 0, 600))));

    [Fact]
    public void Visits_taken_from_a_patient_or_given_back_are_listed_by_need()
    {
        Plan whole = Of(Call("a", Mon), Call("a", Thu), Call("b", Mon, 1, 900));
        Plan noEvening = Of(Call("a", Mon), Call("a", Thu)).Missing(1, Mon);
        Plan noThursday = Of(Call("a", Mon), Call("b", Mon, 1, 900)).Missing(0, Thu);

        Assert.Equal(["p visits 1 Mon > "], Lines(whole, noEvening));
        Assert.Equal(["p visits 0 Mon > Mon,Thu"], Lines(noThursday, whole));
        Assert.Equal(["p visits 0 Mon > Mon,Thu", "p visits 1 Mon > "], Lines(noThursday, noEvening));
        Assert.Equal(
            ["p operator 0 Mon,Thu > Mon", "p visits 0 Mon,Thu > Mon"],
            Lines(noEvening with { Tours = whole.Tours }, Of(Call("c", Mon), Call("b", Mon, 1, 900)).Missing(0, Thu)));
    }

    [Fact]
    public void A_visit_is_taken_where_one_need_gets_fewer_whatever_the_others_gain()
    {
        Plan before = Of(Call("a", Mon), Call("a", Thu));

        Assert.False(PlanDiff.TakesVisits(before, Of(Call("b", Tue), Call("b", Fri), Call("b", Sat, 1))));
        Assert.True(PlanDiff.TakesVisits(before, Of(Call("a", Mon), Call("a", Tue, 1), Call("a", Fri, 1))));
    }

    [Fact]
    public void Needs_that_swap_their_days_are_listed() => Assert.Equal(
        ["p days 0 Mon > Thu", "p days 1 Thu > Mon"],
        Lines(Of(Call("a", Mon), Call("a", Thu, 1)), Of(Call("a", Mon, 1), Call("a", Thu))));

    private static IEnumerable<string> Lines(Plan before, Plan after) => PlanDiff.Between(before, after).Select(one =>
        $"{one.Patient} {one.Kind} {one.Need} {string.Join(',', one.FromDays)} > {string.Join(',', one.ToDays)}");
}
