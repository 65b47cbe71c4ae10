using Hl7.Fhir.Model;
using Patient = Hhc.Planning.Patient;

namespace Hhc.Exchange.Fhir;

/// <summary>What the readers of one Bundle share: the district, and all that they have found so far.</summary>
internal sealed class ImportState
{
    private readonly Dictionary<string, Patient> known;
    private readonly Dictionary<string, Resource> byFullUrl = [];

    public ImportState(Bundle bundle, Problem district, IEnumerable<Dossier> dossiers, DateOnly today)
    {
        (District, Today) = (district, today);
        known = district.Patients.ToDictionary(patient => patient.Id);
        Dossiers = Dossier.InForce(dossiers, district, today);
        Index = new PatientIndex(district, Dossiers.Values);
        Entries = Fhir.Entries.Of(bundle, Issues);
        foreach (Entry entry in Entries.Where(entry => entry is { Content.FullUrl: not null, Resource: not null }))
        {
            byFullUrl.TryAdd(entry.Content.FullUrl!, entry.Resource!);
        }
    }

    public Problem District { get; }

    public DateOnly Today { get; }

    /// <summary>Gives people who have only an address their location; null where there is no map.</summary>
    public Func<Problem, Problem>? Locate { get; init; }

    public IReadOnlyDictionary<string, Dossier> Dossiers { get; }

    public PatientIndex Index { get; }

    public List<Entry> Entries { get; }

    public List<FhirIssue> Issues { get; } = [];

    public OrderedDictionary<string, Referral> Referrals { get; } = [];

    public bool IsInCare(string id) => known.ContainsKey(id);

    public Referral ReferralOf(string id, string path)
    {
        if (!Referrals.TryGetValue(id, out Referral? referral))
        {
            Dossier dossier = Dossiers.GetValueOrDefault(id) ?? new Dossier(id);
            Referrals[id] = referral =
                new Referral(id, path) { Known = known.GetValueOrDefault(id), Dossier = dossier };
            referral.Successions.AddRange(dossier.Successions);
        }

        return referral;
    }

    public Target Follow(ResourceReference? reference, string type, DomainResource owner) =>
        Target.Of(reference, type, owner, byFullUrl);

    public void Fail(string path, string message) => Issues.Add(new(path, message));

    public void Warn(string path, string message) => Issues.Add(new(path, message, false));

    /// <summary>The SDK parses a value only when it is asked for, and throws then.</summary>
    public void Try(string path, Action read)
    {
        try
        {
            read();
        }
        catch (Hl7.Fhir.Utility.CodedException invalid)
        {
            Fail(path, invalid.Message);
        }
    }

    /// <summary>False, with an error, where something changes a resource's meaning in a way not known here.</summary>
    public bool IsUnderstood(Entry entry)
    {
        var resource = (DomainResource)entry.Resource!;
        string? element = resource switch
        {
            { ImplicitRules: not null } => ".implicitRules",
            { ModifierExtension.Count: > 0 } => ".modifierExtension",
            ServiceRequest { Occurrence: Timing { ModifierExtension.Count: > 0 } } => ".occurrence.modifierExtension",
            Hl7.Fhir.Model.Patient patient when patient.Link.Exists(link => link?.ModifierExtension.Count > 0) =>
                ".link.modifierExtension",
            _ when entry.Content is { ModifierExtension.Count: > 0 } or { Request.ModifierExtension.Count: > 0 } => "",
            _ => null,
        };
        if (element is not null)
        {
            Fail(entry.Path + element, "A modifierExtension or implicitRules changes the meaning in a way not known "
                + "here. Say it with the standard elements, such as status, and leave this out.");
        }
        else if (resource.Meta?.Tag.Exists(tag => tag?.Code == "SUBSETTED") == true)
        {
            Warn($"{entry.Path}.meta", "It is marked as incomplete. Fetch it without _summary and _elements.");
        }

        return element is null;
    }
}
