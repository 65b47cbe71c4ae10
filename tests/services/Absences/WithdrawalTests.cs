using Microsoft.Extensions.Time.Testing;

namespace Hhc.Services.Tests.Absences;

/// <summary>It is noon. "west" has been to "early" at 08:30, and is due at "late" at 18:00.</summary>
public sealed class WithdrawalTests : IAsyncLifetime
{
    private const string West = "operators/west/absences/2031-03-03";

    private static readonly string[] Usual = ["west early 510", "west late 1080"];

    private readonly FakeTimeProvider clock = new(new DateTimeOffset(2031, 3, 3, 12, 0, 0, TimeSpan.Zero));
    private readonly Problem problem = new Noon().Problem with { TimeZone = "UTC" };
    private readonly Embedded host;

    public WithdrawalTests() => host = new Embedded { Clock = clock };

    public ValueTask InitializeAsync() => host.InitializeAsync();

    public ValueTask DisposeAsync() => host.DisposeAsync();

    [Theory]
    [InlineData(West)]
    [InlineData("patients/early/absences/2031-03-03")]
    public async Task An_absence_that_is_withdrawn_leaves_the_day_as_it_was_also_after_a_restart(string absence)
    {
        Live district = await host.DistrictAsync(problem);
        Assert.DoesNotContain(Usual[0], Noon.Visits(await AfterAsync(district, district.PutAsync(absence, "{}"))));
        await host.StopAsync();
        await host.InitializeAsync();
        clock.Advance(TimeSpan.FromMinutes(2));

        Plan plan = await AfterAsync(district, district.DeleteAsync(absence));

        Assert.Equal(Usual, Noon.Visits(plan));
        Assert.Equal(("early", 0), (plan.Cover!.Finished.Single().Patient, plan.Cover.Uncovered.Count));
    }

    [Fact]
    public async Task A_visit_that_was_put_off_for_a_cover_gets_its_time_back()
    {
        // "mid" is due next door to "late" at 18:10, and can come to both only by putting that off.
        Patient next = Street.At("next", -25) with
        {
            Operator = "mid",
            Needs = [new Need { Visits = 7, Window = new(1090, 1200) }],
        };
        Live district = await host.DistrictAsync(problem with
        {
            Operators = [.. problem.Operators.Take(2)],
            Patients = [.. problem.Patients.Select(patient => patient with { Prefers = ["west"] }), next],
        });
        string[] before = Noon.Visits((await district.GetAsync("dates/today/plan")).Plan);
        Assert.Equal([.. Usual, "mid next 1090"], before);
        Plan covered = await AfterAsync(district, district.PutAsync(West, "{}"));
        Assert.Equal("next", covered.Cover!.Retimed.Single().Patient);

        Assert.Equal(before, Noon.Visits(await AfterAsync(district, district.DeleteAsync(West))));
    }

    [Fact]
    public async Task An_absence_that_is_corrected_to_begin_later_gives_the_morning_back_and_keeps_its_cover()
    {
        Live district = await host.DistrictAsync(problem);
        await AfterAsync(district, district.PutAsync(West, "{}"));

        Plan plan = await AfterAsync(district, district.PutAsync(West, """{"leaves": "11:00"}"""));

        Assert.Equal(["west early 510", "mid late 1080"], Noon.Visits(plan));
    }

    [Fact]
    public async Task The_first_of_two_absences_can_be_withdrawn_alone()
    {
        Live district = await host.DistrictAsync(problem);
        await AfterAsync(district, district.PutAsync(West, "{}"));
        await AfterAsync(district, district.PutAsync("operators/mid/absences/2031-03-03", "{}"));

        Assert.Equal(Usual, Noon.Visits(await AfterAsync(district, district.DeleteAsync(West))));
    }

    [Fact]
    public async Task A_visit_whose_time_passed_while_it_had_nobody_stays_uncovered()
    {
        Live district = await host.DistrictAsync(problem with { Operators = [problem.Operators[0]] });
        await AfterAsync(district, district.PutAsync(West, "{}"));
        clock.Advance(TimeSpan.FromHours(7));

        Plan plan = await AfterAsync(district, district.DeleteAsync(West));

        Assert.Equal(["west early 510"], Noon.Visits(plan));
        Assert.Equal("late", plan.Cover!.Uncovered.Single().Patient);
    }

    [Fact]
    public async Task A_visit_that_a_substitute_has_made_stays_theirs()
    {
        Live district = await host.DistrictAsync(problem);
        await AfterAsync(district, district.PutAsync(West, "{}"));
        clock.Advance(TimeSpan.FromHours(7));

        Plan plan = await AfterAsync(district, district.DeleteAsync(West));

        Assert.Equal(["west early 510", "mid late 1080"], Noon.Visits(plan));
    }

    private static async Task<Plan> AfterAsync(Live district, Task<Answer> change)
    {
        await district.PlanAfterAsync(change);
        return (await district.GetAsync("dates/today/plan")).Success().Plan;
    }
}
