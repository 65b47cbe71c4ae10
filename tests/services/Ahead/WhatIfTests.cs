using Hhc.Planning.Ahead;
using Hhc.Services.Intake.Ahead;
using Hhc.Services.Tests.Visits;

namespace Hhc.Services.Tests.Ahead;

public sealed class WhatIfTests : DatedTest
{
    [Fact]
    public async Task A_leaver_s_patient_goes_to_the_other_end_of_the_street_and_nothing_changes()
    {
        await StartAsync(Street.TwoEnds());

        Compared both = await CompareAsync("""{"without": ["west"], "seconds": 0.1}""");

        // Each drove 5 and back. Now "east" drives from 20 to -25, to 25 and home.
        Assert.Equal((20, 100, 1), (both.Today.Summary.Travel, both.Scenario.Summary.Travel, both.Reassigned));
        Assert.Equal(new Load(null, 1, 90, 0, 20, 4000), Assert.Single(both.Today.Load));
        Assert.Equal(new Load(null, 1, 90, 0, 100, 2000), Assert.Single(both.Scenario.Load));
        Assert.Equal(1, await District.RevisionAsync());
    }

    [Fact]
    public async Task A_hire_and_another_rule_each_serve_whom_today_leaves_out()
    {
        Problem full = Street.OneShortDay();
        await StartAsync(full with { Patients = [.. full.Patients, Street.At("second", -10)] });

        foreach (string change in new[] { "\"another\": [\"only\"]", "\"policy\": {\"capacity\": \"none\"}" })
        {
            Compared both = await CompareAsync($$"""{{{change}}, "seconds": 0.1}""");

            Assert.Equal((1, 0), (both.Today.Missed.Count, both.Scenario.Missed.Count));

            // The objective is still travel.
            Assert.Equal(40, both.Scenario.Summary.Objective);
        }
    }

    [Fact]
    public async Task On_dates_people_come_and_go_from_tomorrow_week_by_week()
    {
        await StartAsync(Of(Daily("a", -25, 540, 900)));
        await AwayAsync("east", 8);

        Compared both = await CompareAsync($$"""
            {"without": ["west"], "growth": 1,
                "absences": [{"operator": "east", "from": "{{Date(9)}}"}], "seconds": 0.2}
            """);

        Assert.Equal([(210, 0, 5600), (210, 0, 5200)], both.Today.Load.Select(Minutes));
        Assert.Equal([(390, 0, 3200), (420, 120, 2000)], both.Scenario.Load.Select(Minutes));
        Assert.Equal((2, 1), (both.Scenario.Patients, both.Scenario.Operators));

        static (double, double, double) Minutes(Load load) => (load.Care, load.Missed, load.Capacity);
    }

    [Fact]
    public async Task A_mistake_is_named_by_its_place_in_the_scenario()
    {
        await StartAsync(Street.TwoEnds());
        (string Body, string Field)[] mistakes =
        [
            ("""{"without": ["wset"]}""", "without[0]"),
            ("""{"growth": 10}""", "growth"),
            ("""{"operators": [{"id": "new", "capacity": -1}]}""", "operators[0].capacity"),
            ("""{"absences": [{"operator": "west", "from": "2031-03-04"}]}""", "absences"),
        ];

        foreach ((string body, string field) in mistakes)
        {
            Assert.Equal([field], (await District.PostAsync("what-if", body)).Fields);
        }
    }

    private async Task<Compared> CompareAsync(string body) => Read<Compared>(await District.PostAsync("what-if", body));
}
