using static Hhc.Exchange.Tests.FhirFeed;

namespace Hhc.Exchange.Tests;

/// <summary>Which requests start and end visits, and what outlasts them.</summary>
public sealed class FhirOrderTests
{
    private const string Daily = "{'visits': 7, 'minutes': 20}";
    private const string Lab = "'category': [{'coding': [{'system': 'http://snomed.info/sct', 'code': '108252007'}]}],";
    private const string Rules = "'refuses': ['ben'], 'prefers': ['ada'], 'maxOperators': 2,";

    private const string Stoma = """
        {'visits': 2, 'minutes': 75, 'skill': 3, 'days': ['Tue', 'Fri'], 'window': ['09:00', '10:00'],
         'qualifications': ['stoma'], 'minGapDays': 3, 'request': 'r1'}, {'visits': 2, 'minutes': 30, 'with': 0}
        """;

    [Theory]
    [InlineData("completed", "", "'occurrenceDateTime': '2021-07-08',")]
    [InlineData("completed", "", null)]
    [InlineData("revoked", "", null)]
    [InlineData("on-hold", "", null)]
    [InlineData("entered-in-error", "", null)]
    [InlineData("draft", "", null)]
    [InlineData("active", "'doNotPerform': true,", null)]
    [InlineData("active", "", "'occurrenceDateTime': '2026-03-04',")]
    [InlineData("active", "", "'occurrencePeriod': {'start': '2020', 'end': '2021'},")]
    [InlineData("active", "", "'occurrenceTiming': {'event': ['2026-03-04']},")]
    [InlineData("active", "", "'occurrenceTiming': {'repeat': {'count': 1, 'when': ['MORN']}},")]
    [InlineData("active", "'asNeededBoolean': true,", "")]
    [InlineData("unknown", "", "")]
    [InlineData("active", Lab, null)]
    [InlineData("active", Lab + "'modifierExtension': [{'url': 'urn:x', 'valueBoolean': true}],", null)]
    [InlineData("active", "'locationCode': [{'coding': [{'code': 'HOSP'}]}],", null)]
    public void An_unknown_request_that_is_over_or_no_home_visit_changes_and_refuses_nothing(
        string status, string more, string? occurrence)
    {
        FhirFeed feed = new FhirFeed(Stored(Daily)).Send(
            Request("x", status, more, occurrence: occurrence),
            Request("y", status, more, occurrence: occurrence, subject: "'reference': 'Patient/stranger'"));

        Assert.Equal(["eva  7"], feed.Care);
        feed.Warned("Bundle.entry[0].resource");
    }

    [Fact]
    public void A_test_that_is_taken_at_home_is_planned_if_weekly_and_queried_if_not()
    {
        const string atHome = Lab + "'locationCode': [{'coding': [{'code': 'PTRES'}]}],";

        Assert.Equal(["eva r 2"], new FhirFeed().Send(Person(), Request("r", more: atHome)).Care);
        Assert.Contains("no dates", new FhirFeed()
            .Refusal(Person(), Request("r", more: atHome, occurrence: "'occurrenceDateTime': '2026-03-04',")).Message);
    }

    [Theory]
    [InlineData("on-hold", 400)]
    [InlineData("completed", 90)]
    [InlineData("revoked", 1)]
    public void An_order_that_comes_back_has_all_that_it_does_not_mention(string status, int daysLater)
    {
        var feed = new FhirFeed(Stored(Stoma, Rules));
        string before = Office.JsonOf(feed.District);

        Assert.Empty(feed.Send(Request("r1", status)).Care);
        feed.Warned("leaves the plan");
        feed.Today = feed.Today.AddDays(daysLater);

        Assert.Equal(before, Office.JsonOf(feed.Send(Person(), Request("r1")).District));
    }

    [Fact]
    public void Someone_whose_care_ended_is_forgotten_after_90_days()
    {
        FhirFeed feed = new FhirFeed(Stored(Stoma, Rules)).Send(Request("r1", "completed"));
        feed.Today = feed.Today.AddDays(91);

        Assert.Null(feed.Send(Person(), Request("r1")).Patient.Refuses);
    }

    [Fact]
    public void A_hold_ends_without_the_Patient_at_the_newest_address_and_without_staff_who_left()
    {
        FhirFeed feed = new FhirFeed(Stored(Stoma, Rules)).Send(Request("r1", "on-hold"));
        feed.Send(Person(addresses: Address(45.2)));
        feed.District = feed.District with { Operators = [feed.District.Operators[0]] };

        Patient patient = feed.Send(Request("r1", occurrence: "")).Patient;

        Assert.Equal((45.2, 75, null), (patient.Location.Lat, patient.Needs[0].Minutes, patient.Refuses));
        Assert.Equal(["ada"], patient.Prefers);
    }

    [Fact]
    public void One_order_of_two_is_held_and_resumed_with_its_rules_and_links()
    {
        var feed = new FhirFeed(Stored(Stoma + ", {'visits': 2, 'request': 'r2', 'after': 0, 'gap': [90, 120]}"));

        Assert.Equal(["eva r2 2"], feed.Send(Request("r1", "on-hold")).Care);
        feed.Warned("stand alone");

        IReadOnlyList<Need> needs = feed.Send(Request("r1")).Patient.Needs;
        Assert.Equal(["stoma"], needs[0].Qualifications);
        Assert.Equal((0, new Window(90, 120), 0), (needs[1].After, needs[1].Gap, needs[2].With));
    }

    [Fact]
    public void A_record_that_is_active_again_keeps_its_rules_and_a_deceased_one_keeps_nothing()
    {
        FhirFeed feed = new FhirFeed(Stored(Stoma, Rules)).Send(Person("'id': 'eva', 'active': false"));
        Assert.Equal(["ben"], feed.Send(Person(), Request("r1")).Patient.Refuses);

        feed.Send(Request("r1", "on-hold")).Send(Person("'id': 'eva', 'deceasedDateTime': '2026-03-01'"));

        Assert.EndsWith(".subject", feed.Refusal(Request("r1")).Path);
    }

    [Fact]
    public void More_times_a_day_each_need_the_qualification_and_the_second_carer()
    {
        FhirFeed feed = new FhirFeed(Stored(Stoma))
            .Send(Request("r1", occurrence: "'occurrenceTiming': {'code': {'text': 'BID'}},"));

        Assert.Equal(
            ["7 stoma  75", "7  0 30", "7 stoma  75", "7  2 30"],
            feed.Patient.Needs.Select(need => $"{need.Visits} {need.Qualifications?[0]} {need.With} {need.Minutes}"));
        feed.Warned("any day");
    }

    [Theory]
    [InlineData("'basedOn': [{'reference': 'ServiceRequest/plan'}],")]
    [InlineData("'replaces': [{'reference': 'https://example.org/r4/ServiceRequest/plan/_history/2'}],")]
    [InlineData("'basedOn': [{'reference': 'ServiceRequest?identifier=plan'}],")]
    public void A_plan_and_its_order_are_visited_once_in_whatever_order_they_come(string link)
    {
        string plan = Request("plan", intent: "plan");
        string order = Request("order", more: link, repeat: "'frequency': 3, 'period': 1, 'periodUnit': 'wk'");

        FhirFeed[] feeds =
        [
            new FhirFeed().Send(Person(), plan, order),
            new FhirFeed().Send(order, plan, Person()),
            new FhirFeed().Send(Person(), plan).Send(order).Send(plan),
            new FhirFeed().Send(Person(), order).Send(plan),
            new FhirFeed(Stored("{'visits': 2, 'request': 'plan'}, {'visits': 3, 'request': 'order'}"))
                .Send(plan, order),
        ];

        Assert.All(feeds, feed => Assert.Equal(["eva order 3"], feed.Care));
        Assert.Empty(feeds[0].Send(plan, Request("order", "on-hold", link)).Care);
        Assert.Equal(["eva plan 2"], feeds[1].Send(plan, Request("order", "entered-in-error", link)).Care);
    }

    [Fact]
    public void A_renewal_inherits_the_rules_of_the_order_that_it_replaces()
    {
        const string link = "'replaces': [{'reference': 'ServiceRequest/r1'}],";

        FhirFeed feed = new FhirFeed(Stored(Stoma)).Send(Request("r1", "completed"), Request("r2", more: link));

        Assert.Equal(["eva  2", "eva r2 2"], feed.Care);
        Assert.Equal(["stoma"], feed.Patient.Needs[0].Qualifications);
        new FhirFeed(Stored(Stoma)).Send(Request("r1", "completed"), Request("r2")).Warned("under replaces");
    }

    [Theory]
    [InlineData("draft", "order", 1)]
    [InlineData("completed", "order", 1)]
    [InlineData("on-hold", "order", 1)]
    [InlineData("active", "proposal", 1)]
    [InlineData("active", "instance-order", 1)]
    [InlineData("active", "reflex-order", 2)]
    public void A_request_that_does_not_take_over_leaves_its_basis_planned(string status, string intent, int needs)
    {
        FhirFeed feed = new FhirFeed().Send(Person(), Request("r1"))
            .Send(Request("r2", status, "'basedOn': [{'reference': 'ServiceRequest/r1'}],", intent: intent));

        Assert.Equal(("eva r1 2", needs), (feed.Care[0], feed.Care.Length));
    }

    [Fact]
    public void Requests_that_replace_each_other_are_refused() => Assert.Throws<Fhir.FhirRefusedException>(
        () => new FhirFeed().Send(
            Person(),
            Request("a", more: "'replaces': [{'reference': 'ServiceRequest/b'}],"),
            Request("b", more: "'replaces': [{'reference': 'ServiceRequest/a'}],")));

    [Fact]
    public void A_first_order_takes_over_one_need_from_a_sheet_but_not_two_nor_one_beside_other_orders()
    {
        FhirFeed one = new FhirFeed(Stored("{'visits': 7, 'qualifications': ['stoma']}")).Send(Request("r"));
        FhirFeed mixed = new FhirFeed(Stored("{'visits': 1}, {'visits': 1, 'request': 'q'}")).Send(Request("r"));

        Assert.Equal(["stoma"], one.Patient.Needs.Single().Qualifications);
        one.Warned("7 visits a week");
        Assert.Equal(["eva  1", "eva q 1", "eva r 2"], mixed.Care);
        Assert.Contains("together", new FhirFeed(Stored("{'visits': 1}, {'visits': 3}")).Refusal(Request("r")).Message);
    }

    [Theory]
    [InlineData("'implicitRules': 'urn:x',", null, ".implicitRules")]
    [InlineData("'modifierExtension': [{'url': 'urn:x', 'valueCode': 'y'}],", null, ".modifierExtension")]
    [InlineData(
        "",
        "'occurrenceTiming': {'modifierExtension': [{'url': 'urn:x', 'valueCode': 'y'}], 'code': {'text': 'QD'}},",
        ".occurrence.modifierExtension")]
    [InlineData("'asNeededBoolean': true,", null, ".asNeeded")]
    [InlineData("'quantityRatio': {'numerator': {'value': 3}, 'denominator': {'value': 1}},", "", ".quantity")]
    [InlineData("", "'occurrenceTiming': {'code': {'text': 'QOD'}},", ".occurrence.repeat.period")]
    [InlineData("", "'occurrenceTiming': {'code': {'text': 'Q8H'}},", ".occurrence.repeat.period")]
    [InlineData("", "'occurrenceTiming': {'code': {'text': 'now and then'}},", ".occurrence.code")]
    [InlineData(
        "", "'occurrenceTiming': {'code': {'text': 'BID'}, 'repeat': {" + TwiceAWeek + "}},", ".occurrence.code")]
    [InlineData(
        "",
        "'occurrenceTiming': {'repeat': {" + TwiceAWeek + ", 'duration': 30, 'durationUnit': 's'}},",
        ".occurrence.repeat.duration")]
    public void What_could_be_read_wrongly_is_refused_at_its_place(string more, string? occurrence, string element) =>
        Assert.Equal(
            $"Bundle.entry[1].resource{element}",
            new FhirFeed().Refusal(Person(), Request("r", more: more, occurrence: occurrence)).Path);

    [Theory]
    [InlineData("'repeat': {'timeOfDay': ['07:15:00']}", "7 435-435")]
    [InlineData("'repeat': {'timeOfDay': ['07:15:00'], 'dayOfWeek': ['sat', 'sun']}", "2 435-435")]
    [InlineData("'repeat': {'when': ['HS']}", "7 1200-1320")]
    [InlineData("'repeat': {'when': ['HS'], 'offset': 30}", "7 1170-1290")]
    [InlineData("'repeat': {'when': ['PCM'], 'offset': 30}", "7 540-630")]
    [InlineData("'repeat': {'when': ['EVE.late', 'WAKE']}", "7 360-540, 7 1200-1320")]
    [InlineData("'repeat': {'when': ['AC']}", "7 390-480, 7 660-750, 7 1020-1110")]
    [InlineData("'code': {'coding': [{'code': 'BID'}]}", "7 360-720, 7 1080-1320")]
    [InlineData("'code': {'text': 't.i.d.'}", "7 360-540, 7 720-900, 7 1080-1320")]
    [InlineData("'code': {'text': 'BID'}, 'repeat': {'timeOfDay': ['08:00:00', '19:00:00']}", "7 480-480, 7 1140-1140")]
    [InlineData(
        "'code': {'text': 'Q12H'}, 'repeat': {'timeOfDay': ['08:00:00', '20:00:00']}", "7 480-480, 7 1200-1200")]
    [InlineData("'code': {'text': 'QD'}, 'repeat': {'dayOfWeek': ['mon', 'tue', 'fri']}", "3 -")]
    [InlineData("'code': {'text': 'AM'}, 'repeat': {" + TwiceAWeek + "}", "2 360-720")]
    [InlineData("'code': {'text': 'BED'}", "7 1200-1320")]
    [InlineData("'code': {'text': 'WK'}", "1 -")]
    public void Timings_become_visits_and_windows(string timing, string expected)
    {
        FhirFeed feed = new FhirFeed().Send(Person(), Request("r", occurrence: $"'occurrenceTiming': {{{timing}}},"));

        Assert.Equal(
            expected.Split(", "),
            feed.Patient.Needs.Select(need => $"{need.Visits} {need.Window?.From}-{need.Window?.To}"));
    }

    [Theory]
    [InlineData("'frequencyMax': 4", ".frequencyMax", 45)]
    [InlineData("'periodMax': 2", ".periodMax", 45)]
    [InlineData("'duration': 20, 'durationMax': 50, 'durationUnit': 'min'", ".durationMax", 50)]
    [InlineData("'count': 6, 'countMax': 8", "sent again as completed", 45)]
    [InlineData("'boundsDuration': {'value': 3, 'code': 'wk'}", "sent again as completed", 45)]
    [InlineData("'boundsPeriod': {'start': '2026-03-05'}", "not on 2026-03-05", 45)]
    public void Ranges_and_bounds_are_warned_of(string more, string warning, int minutes)
    {
        FhirFeed feed = new FhirFeed().Send(Person(), Request("r", repeat: $"{TwiceAWeek}, {more}"));

        Assert.Equal(new Need { Visits = 2, Minutes = minutes, Request = "r" }, feed.Patient.Needs.Single());
        feed.Warned(warning);
    }
}
