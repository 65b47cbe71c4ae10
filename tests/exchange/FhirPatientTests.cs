using Hhc.Exchange.Fhir;
using static Hhc.Exchange.Tests.FhirFeed;

namespace Hhc.Exchange.Tests;

/// <summary>Who is meant, where they live, and the forms in which resources come.</summary>
public sealed class FhirPatientTests
{
    private const string ByRecord = "'identifier': {'system': 'urn:record', 'value': '55'}";
    private const string Record = "'identifier': [{'system': 'urn:record', 'value': '55'}]";
    private const string Bed = "'identifier': [{'system': 'urn:bed', 'value': '55'}]";

    [Theory]
    [InlineData("'period': {'end': '2026-03-01'},", "")]
    [InlineData("'use': 'old',", "")]
    [InlineData("'use': 'billing',", "'use': 'temp',")]
    [InlineData("'type': 'postal',", "")]
    [InlineData("'use': 'work',", "'use': 'home', 'period': {'end': '2026-03'},")]
    [InlineData("'period': {'start': '2026-03-03'},", "")]
    [InlineData("'period': {'start': '1999'},", "'period': {'start': '2024-06-01'},")]
    [InlineData("'use': 'home',", "'use': 'temp', 'period': {'start': '2026-02-20', 'end': '2026-03-20'},")]
    [InlineData("'use': 'temp', 'period': {'end': '2025'},", "'use': 'home',")]
    public void Visits_go_to_where_the_patient_is_today(string other, string present)
    {
        string[] addresses = [Address(45.4, other), Address(45.02, present)];

        Assert.All([addresses, [addresses[1], addresses[0]]], both => Assert.Equal(
            45.02, new FhirFeed().Send(Person(addresses: string.Join(',', both)), Request("r")).Patient.Location.Lat));
    }

    [Fact]
    public void A_home_that_cannot_be_told_or_found_is_queried()
    {
        string moved = $"{Address(45.01, "'use': 'old',")}, {{'city': 'Elsewhere'}}";

        FhirIssue[] refusals =
        [
            new FhirFeed().Refusal(Person(addresses: $"{Address(45.1)}, {Address(45.2)}"), Request("r")),
            new FhirFeed().Refusal(Person(addresses: moved), Request("r")),
            new FhirFeed(Stored("{'visits': 1}")).Refusal(Person(addresses: moved)),
        ];

        Assert.All(refusals, issue => Assert.Equal("Bundle.entry[0].resource.address", issue.Path));
    }

    [Theory]
    [InlineData(ByRecord)]
    [InlineData("'reference': 'Patient?identifier=urn:record|55'")]
    [InlineData("'reference': 'https://example.org/r4/Patient?identifier=urn%3Arecord%7C55'")]
    public void An_identifier_means_one_person_in_its_system_in_this_Bundle_and_the_next(string subject)
    {
        FhirFeed feed = new FhirFeed().Send(
            Person($"'id': 'ivo', {Bed}"),
            Person($"'id': 'eva', {Record}"),
            Request("r0", subject: "'reference': 'Patient/ivo'"),
            Request("r1", subject: subject));

        Assert.Equal(["eva r1 2", "eva r2 2", "ivo r0 2"], feed.Send(Request("r2", subject: subject)).Care);
        Assert.Contains("both have", feed.Refusal(Request("r3", subject: "'identifier': {'value': '55'}")).Message);
    }

    [Fact]
    public void Two_people_without_ids_and_with_one_number_in_two_systems_stay_two()
    {
        FhirFeed feed = new FhirFeed().Send(Person(Bed), Request("r0", subject: "'identifier': {'value': '55'}"));
        Assert.EndsWith(".subject", feed.Refusal(Request("r1", subject: ByRecord)).Path);

        feed.Send(Person(Record), Request("r1", subject: ByRecord));

        Assert.Equal(["55 r0 2", "urn:record|55 r1 2"], feed.Care);
    }

    [Fact]
    public void A_patient_stored_under_an_identifier_s_value_keeps_that_id()
    {
        var feed = new FhirFeed(Stored("{'visits': 1, 'request': 'r'}").Replace("eva", "55"));

        Assert.Equal(["55 r 2"], feed.Send(Request("r", subject: ByRecord)).Care);
        Assert.Equal(["55 q 2", "55 r 2"], feed.Send(Person(Record), Request("q", subject: ByRecord)).Care);
        feed.Send(Person(Record.Replace("[", "[{'system': 'urn:tax', 'value': 'T1'}, "), Address(45.3)));
        Assert.Equal(("55", 45.3), (feed.Patient.Id, feed.Patient.Location.Lat));
    }

    [Fact]
    public void Contained_resources_go_by_their_identifiers_and_not_their_local_ids()
    {
        static string Containing(string id, string number) => Request(
            id,
            subject: "'reference': '#p'",
            more: $"'performer': [{{'reference': '#n'}}], 'contained': [{Person($"'id': 'p', {number}")}, "
                + "{'resourceType': 'Practitioner', 'id': 'n', 'identifier': [{'value': 'ben'}]}],");

        FhirFeed feed = new FhirFeed()
            .Send(Containing("r1", Record), Containing("r2", Record), Containing("r3", Record.Replace("55", "56")));

        Assert.Equal(["55 r1 2", "55 r2 2", "56 r3 2"], feed.Care);
        Assert.All(feed.District.Patients, patient => Assert.Equal("ben", patient.Operator));
        Assert.EndsWith(
            "contained[0].identifier",
            Assert.Throws<FhirRefusedException>(() => feed.Send(Containing("r4", "'active': true"))).Issues[0].Path);
    }

    [Theory]
    [InlineData(
        "'id': 'eva', 'active': false, 'link': [{'type': 'replaced-by', 'other': {'reference': 'Patient/e2'}}]")]
    [InlineData("'id': 'e2', 'link': [{'type': 'replaces', 'other': {'reference': 'Patient/eva'}}]")]
    public void Care_goes_on_under_the_record_that_survives_a_merge(string fields)
    {
        FhirFeed feed =
            new FhirFeed(Stored("{'visits': 3, 'request': 'r'}", "'refuses': ['ben'],")).Send(Person(fields));

        Assert.Equal(["e2 r 3"], feed.Care);
        Assert.Equal(["ben"], feed.Patient.Refuses);
    }

    [Theory]
    [InlineData("'link': [{'relation': 'next', 'url': 'https://example.org/r4?page=2'}]", "Bundle.link")]
    [InlineData("'total': 9", "Bundle.total")]
    public void One_page_of_a_search_is_planned_with_a_warning(string paging, string place)
    {
        FhirFeed feed = new FhirFeed()
            .Post(Office.Bundle(Person(), Request("r")).Replace("\"collection\"", $"'searchset', {paging}"));

        Assert.Equal(["eva r 2"], feed.Care);
        feed.Warned(place);
    }

    [Fact]
    public void Inner_Bundles_are_read_and_of_a_history_the_newest_version()
    {
        string history = Office.Bundle(Request("r2", "revoked"), Request("r2")).Replace("collection", "history");

        FhirFeed feed = new FhirFeed().Send(Office.Bundle(Person(), Request("r1"), Request("r2")), Person());

        Assert.Equal(["eva r1 2"], feed.Post(history).Care);
        Assert.EndsWith("[1].resource.id", feed.Refusal(Request("r1", "revoked"), Request("r1")).Path);
    }

    [Fact]
    public void A_transaction_deletes_by_id_or_identifier_and_patches_nothing()
    {
        static string Transaction(string method, string url) => "{'resourceType': 'Bundle', 'type': 'transaction', "
            + $"'entry': [{{'request': {{'method': '{method}', 'url': '{url}'}}}}]}}";
        FhirFeed feed = new FhirFeed().Send(Person($"'id': 'eva', {Record}"), Request("r1"), Request("r2"));

        Assert.Throws<FhirRefusedException>(() => feed.Post(Transaction("PATCH", "ServiceRequest/r1")));
        Assert.Equal(["eva r2 2"], feed.Post(Transaction("DELETE", "ServiceRequest/r1")).Care);
        Assert.Single(feed.Post(Transaction("DELETE", "Patient?identifier=urn:bed|55")).Care);
        Assert.Empty(feed.Post(Transaction("DELETE", "Patient?identifier=urn:record|55")).Care);
    }

    [Theory]
    [InlineData("")]
    [InlineData("\"resourceType\": \"Bundel\", ")]
    public void A_missing_or_misspelt_resource_type_is_named_as_the_cause(string type)
    {
        string body = Office.Bundle(Person()).Replace("\"resourceType\": \"Bundle\", ", type, StringComparison.Ordinal);

        var refused = Assert.Throws<FhirRefusedException>(() => BundleParser.Parse(Bytes(body)));

        Assert.StartsWith("The resourceType is missing", refused.Issues.Single().Message);
    }

    [Fact]
    public void Ndjson_is_read_and_its_faults_name_their_line()
    {
        string lines = $"\uFEFF{Request("r")}\r\n\r\n{Person()}\r\n";

        Assert.Equal(["eva r 2"], new FhirFeed().Post(lines).Care);
        Assert.Single(BundleParser.Parse(Bytes(Person()), isNdjson: true).Entry);
        FhirIssue issue =
            Assert.Throws<FhirRefusedException>(() => new FhirFeed().Post(lines + Request("q", "unknown"))).Issues[0];
        Assert.Equal(("ServiceRequest.status", "Line 4: "), (issue.Expression, issue.Diagnostics[..8]));
    }
}
