using Hhc.Exchange.Fhir;
using Hhc.Formats.Json;

namespace Hhc.Exchange.Tests;

/// <summary>A district that is sent one Bundle after another, on Monday 2 March 2026. Quotes may be single.</summary>
internal sealed class FhirFeed(string patients = "")
{
    public const string TwiceAWeek = "'frequency': 2, 'period': 1, 'periodUnit': 'wk'";

    private readonly Dictionary<string, Dossier> dossiers = [];

    public Problem District { get; set; } = ProblemJson.Read(Bytes($$$"""
        {'center': {'location': {'lat': 45, 'lon': 9}}, 'days': ['Mon', 'Tue', 'Wed', 'Thu', 'Fri', 'Sat', 'Sun'],
         'operators': [{'id': 'ada', 'capacity': 480, 'skill': 3, 'qualifications': ['stoma']},
                       {'id': 'ben', 'capacity': 480}],
         'patients': [{{{patients}}}]}
        """));

    public DateOnly Today { get; set; } = new(2026, 3, 2);

    public IReadOnlyList<FhirIssue> Warnings { get; private set; } = [];

    public Patient Patient => Assert.Single(District.Patients);

    /// <summary>Such as "eva r1 2" for a need of two visits a week.</summary>
    public string[] Care =>
    [
        .. District.Patients.SelectMany(one => one.Needs, (one, need) => $"{one.Id} {need.Request} {need.Visits}")
            .Order(StringComparer.Ordinal),
    ];

    public static byte[] Bytes(string json) => Encoding.UTF8.GetBytes(json.Replace('\'', '"'));

    /// <summary>A patient as a problem has them.</summary>
    public static string Stored(string needs, string more = "") =>
        $"{{'id': 'eva', {more} 'location': {{'lat': 45.01, 'lon': 9}}, 'needs': [{needs}]}}";

    public static string Address(double lat, string more = "") => FormattableString.Invariant($$"""
        { {{more}} 'extension': [{'url': 'http://hl7.org/fhir/StructureDefinition/geolocation', 'extension':
          [{'url': 'latitude', 'valueDecimal': {{lat}}}, {'url': 'longitude', 'valueDecimal': 9}]}]}
        """).ReplaceLineEndings("");

    public static string Person(string fields = "'id': 'eva'", string? addresses = null) =>
        $"{{'resourceType': 'Patient', {fields}, 'address': [{addresses ?? Address(45.01)}]}}";

    /// <param name="more">Fields that each end in a comma.</param>
    /// <param name="occurrence">Stands for the repeat.</param>
    public static string Request(
        string id,
        string status = "active",
        string more = "",
        string repeat = TwiceAWeek,
        string subject = "'reference': 'Patient/eva'",
        string intent = "order",
        string? occurrence = null) =>
        $"{{'resourceType': 'ServiceRequest', 'id': '{id}', 'status': '{status}', 'intent': '{intent}', {more} "
        + $"{occurrence ?? $"'occurrenceTiming': {{'repeat': {{{repeat}}}}},"} 'subject': {{{subject}}}}}";

    public FhirFeed Send(params string[] resources) => Post(Office.Bundle(resources));

    /// <summary>Also checks that the same body again changes nothing.</summary>
    public FhirFeed Post(string body)
    {
        ImportedBundle first = Import(body);
        (District, Warnings) = (first.Problem, first.Warnings);
        foreach (Dossier dossier in first.Dossiers)
        {
            dossiers[dossier.Patient] = dossier;
            dossiers.Remove(dossier.IsEmpty ? dossier.Patient : "");
        }

        ImportedBundle again = Import(body);
        Assert.Equal(Sorted(District), Sorted(again.Problem));
        Assert.Empty(again.Dossiers);
        return this;

        static string Sorted(Problem problem) =>
            Office.JsonOf(problem with { Patients = [.. problem.Patients.OrderBy(one => one.Id)] });
    }

    /// <summary>The one error of a Bundle that is refused.</summary>
    public FhirIssue Refusal(params string[] resources) => Assert.Single(
        Assert.Throws<FhirRefusedException>(() => Import(Office.Bundle(resources))).Issues, issue => issue.IsError);

    public void Warned(string part) =>
        Assert.Contains(part, string.Join('\n', Warnings.Select(issue => $"{issue.Path} {issue.Message}")));

    private ImportedBundle Import(string body) =>
        BundleImport.Apply(BundleParser.Parse(Bytes(body)), District, Today, dossiers.Values);
}
