using Hl7.Fhir.Model;

namespace Hhc.Exchange.Fhir;

/// <summary>Follows <c>replaces</c> and <c>basedOn</c>, by which one request takes the place of another.</summary>
internal sealed class RequestLinks
{
    private readonly ImportState import;
    private readonly Dictionary<Resource, string?> ids = new(ReferenceEqualityComparer.Instance);
    private readonly ILookup<string, (PersonalIdentifier Identifier, string? Id)> byValue;

    public RequestLinks(ImportState import)
    {
        this.import = import;
        foreach (Entry entry in import.Entries.Where(entry => entry.Resource is ServiceRequest))
        {
            import.Try(entry.Path, () => ids[entry.Resource!] = Target.IdOf(entry));
        }

        byValue = ids.SelectMany(one => Target.IdentifiersOf(one.Key), (one, identifier) => (identifier, one.Value))
            .ToLookup(one => one.identifier.Value);
    }

    /// <summary>All that a request stands in for, nearest first. In a circle, that includes itself.</summary>
    public static string[] Before(string id, List<Succession> successions)
    {
        ILookup<string, string> earlier = successions.ToLookup(one => one.By, one => one.Request);
        List<string> found = [.. earlier[id]];
        HashSet<string> seen = [.. found];
        for (int index = 0; index < found.Count; index++)
        {
            found.AddRange([.. earlier[found[index]].Where(seen.Add)]);
        }

        return [.. found];
    }

    /// <summary>A request that came without an id goes by its first identifier's value.</summary>
    public string? IdOf(Target target) => target switch
    {
        { Resource: { } resource } => ids.GetValueOrDefault(resource),
        { Identifier: { } wanted } =>
            byValue[wanted.Value].FirstOrDefault(one => one.Identifier.Matches(wanted)).Id ?? wanted.Value,
        _ => target.Id,
    };

    /// <summary>The requests that one replaces or fulfils. A reflex order only adds to its basis.</summary>
    public string[] Succeeded(Entry entry, string? id, Referral referral)
    {
        var request = (ServiceRequest)entry.Resource!;
        string? Follow(ResourceReference? reference) => IdOf(import.Follow(reference, "ServiceRequest", request));
        string?[] replaced = [.. request.Replaces.Select(Follow)];
        if (referral.Known is not null && !referral.Knows(id)
            && replaced.Any(other => !referral.Knows(other) && !ids.ContainsValue(other)))
        {
            import.Warn($"{entry.Path}.replaces", "None of the patient's visits come from the request that is named "
                + "here, so none end. Refer to it as ServiceRequest/ID.");
        }

        IEnumerable<string?> fulfilled =
            request.Intent == RequestIntent.ReflexOrder ? [] : request.BasedOn.Select(Follow);
        return [.. replaced.Union(fulfilled).OfType<string>().Where(other => other != id)];
    }
}
