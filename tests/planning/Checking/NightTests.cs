using Hhc.Planning.Absences;
using Hhc.Planning.Validation;
using static Hhc.Planning.Tests.Checking.Doorstep;
using static Hhc.Planning.Weekday;

namespace Hhc.Planning.Tests.Checking;

public class NightTests
{
    private static readonly DateOnly Monday = new(2026, 3, 2);
    private static readonly Need Sitting = Once with { Minutes = 600 };

    /// <summary>The sitting starts at 22:30 and ends at 08:30, and each way takes 10 minutes.</summary>
    [Theory]
    [InlineData(Mon, Tue, 530, true)]
    [InlineData(Mon, Tue, 529, false)]
    [InlineData(Sun, Mon, 529, false)]
    [InlineData(Mon, Wed, 500, true)]
    [InlineData(Tue, Mon, 500, true)]
    public void An_operator_is_back_before_leaving_again(Weekday night, Weekday day, double start, bool lawful)
    {
        Plan plan = Of(Call("a", night, 0, 1350), Round("a", day, new Stop("q", 0, start)));

        Assert.Equal(lawful ? [] : [Rules.Overlap], Week(Person("p", Sitting), Person("q", Once)).Broken(plan));
    }

    [Theory]
    [InlineData(Mon, Tue, 510, true)]
    [InlineData(Mon, Tue, 509, false)]
    [InlineData(Sun, Mon, 509, false)]
    public void A_patients_visits_never_overlap_by_the_clock(Weekday night, Weekday day, double start, bool lawful)
    {
        Plan plan = Of(Call("a", night, 0, 1350), Call("b", day, 1, start));

        Assert.Equal(lawful ? [] : [Rules.Overlap], Week(Person("p", Sitting, Once)).Broken(plan));
    }

    [Theory]
    [InlineData(0, null, null, false)]
    [InlineData(1, null, null, true)]
    [InlineData(1, 150.0, null, false)]
    [InlineData(1, 140.0, null, true)]
    [InlineData(0, 1500.0, null, true)]
    [InlineData(0, null, 1600.0, true)]
    public void A_visit_at_two_in_the_night_belongs_to_the_absence_of_the_next_date(
        int daysLater, double? leaves, double? returns, bool cancelled)
    {
        Problem problem = Week(Person("p", Once with { Window = new(1560, 1560) })) with
        {
            Absences = [new() { Patient = "p", From = Monday.AddDays(daysLater), Leaves = leaves, Returns = returns }],
        };
        Plan week = Of(Call("a", Mon, 0, 1560));

        Plan plan = CoverPlanner.Solve(problem, week, new CoverOptions { Date = Monday });

        Assert.Equal(cancelled ? (0, 1) : (1, 0), (plan.Tours.Count, plan.Cover!.Cancelled.Count));
        Assert.Equal(cancelled || daysLater == 0, Dates.WithAbsences(problem, week, Monday, 1).Any());
        Assert.Equal(
            cancelled ? [Rules.Absence] : [], problem.Broken(week with { Cover = new() { Date = Monday } }));
    }

    [Fact]
    public void Tomorrows_absence_is_no_cause_to_cancel_a_visit_by_day()
    {
        Problem problem =
            Week(Person("p", Once)) with { Absences = [new() { Patient = "p", From = Monday.AddDays(1) }] };
        var cover = new Cover { Date = Monday, Cancelled = [new("p", 0) { UsualStart = 500 }] };

        Assert.Equal([Rules.Absence], problem.Broken(Of() with { Cover = cover }));
    }

    [Fact]
    public void A_window_in_the_small_hours_is_warned_of_where_only_a_night_shift_reaches_it()
    {
        Problem problem = Week(Person("p", Once with { Window = new(120, 180) }));
        Operator night = problem.Operators[0] with { Shift = new(1320, 1800) };
        Operator early = problem.Operators[1] with { Shift = new(60, 600) };

        Assert.Contains(
            "write \"26:00\" to \"27:00\"", Assert.Single(ProblemWarnings.Find(problem with { Operators = [night] })));
        Assert.Empty(ProblemWarnings.Find(problem with { Operators = [night, early] }));
        Assert.Empty(ProblemWarnings.Find(problem));
    }

    [Fact]
    public void Several_visits_a_day_are_warned_of_where_nothing_keeps_them_apart()
    {
        static int Warnings(params Need[] needs) =>
            ProblemWarnings.Find(Week(Person("p", needs) with { VisitsPerDay = 2 })).Count;
        Need morning = Once with { Window = new(480, 600) };

        Assert.Equal(1, Warnings(Once, Once));
        Assert.Equal(1, Warnings(morning, Once));
        Assert.Equal(1, Warnings(morning, Once with { Window = new(540, 900) }));
        Assert.Equal(0, Warnings(morning, Once with { Window = new(1020, 1080) }));
        Assert.Equal(0, Warnings(Once with { Days = [Mon] }, Once with { Days = [Tue] }));
        Assert.Equal(0, Warnings(Once, Once with { After = 0, Gap = new(240, 300) }));
    }
}
