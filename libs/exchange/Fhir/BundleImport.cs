using Hl7.Fhir.Model;
using FhirPatient = Hl7.Fhir.Model.Patient;
using Location = Hhc.Planning.Location;
using Patient = Hhc.Planning.Patient;

namespace Hhc.Exchange.Fhir;

/// <summary>Lays a Bundle of Patient and ServiceRequest over a district.</summary>
internal sealed class BundleImport
{
    private const string Geolocation = "http://hl7.org/fhir/StructureDefinition/geolocation";

    private readonly Problem district;
    private readonly DateOnly today;
    private readonly List<FhirIssue> issues = [];
    private readonly OrderedDictionary<string, Referral> referrals = [];
    private readonly Dictionary<string, string> aliases = [];
    private readonly HashSet<string> requests = [];
    private readonly ILookup<string?, string> patientsByRequest;

    private BundleImport(Problem district, DateOnly today)
    {
        (this.district, this.today) = (district, today);
        patientsByRequest = district.Patients.SelectMany(one => one.Needs, (one, need) => (one.Id, need.Request))
            .ToLookup(need => need.Request, need => need.Id);
    }

    /// <summary>The district as it is to be, and what was passed over on the way.</summary>
    /// <exception cref="FhirRefusedException">Some of the Bundle cannot be planned.</exception>
    public static (Problem Problem, IReadOnlyList<FhirIssue> Warnings) Apply(
        Bundle bundle, Problem district, DateOnly today)
    {
        var import = new BundleImport(district, today);
        foreach ((int index, Bundle.EntryComponent entry) in bundle.Entry.Index()
            .OrderBy(entry => entry.Item?.Resource is not FhirPatient))
        {
            import.Read(entry, $"Bundle.entry[{index}].resource");
        }

        Problem problem = import.Merge();
        return import.issues.Exists(issue => issue.IsError)
            ? throw new FhirRefusedException([.. import.issues.OrderBy(issue => !issue.IsError)])
            : (problem, import.issues);
    }

    /// <summary>The id in <c>Patient/7</c>, or in any address that ends so.</summary>
    private static string? IdIn(string? reference, string type) =>
        reference?.Split("/_history/")[0].Split('/') is [.., var kind, { Length: > 0 } id] && kind == type ? id : null;

    private static string? IdOf(Resource resource, List<Identifier> identifiers, Bundle.EntryComponent entry) =>
        resource.Id ?? identifiers.Select(one => one?.Value).FirstOrDefault(value => value is not null)
        ?? IdIn(entry.FullUrl, resource.TypeName) ?? entry.FullUrl?.Split(':')[^1];

    private static int Index(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private static string? NameOf(FhirPatient patient) => patient.Name.Where(name => name is not null)
        .OrderBy(name => name.Use is not (null or HumanName.NameUse.Official or HumanName.NameUse.Usual))
        .Select(name => name.Text ?? string.Join(
            ' ', name.GivenElement.Select(given => given?.Value).Append(name.Family)).Trim())
        .FirstOrDefault(name => name.Length > 0);

    private void Read(Bundle.EntryComponent? entry, string path)
    {
        try
        {
            switch (entry)
            {
                case { Request: { Method: Bundle.HTTPVerb.DELETE, Url: var url } }:
                    Delete(url, path);
                    break;
                case { Resource: DomainResource { ModifierExtension.Count: > 0 } and (FhirPatient or ServiceRequest) }:
                    issues.Add(new($"{path}.modifierExtension", "It changes the meaning in a way not known here."));
                    break;
                case { Resource: FhirPatient patient }:
                    Read(patient, entry, path);
                    break;
                case { Resource: ServiceRequest request }:
                    Read(request, entry, path);
                    break;
                default:
                    issues.Add(new(path, "Only Patient and ServiceRequest are read; this entry is not.", false));
                    break;
            }
        }
        catch (Hl7.Fhir.Utility.CodedException invalid)
        {
            // The SDK parses a value only when it is asked for.
            issues.Add(new(path, invalid.Message));
        }
    }

    private void Delete(string? url, string path)
    {
        if (IdIn(url, "Patient") is { } patient)
        {
            ReferralOf(patient, path).HasLeft = true;
        }
        else if (IdIn(url, "ServiceRequest") is { } request)
        {
            patientsByRequest[request].ToList().ForEach(id => ReferralOf(id, path).Ended.Add(request));
        }
        else
        {
            issues.Add(new(path, "Only Patient/ID and ServiceRequest/ID can be deleted."));
        }
    }

    private void Read(FhirPatient patient, Bundle.EntryComponent entry, string path)
    {
        if (IdOf(patient, patient.Identifier, entry) is not { } id || ReferralOf(id, path).IsDescribed)
        {
            issues.Add(new($"{path}.id", "Each Patient needs an id or an identifier, and may stand in a Bundle once."));
            return;
        }

        foreach (string alias in patient.Identifier.Select(one => one?.Value).Append(entry.FullUrl).OfType<string>())
        {
            aliases.TryAdd(alias, id);
        }

        Referral referral = ReferralOf(id, path);
        (referral.IsDescribed, referral.Name) = (true, NameOf(patient));
        referral.HasLeft |= patient.Active == false || patient.Deceased is FhirDateTime or FhirBoolean { Value: true };
        Address[] homes = [.. patient.Address.Where(address => address is not null
                && address.Use is not (Address.AddressUse.Old or Address.AddressUse.Billing))
            .OrderBy(address => address.Use is not (null or Address.AddressUse.Home))];
        if (homes.Select(home => home.ExtensionAt(Geolocation)).FirstOrDefault(found => found is not null) is { } point)
        {
            double? Degrees(string name) => (double?)(point.ExtensionAt(name)?.Value as FhirDecimal)?.Value;
            referral.Location = new Location { Lat = Degrees("latitude"), Lon = Degrees("longitude") };
        }
        else if (homes.Length > 0 && !referral.HasLeft)
        {
            issues.Add(new($"{path}.address", "It has no geolocation extension, so changes no location.", false));
        }
    }

    private void Read(ServiceRequest request, Bundle.EntryComponent entry, string path)
    {
        string? id = IdOf(request, request.Identifier, entry);
        (string? reference, string? identifier) = (request.Subject?.Reference, request.Subject?.Identifier?.Value);
        string? subject =
            aliases.GetValueOrDefault(reference ?? identifier ?? "") ?? IdIn(reference, "Patient") ?? identifier;
        if (subject is null || (id is not null && !requests.Add(id)))
        {
            issues.Add(subject is null
                ? new($"{path}.subject", "Must refer to a Patient, as Patient/ID or by a fullUrl of this Bundle.")
                : new($"{path}.id", "A ServiceRequest may stand in a Bundle once."));
            return;
        }

        if (request.Status is null or RequestStatus.Unknown)
        {
            issues.Add(
                new($"{path}.status", "Must say whether the care goes on: active, on-hold, revoked or completed."));
        }
        else if (request.Status == RequestStatus.Draft
            || request.Intent is RequestIntent.Proposal or RequestIntent.Option)
        {
            issues.Add(new(path, "A draft, a proposal or an option is not planned.", false));
        }
        else if (request.Status != RequestStatus.Active || request.DoNotPerform == true
            || Orders.HasLapsed(request, today))
        {
            ReferralOf(subject, path).Ended.Add(id);
        }
        else if (ReferralOf(subject, path) is { HasLeft: false } referral
            && new Orders(issues, path).Read(request, id, district.Days, today) is [_, ..] needs)
        {
            referral.Active.AddRange(needs.Select(need => (need, path)));
            ReadPerformer(request, referral, path);
        }

        // It may have been filed under the wrong patient, whose visits only the sender can end.
        foreach (string former in id is null ? [] : patientsByRequest[id].Where(former => former != subject))
        {
            issues.Add(new($"{path}.id", $"Patient {Quote(former)} has a need from a request of this id too.", false));
        }
    }

    private void ReadPerformer(ServiceRequest request, Referral referral, string path)
    {
        if (request.Performer is [var only]
            && (IdIn(only?.Reference, "Practitioner") ?? only?.Identifier?.Value) is { } id
            && district.Operators.Any(op => op.Id == id) && (referral.Pin ?? id) == id)
        {
            referral.Pin = id;
        }
        else if (request.Performer.Count > 0)
        {
            issues.Add(new($"{path}.performer", "It is not one operator of the district, so pins nobody.", false));
        }
    }

    private Referral ReferralOf(string id, string path) =>
        referrals.TryGetValue(id, out Referral? referral) ? referral : referrals[id] = new Referral(id, path);

    private Problem Merge()
    {
        Dictionary<string, Patient> known = district.Patients.ToDictionary(patient => patient.Id);
        List<Patient> changed = [.. referrals.Values
            .Select(referral => referral.Apply(known.GetValueOrDefault(referral.Id), district.Days.Count, issues))
            .OfType<Patient>()];
        Problem problem = district with
        {
            Patients = [.. changed, .. district.Patients.Where(patient => !referrals.ContainsKey(patient.Id))],
        };
        TravelTimes travel = Roads.RoadPlaces.ServerOf(problem) ?? problem.Travel;
        foreach (Fault fault in ProblemValidator.Validate(problem with { Travel = travel, Absences = null }))
        {
            issues.Add(fault.Path.Split(['.', '[', ']'], StringSplitOptions.RemoveEmptyEntries)
                is ["patients", var index, .. var steps]
                    ? Trace(problem.Patients[Index(index)], steps, fault.Message)
                    : new FhirIssue("", fault.ToString()));
        }

        return problem;
    }

    private FhirIssue Trace(Patient patient, string[] steps, string message)
    {
        Referral referral = referrals[patient.Id];
        return steps switch
        {
            ["needs", var index, var field, ..] when patient.Needs[Index(index)] is var need =>
                new(referral.Active.Find(one => one.Need.Request == need.Request).Path ?? referral.Path,
                    $"{field}: {message}"),
            ["location"] when !referral.IsDescribed =>
                new($"{referral.Path}.subject",
                    $"Patient {Quote(patient.Id)} is in neither the district nor the Bundle."),
            ["location"] when patient.Location.Lat is null && district.Travel is not MatrixTravel { Source: null } =>
                new($"{referral.Path}.address", $"Needs the extension {Geolocation}, with latitude and longitude."),
            _ => new(referral.Path, $"{string.Join('.', steps)}: {message}"),
        };
    }
}
