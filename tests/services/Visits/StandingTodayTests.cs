using Hhc.Services.Intake.Plans;
using Hhc.Services.Tests.Absences;

namespace Hhc.Services.Tests.Visits;

/// <summary>A standing week changes at once, and its today stays as it was told.</summary>
public sealed class StandingTodayTests : DatedTest
{
    [Fact]
    public async Task Edit_of_one_patient_takes_no_told_visit_from_another()
    {
        // One day holds one of the two, and "told" fits any day.
        var once = new Need { Visits = 1, Days = [Weekday.Mon], Window = new(692, 692) };
        Patient told = Street.At("told", 10) with { Needs = [once] };
        Patient edited =
            told with { Id = "edited", Needs = [once with { Days = [Weekday.Tue], Window = new(800, 900) }] };
        await StartAsync(Street.Of([Street.Nurse("only", 0, capacity: 100)], told, edited) with { TimeZone = Zone });
        await District.PlanAfterAsync(District.AdmitAsync(told with { Needs = [told.Needs[0] with { Days = null }] }));
        Set(0, 588);

        Plan week = await District.PlanAfterAsync(
            District.AdmitAsync(edited with { Needs = [edited.Needs[0] with { Days = [Weekday.Mon] }] }));

        Assert.Equal([Weekday.Mon], week.DaysOf("edited"));
        Plan today = (await District.GetAsync("dates/today/plan")).Plan;
        Assert.Equal(["only told 692"], Noon.Visits(today));
        Assert.Equal("edited", Assert.Single(today.Cover!.Uncovered).Patient);
        Assert.Equal(["only edited 800"], Noon.Visits((await District.GetAsync($"dates/{Date(7)}/plan")).Plan));
    }

    [Fact]
    public async Task Preview_of_a_replan_lists_what_it_leaves_uncovered_today()
    {
        Problem town = Street.Town(60) with { TimeZone = Zone };
        await StartAsync(town with { Patients = [.. town.Patients.Take(5)] });
        Set(-3, 600);
        foreach (Patient patient in town.Patients.Skip(5))
        {
            await District.PlanAfterAsync(District.AdmitAsync(patient));
        }

        Set(2, 660);
        Plan before = await District.LawfulPlanAsync();
        Preview preview = Read<Preview>(await District.PostAsync("previews", """{"reassign": true, "seconds": 0.3}"""));
        await District.PlanAfterAsync(District.PostAsync("replan", $$"""{"preview": "{{preview.Id}}"}"""));

        Plan today = (await District.GetAsync("dates/today/plan")).Plan;
        Assert.NotEmpty(preview.Changes);
        Assert.Equal(
            preview.Uncovered.Where(one => one.Date == Monday.AddDays(2)).Select(one => one.Patient).Order(),
            today.Cover!.Uncovered.Select(one => one.Patient).Order());
        Assert.Subset(Visited(today.Tours), Visited(before.Tours.Where(tour => tour.Day == Weekday.Wed)));

        static HashSet<(string, string)> Visited(IEnumerable<Tour> tours) =>
            [.. tours.SelectMany(tour => tour.Stops, (tour, stop) => (tour.Operator, stop.Patient))];
    }
}
