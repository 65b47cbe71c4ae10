using Hhc.Exchange.Fhir;
using static Hhc.Exchange.Tests.FhirFeed;

namespace Hhc.Exchange.Tests;

/// <summary>Orders sent to a dated district in Rome, on Monday 2 March 2026.</summary>
public sealed class DatedFhirTests
{
    private const string Bounds = "'boundsPeriod': {'start': '2026-03-18', 'end': '2026-04'}";

    [Theory]
    [InlineData($"{TwiceAWeek}, {Bounds}", "2 every 1, 03-18 to 04-30")]
    [InlineData($"{TwiceAWeek}, 'boundsPeriod': {{'start': '2026-03-03T23:30:00Z', 'end': '9999-12-31'}}",
        "2 every 1, 03-04 to ")]
    [InlineData("'period': 2, 'periodUnit': 'wk'", "1 every 2,  to ")]
    [InlineData("'period': 21, 'periodUnit': 'd'", "1 every 3,  to ")]
    [InlineData("'frequency': 2, 'period': 1, 'periodUnit': 'mo'", "1 every 2,  to ")]
    [InlineData("'frequency': 4, 'period': 2, 'periodUnit': 'wk'", "2 every 1,  to ")]
    [InlineData("'frequency': 2, 'period': 2, 'periodUnit': 'wk', 'dayOfWeek': ['mon', 'thu']", "2 every 2,  to ")]
    [InlineData($"{TwiceAWeek}, 'count': 6", "2 every 1, 03-02 to 03-22")]
    [InlineData("'period': 1, 'periodUnit': 'd', 'count': 10", "7 every 1, 03-02 to 03-11")]
    [InlineData($"{TwiceAWeek}, 'boundsDuration': {{'value': 2, 'code': 'wk'}}", "2 every 1, 03-02 to 03-15")]
    public void A_repeat_brings_its_weeks_and_its_dates(string repeat, string need) =>
        Assert.Equal([need], Needs(Dated().Send(Person(), Request("r1", repeat: repeat))));

    [Theory]
    [InlineData("'occurrenceDateTime': '2026-03-05T08:30:00Z',", "once 570, 03-05 to 03-05")]
    [InlineData("'occurrenceDateTime': '2026-03-05',", "once , 03-05 to 03-05")]
    [InlineData("'occurrencePeriod': {'start': '2026-03-05', 'end': '2026-03-12'},", "once , 03-05 to 03-12")]
    [InlineData("'occurrenceTiming': {'event': ['2026-03-09', '2026-03-05']},",
        "once , 03-05 to 03-05|once , 03-09 to 03-09")]
    public void A_request_that_does_not_repeat_is_a_single_visit(string occurrence, string needs)
    {
        FhirFeed feed = Dated().Send(Person(), Request("r1", occurrence: occurrence));

        Assert.Equal(needs.Split('|'), Needs(feed));
        Assert.Equal(1, feed.Patient.VisitsPerDay);
    }

    [Fact]
    public void A_single_visit_is_added_to_regular_care_and_one_in_the_past_or_a_test_is_not()
    {
        FhirFeed feed = Dated(Stored("{'visits': 7}")).Send(
            Request("extra", more: "'priority': 'urgent',", occurrence: "'occurrenceDateTime': '2026-03-05',"),
            Request("past", occurrence: "'occurrenceDateTime': '2026-02-05',"),
            Request("lab", more: "'category': [{'text': 'lab'}],", occurrence: "'occurrenceDateTime': '2026-03-05',"));

        Assert.Equal([("n1", null), ("extra", 7)], feed.Patient.Needs.Select(need => (need.Id, need.Priority)));
        Assert.Equal(2, feed.Patient.VisitsPerDay);
        feed.Warned("Its date has passed");
    }

    [Fact]
    public void An_order_goes_on_until_the_one_that_replaces_it_begins()
    {
        FhirFeed feed = Dated().Send(Person(), Request("old")).Send(Request(
            "new",
            more: "'replaces': [{'reference': 'ServiceRequest/old'}],",
            repeat: $"'period': 1, 'periodUnit': 'wk', {Bounds}"));

        Assert.Equal(["2 every 1,  to 03-17", "1 every 1, 03-18 to 04-30"], Needs(feed));
        Assert.Equal(["old", "new"], feed.Patient.Needs.Select(need => need.Id));
    }

    [Fact]
    public void An_order_that_is_sent_again_later_keeps_its_dates()
    {
        string order = Request("r1", repeat: $"{TwiceAWeek}, 'count': 6");
        FhirFeed feed = Dated().Send(Person(), order);
        feed.Today = new(2026, 4, 6);

        Assert.Equal(["2 every 1, 03-02 to 03-22"], Needs(feed.Send(order).Send(Request("r1"))));
    }

    [Theory]
    [InlineData("'frequency': 3, 'period': 2, 'periodUnit': 'wk'", "do not spread evenly")]
    [InlineData("'period': 10, 'periodUnit': 'd'", "some whole weeks")]
    [InlineData($"{TwiceAWeek}, 'boundsDuration': {{'value': 2, 'code': 'mg'}}", "How long the care lasts")]
    public void What_cannot_be_planned_by_the_week_is_refused(string repeat, string cause) =>
        Assert.Contains(cause, Dated().Refusal(Person(), Request("r1", repeat: repeat)).Message);

    [Fact]
    public void A_patient_brings_the_present_address_and_phone_to_a_dated_district_only()
    {
        string person = Person(
            "'id': 'eva', 'telecom': [{'system': 'phone', 'value': '1', 'use': 'old'}, "
                + "{'system': 'email', 'value': 'e'}, {'system': 'phone', 'value': '555 0100'}]",
            $"{Address(44, "'use': 'old', 'text': 'Gone',")}, {Address(45, "'line': ['Via Po 1'], 'city': 'Lodi',")}");

        (Patient dated, Patient standing) =
            (Dated().Send(person, Request("r1")).Patient, new FhirFeed().Send(person, Request("r1")).Patient);

        Assert.Equal(("Via Po 1, Lodi", "555 0100"), (dated.Address, dated.Phone));
        Assert.Equal((null, null, null), (standing.Address, standing.Phone, standing.Needs[0].Id));
    }

    [Fact]
    public void With_a_map_a_new_address_is_looked_up()
    {
        Problem district = Dated(Stored("{'visits': 1}", "'address': 'Via Po 1',")).District;
        List<Location> asked = [];

        BundleImport.Apply(
            BundleParser.Parse(Bytes(Office.Bundle(Person(addresses: "{'text': 'Via Roma 2'}")))),
            district,
            new(2026, 3, 2),
            locate: problem =>
            {
                asked.Add(problem.Patients[0].Location);
                return district;
            });

        Assert.Equal([new Location()], asked);
    }

    private static FhirFeed Dated(string patients = "")
    {
        var feed = new FhirFeed(patients);
        feed.District = feed.District with { Horizon = new() { Weeks = 4 }, TimeZone = "Europe/Rome" };
        return feed;
    }

    private static string[] Needs(FhirFeed feed) =>
    [
        .. feed.Patient.Needs.Select(need =>
            (need.Once ? $"once {need.Window?.From}" : $"{need.Visits} every {need.EveryWeeks}")
            + $", {need.Starts:MM-dd} to {need.Ends:MM-dd}"),
    ];
}
