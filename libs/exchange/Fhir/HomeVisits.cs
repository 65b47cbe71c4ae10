using Hl7.Fhir.Model;

namespace Hhc.Exchange.Fhir;

/// <summary>Tells the requests for home visits from the many others in a patient's record.</summary>
internal static class HomeVisits
{
    /// <summary>SNOMED CT's laboratory procedure, imaging and surgical procedure, and the usual words.</summary>
    private static readonly HashSet<string> OtherCategories = new(
        ["108252007", "363679005", "387713003", "lab", "laboratory", "laboratory procedure", "imaging", "radiology"],
        StringComparer.OrdinalIgnoreCase);

    /// <summary>HL7's codes for a patient's residence and for home health, and SNOMED CT's for a home.</summary>
    private static readonly HashSet<string> HomePlaces =
        new(["PTRES", "HH", "264362003", "home"], StringComparer.OrdinalIgnoreCase);

    /// <summary>HL7's codes for hospitals, outpatient facilities, offices, laboratories and pharmacies.</summary>
    private static readonly HashSet<string> OtherPlaces = new(
        ["HOSP", "HU", "ER", "ICU", "OF", "PROFF", "PC", "DX", "HLAB", "HRAD", "RADDX", "PHARM", "22232009"],
        StringComparer.OrdinalIgnoreCase);

    /// <summary>Why a request that the district does not know is passed over; null where it asks for visits.</summary>
    public static string? Objection(ServiceRequest request, bool dated) =>
        request.Intent == RequestIntent.InstanceOrder ? "It is one occurrence of another order."
        : IsAtHome(request) ? null
        : Has(request.LocationCode, OtherPlaces) ? "Its locationCode is not the patient's home."
        : Has(request.Category, OtherCategories) || request.Specimen.Count > 0
            ? "It orders a test, imaging or surgery. If that is done at home, give the locationCode PTRES."
        : Recurrence.Repeats(request.Occurrence as Timing) || request.Quantity is Ratio ? null
        : !dated ? "It does not repeat, and a plan has no dates. For weekly visits, give occurrenceTiming.repeat."
        : DatedOrders.HasDate(request) ? null
        : "It does not say when. Give occurrenceTiming.repeat or, for one visit, occurrenceDateTime.";

    /// <summary>Whether it says so itself.</summary>
    public static bool IsAtHome(ServiceRequest request) =>
        Has(request.LocationCode, HomePlaces) || request.ExtensionAt(Orders.SkillExtension) is not null;

    /// <summary>Whether it names a place that may not be the home.</summary>
    public static bool MayBeElsewhere(ServiceRequest request) =>
        request.LocationCode.Count + request.LocationReference.Count > 0 && !Has(request.LocationCode, HomePlaces);

    private static bool Has(List<CodeableConcept> concepts, HashSet<string> codes) => concepts.OfType<CodeableConcept>()
        .SelectMany(concept => concept.Coding.Select(coding => coding?.Code).Append(concept.Text))
        .Any(code => code is not null && codes.Contains(code));
}
