using Hl7.Fhir.Model;
using FhirPatient = Hl7.Fhir.Model.Patient;

namespace Hhc.Exchange.Fhir;

/// <summary>What a reference points at, in whichever of FHIR's ways it is written. At most one part is set.</summary>
/// <param name="Resource">A resource of the Bundle, or one contained in the resource that refers.</param>
/// <param name="Id">The id of a resource elsewhere.</param>
/// <param name="Identifier">From a logical reference, or a conditional one.</param>
internal sealed record Target(Resource? Resource = null, string? Id = null, PersonalIdentifier? Identifier = null)
{
    /// <param name="byFullUrl">The Bundle's resources.</param>
    public static Target Of(
        ResourceReference? reference, string type, DomainResource owner, Dictionary<string, Resource> byFullUrl)
    {
        string address = reference?.Reference ?? "";
        Resource? found = address is ['#', .. var local]
            ? owner.Contained.Find(one => one?.Id == local)
            : byFullUrl.GetValueOrDefault(address);
        if (found is not null)
        {
            return new Target(found.TypeName == type ? found : null);
        }

        bool isOfType = reference?.Type is null || reference.Type.Split('/')[^1] == type;
        Target addressed = At(address, type);
        return addressed != new Target() || !isOfType ? addressed : new(Identifier: Read(reference?.Identifier));
    }

    /// <summary>Reads <c>Patient/7</c> or <c>Patient?identifier=system|7</c>, or any address that ends so.</summary>
    public static Target At(string? address, string type) => address?.Split('?', 2) switch
    {
        [var path, var query] when path.TrimEnd('/').Split('/')[^1] == type => Search(query),
        [var path, ..] when path.Split("/_history/")[0].Split('/') is [.., var kind, { Length: > 0 } id]
            && kind == type => new Target(Id: id),
        _ => new Target(),
    };

    public static PersonalIdentifier[] IdentifiersOf(Resource resource)
    {
        List<Identifier> all = resource switch
        {
            FhirPatient patient => patient.Identifier,
            ServiceRequest request => request.Identifier,
            Practitioner practitioner => practitioner.Identifier,
            _ => [],
        };
        return [.. all.Select(Read).OfType<PersonalIdentifier>().Distinct()];
    }

    /// <summary>The id, else the first identifier's value, else the end of the entry's address.</summary>
    public static string? IdOf(Entry entry) =>
        entry.Resource!.Id ?? IdentifiersOf(entry.Resource).FirstOrDefault()?.Value
        ?? At(entry.Content.FullUrl, entry.Resource.TypeName).Id ?? entry.Content.FullUrl?.Split(':')[^1]
        ?? At(entry.Content.Request?.Url, entry.Resource.TypeName).Id;

    private static PersonalIdentifier? Read(Identifier? identifier) =>
        identifier?.Value is { } value ? new PersonalIdentifier(identifier.System, value) : null;

    private static Target Search(string query) => query.Contains('&') ? new Target() : query.Split('=', 2) switch
    {
        ["_id", var id] => new Target(Id: Uri.UnescapeDataString(id)),
        ["identifier", var token] => Uri.UnescapeDataString(token).Split('|', 2) switch
        {
            [{ Length: > 0 } system, { Length: > 0 } value] => new Target(Identifier: new(system, value)),
            [.., { Length: > 0 } value] => new Target(Identifier: new(null, value)),
            _ => new Target(),
        },
        _ => new Target(),
    };
}
