using Hl7.Fhir.Model;

namespace Hhc.Exchange.Fhir;

/// <summary>Tells who is meant by an identifier, from this Bundle and from those before it.</summary>
internal sealed class PatientIndex
{
    private const int MostIdentifiers = 20;

    private readonly Dictionary<string, IReadOnlyList<PersonalIdentifier>> identifiers = [];
    private readonly Dictionary<string, HashSet<string>> idsByValue = [];
    private readonly Dictionary<Resource, string> described = new(ReferenceEqualityComparer.Instance);

    public PatientIndex(Problem district, IEnumerable<Dossier> dossiers)
    {
        district.Patients.ToList().ForEach(patient => identifiers[patient.Id] = []);
        dossiers.ToList().ForEach(dossier => Note(dossier.Patient, dossier.Identifiers));
    }

    public IReadOnlyList<PersonalIdentifier> IdentifiersOf(string id) => identifiers.GetValueOrDefault(id, []);

    /// <summary>Takes note of a Patient resource. A number that it leaves out stays theirs.</summary>
    public void Add(string id, Resource patient)
    {
        described[patient] = id;
        PersonalIdentifier[] given = Target.IdentifiersOf(patient);
        IEnumerable<PersonalIdentifier> kept =
            IdentifiersOf(id).Where(old => given.Contains(old) || !given.Any(one => one.System == old.System));
        Note(id, [.. kept.Union(given).TakeLast(MostIdentifiers)]);
    }

    /// <summary>
    /// The id of a Patient that has only identifiers: that of the one patient who is known by them, or else the first
    /// one's value. Where someone else has that id, the system goes before it.
    /// </summary>
    public string IdFor(PersonalIdentifier[] given)
    {
        // A household may share a number, such as that of an insurance, and then differs in another.
        bool Differs(string id) => IdentifiersOf(id).Any(known => known.System is not null && !given.Contains(known)
            && given.Any(one => one.System == known.System));
        string[] holders = [.. given.SelectMany(Holders).Distinct()];
        string value = given[0].Value;
        return IdentifiersOf(value).Any(given[0].Matches) ? value
            : holders.Where(id => !Differs(id)).ToList() is [var only] ? only
            : IdentifiersOf(value).Count == 0 ? value
            : given[0].ToString();
    }

    /// <summary>Everyone whom a reference could mean.</summary>
    public string[] Find(Target target) => target switch
    {
        { Resource: { } resource } => described.TryGetValue(resource, out string? id) ? [id] : [],
        { Id: { } id } => [id],
        { Identifier: { } one } when Holders(one) is [_, ..] holders => holders,

        // A patient who came from a sheet has no identifiers, and often a record number for an id.
        { Identifier: { } one } when identifiers.TryGetValue(one.Value, out var known)
            && (one.System is null || known.Count == 0) => [one.Value],
        _ => [],
    };

    /// <summary>Those who have it in the very system come before those whose system is not known.</summary>
    public string[] Holders(PersonalIdentifier identifier)
    {
        string[] all = [.. idsByValue.GetValueOrDefault(identifier.Value, [])
            .Where(id => IdentifiersOf(id).Any(identifier.Matches)).Order(StringComparer.Ordinal)];
        string[] exact = Array.FindAll(all, id => IdentifiersOf(id).Contains(identifier));
        return identifier.System is not null && exact.Length > 0 ? exact : all;
    }

    private void Note(string id, IReadOnlyList<PersonalIdentifier> all)
    {
        identifiers[id] = all;
        foreach (PersonalIdentifier identifier in all)
        {
            idsByValue.TryAdd(identifier.Value, []);
            idsByValue[identifier.Value].Add(id);
        }
    }
}
