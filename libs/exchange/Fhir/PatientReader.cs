using Hl7.Fhir.Model;
using FhirPatient = Hl7.Fhir.Model.Patient;

namespace Hhc.Exchange.Fhir;

/// <summary>Reads a Bundle's Patient resources, and tells whom a reference means.</summary>
internal sealed class PatientReader(ImportState import)
{
    private readonly Dictionary<string, Entry> read = [];
    private readonly Dictionary<string, string> survivors = [];

    public void ReadAll()
    {
        // Those with ids go first, so that one without is recognised by an identifier that they share.
        foreach (Entry entry in import.Entries.Where(entry => entry.Resource is FhirPatient)
            .OrderBy(entry => entry.Resource!.Id is null))
        {
            import.Try(entry.Path, () => Read(entry, isContained: false));
        }

        foreach ((string id, Entry entry) in read)
        {
            import.Try(entry.Path, () => ReadLinks(id, entry));
        }
    }

    /// <summary>Everyone whom a request's subject could mean. A contained Patient is read on the way.</summary>
    public string[] SubjectOf(ServiceRequest request, string path)
    {
        Target target = import.Follow(request.Subject, "Patient", request);
        int index = request.Contained.FindIndex(one => one is not null && ReferenceEquals(one, target.Resource));
        if (index >= 0)
        {
            Read(new Entry(new() { Resource = target.Resource }, $"{path}.contained[{index}]"), isContained: true);
        }

        return Find(target, $"{path}.subject");
    }

    public string[] Find(Target target, string path)
    {
        string[] ids = import.Index.Find(target);
        if (target.Identifier?.System is not null && ids is [var only] && import.Index.IdentifiersOf(only).Count == 0)
        {
            import.Warn(path, $"Patient {Quote(only)} is taken to be meant, though the system of that id is not known. "
                + "Send their Patient with its identifier to make sure.");
        }

        return [.. ids.Select(id => survivors.GetValueOrDefault(id, id)).Distinct()];
    }

    private void Read(Entry entry, bool isContained)
    {
        var patient = (FhirPatient)entry.Resource!;
        PersonalIdentifier[] identifiers = Target.IdentifiersOf(patient);

        // The id of a contained resource means nothing outside its container.
        string? id = identifiers.Length > 0 && (isContained || patient.Id is null) ? import.Index.IdFor(identifiers)
            : isContained ? null
            : Target.IdOf(entry);
        if (id is null)
        {
            import.Fail(isContained ? $"{entry.Path}.identifier" : $"{entry.Path}.id", isContained
                ? "A contained Patient needs an identifier, by which to be known in the next Bundle."
                : "Each Patient needs an id or an identifier.");
            return;
        }

        WarnOfTwin(id, patient.Link.Count == 0 ? identifiers : [], entry.Path);
        import.Index.Add(id, patient);
        if (!read.TryAdd(id, entry))
        {
            if (!isContained && !read[id].Resource!.IsExactly(patient))
            {
                import.Fail($"{entry.Path}.id", $"Patient {Quote(id)} stands in the Bundle twice, and differently. "
                    + "Send the present version alone.");
            }
        }
        else if (import.IsUnderstood(entry))
        {
            Describe(import.ReferralOf(id, entry.Path), patient, entry.Path);
        }
    }

    private void WarnOfTwin(string id, PersonalIdentifier[] identifiers, string path)
    {
        if (!import.IsInCare(id) && identifiers.Where(one => one.System is not null).SelectMany(import.Index.Holders)
            .FirstOrDefault(other => other != id && import.IsInCare(other)) is { } twin)
        {
            import.Warn($"{path}.identifier", $"Patient {Quote(twin)} has one of these identifiers too. If they are "
                + "one person, give this Patient a link of the type \"replaces\", or both are visited.");
        }
    }

    private void Describe(Referral referral, FhirPatient patient, string path)
    {
        (referral.IsDescribed, referral.Name) = (true, NameOf(patient));
        referral.IsInactive = patient.Active == false;
        referral.IsGone |= patient.Deceased is FhirDateTime or FhirBoolean { Value: true };
        if (Periods.IsAfter((patient.Deceased as FhirDateTime)?.Value, import.Today.AddDays(1)))
        {
            import.Fail($"{path}.deceased", "The date of death lies in the future. Correct it, or leave it out.");
        }

        if (!referral.IsGone && !referral.IsInactive)
        {
            bool dated = import.District.Horizon is not null;
            var homes = new Homes(referral.AddressIssues, $"{path}.address", import.Today)
            {
                HasMap = import.Locate is not null,
            };
            referral.Location = homes.Read(patient.Address, referral.Person?.Location);
            referral.Address = dated || homes.HasMap ? homes.Text : null;
            referral.Phone = dated ? PhoneOf(patient) : null;
            if (homes.HasMap && referral is { Location: null, Address: { } now, Person.Address: { } was } && now != was)
            {
                referral.Location = new();
            }
        }
    }

    private string? PhoneOf(FhirPatient patient) => patient.Telecom
        .Where(one => one is { System: ContactPoint.ContactPointSystem.Phone, Value: not null }
            && one.Use != ContactPoint.ContactPointUse.Old && !one.Period.IsOver(import.Today))
        .MinBy(one => (one.Rank ?? int.MaxValue, one.Use == ContactPoint.ContactPointUse.Work))?.Value;

    private string? NameOf(FhirPatient patient) => patient.Name.Where(name => name is not null)
        .OrderBy(name =>
            name.Use is HumanName.NameUse.Old or HumanName.NameUse.Maiden || name.Period.IsOver(import.Today))
        .ThenBy(name => name.Use is not (null or HumanName.NameUse.Official or HumanName.NameUse.Usual))
        .Select(name => name.Text ?? string.Join(
            ' ', name.GivenElement.Select(given => given?.Value).Append(name.Family)).Trim())
        .FirstOrDefault(name => name.Length > 0);

    private void ReadLinks(string id, Entry entry)
    {
        var patient = (FhirPatient)entry.Resource!;
        string path = $"{entry.Path}.link";
        foreach (FhirPatient.LinkComponent link in patient.Link.Where(
            link => link?.Type is FhirPatient.LinkType.ReplacedBy or FhirPatient.LinkType.Replaces))
        {
            bool isReplaced = link.Type == FhirPatient.LinkType.ReplacedBy;
            if (import.Index.Find(import.Follow(link.Other, "Patient", patient)) is [var other] && other != id)
            {
                Merge(isReplaced ? id : other, isReplaced ? other : id, entry.Path);
            }
            else if (isReplaced && import.IsInCare(id))
            {
                import.Fail(path, "The record that replaces this one is not known. Refer to it as Patient/ID.");
            }
        }
    }

    /// <summary>Two records are of one person, whose care goes on under the id that survives.</summary>
    private void Merge(string id, string survivor, string path)
    {
        if (!survivors.TryAdd(id, survivor))
        {
            return;
        }

        (Referral old, Referral next) = (import.ReferralOf(id, path), import.ReferralOf(survivor, path));
        old.IsGone = true;
        bool isTaken = next.Known is not null || next.Dossier.IsOnHold || survivors.ContainsKey(survivor);
        if (old.Known is null && !old.Dossier.IsOnHold && (isTaken || old.Dossier.Shelf.Count == 0))
        {
            return;
        }

        if (isTaken)
        {
            import.Fail($"{path}.link", $"Patients {Quote(id)} and {Quote(survivor)} are one person, and both have "
                + $"care here. Give {Quote(survivor)} all needs and rules, delete {Quote(id)}, and send this again.");
            return;
        }

        bool hasRow = import.District.Travel is MatrixTravel { Source: null };
        Planning.Patient Renamed(Planning.Patient one) =>
            one with { Id = survivor, Location = hasRow ? one.Location.OwnedBy(id) : one.Location };
        next.Known = old.Known is null ? null : Renamed(old.Known);
        next.Successions.AddRange(old.Successions);
        next.Dossier = old.Dossier with
        {
            Patient = survivor,
            Shelf = [.. old.Dossier.Shelf.Select(order => order with { Was = Renamed(order.Was) })],
            Absences = [.. old.Dossier.Absences.Concat(import.District.Absences ?? []).Where(one => one.Patient == id)
                .Select(one => one with { Patient = survivor })],
        };
        import.Warn($"{path}.link", $"The care of patient {Quote(id)} goes on under the id {Quote(survivor)}.");
    }
}
