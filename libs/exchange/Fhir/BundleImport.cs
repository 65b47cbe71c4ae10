using Hl7.Fhir.Model;
using FhirPatient = Hl7.Fhir.Model.Patient;
using Patient = Hhc.Planning.Patient;

namespace Hhc.Exchange.Fhir;

/// <summary>What a Bundle makes of a district.</summary>
/// <param name="Warnings">What was passed over or assumed on the way.</param>
/// <param name="Dossiers">Those that change. An empty one is to be dropped.</param>
internal sealed record ImportedBundle(
    Problem Problem, IReadOnlyList<FhirIssue> Warnings, IReadOnlyList<Dossier> Dossiers);

/// <summary>Lays a Bundle of Patient and ServiceRequest over a district.</summary>
internal sealed class BundleImport(ImportState import)
{
    /// <param name="dossiers">What earlier Bundles have left with the district.</param>
    /// <param name="locate">Gives people who have only an address their location; null where there is no map.</param>
    /// <exception cref="FhirRefusedException">Some of the Bundle cannot be planned.</exception>
    public static ImportedBundle Apply(
        Bundle bundle,
        Problem district,
        DateOnly today,
        IReadOnlyCollection<Dossier>? dossiers = null,
        Func<Problem, Problem>? locate = null)
    {
        var state = new ImportState(bundle, district, dossiers ?? [], today) { Locate = locate };
        var import = new BundleImport(state);
        import.Read();
        (Problem problem, List<Dossier> changed) = import.Merge();
        if (state.Issues.Exists(issue => issue.IsError))
        {
            throw new FhirRefusedException([.. state.Issues.Distinct().OrderBy(issue => !issue.IsError)]);
        }

        // Those that have run out go with another change, so that a Bundle sent again makes none.
        string[] expired = [.. (dossiers ?? []).Select(one => one.Patient)
            .Except(state.Dossiers.Keys).Except(changed.Select(one => one.Patient))];
        expired = changed.Count > 0 || problem.Patients.IntersectBy(expired, one => one.Id).Any() ? expired : [];
        return new ImportedBundle(
            problem, [.. state.Issues.Distinct()], [.. changed, .. expired.Select(id => new Dossier(id))]);
    }

    private static int Index(string text) => int.Parse(text, CultureInfo.InvariantCulture);

    private void Read()
    {
        var patients = new PatientReader(import);
        var requests = new RequestReader(import, patients);
        patients.ReadAll();
        List<Entry> others = [];
        foreach (Entry entry in import.Entries)
        {
            import.Try(entry.Path, () =>
            {
                if (!ReadCommand(entry, patients, requests) && entry.Resource is not (FhirPatient or ServiceRequest))
                {
                    others.Add(entry);
                }
            });
        }

        requests.ReadAll();
        foreach (IGrouping<string, Entry> kind in others.GroupBy(entry => entry.Resource?.TypeName ?? "no resource"))
        {
            import.Warn(kind.First().Path, "Only Patient and ServiceRequest are read. Passed over: "
                + $"{kind.Count()} with {kind.Key}.");
        }
    }

    /// <summary>False where the entry neither deletes nor patches a Patient or a ServiceRequest.</summary>
    private bool ReadCommand(Entry entry, PatientReader patients, RequestReader requests)
    {
        string url = entry.Content.Request?.Url ?? "";
        string? type = url.Split('?')[0].Split('/').LastOrDefault(step => step is "Patient" or "ServiceRequest");
        switch (entry.Content.Request?.Method, type)
        {
            case (Bundle.HTTPVerb.PATCH, not null):
                import.Fail(entry.Path, $"A patch is not read. Send the whole {type}.");
                return true;
            case (Bundle.HTTPVerb.DELETE, "Patient") when patients.Find(Target.At(url, type), entry.Path) is [var id]:
                import.ReferralOf(id, entry.Path).IsGone = true;
                return true;
            case (Bundle.HTTPVerb.DELETE, "Patient") when Target.At(url, type).Identifier is { } identifier
                && import.Index.Holders(identifier).Length == 0:
                import.Warn(entry.Path, "No patient is known by this identifier, so nobody is discharged.");
                return true;
            case (Bundle.HTTPVerb.DELETE, not null):
                if (type == "Patient" || !requests.Delete(Target.At(url, type), entry.Path))
                {
                    import.Fail(entry.Path, $"It does not name one {type}. Write {type}/ID.");
                }

                return true;
            default:
                return false;
        }
    }

    private (Problem, List<Dossier>) Merge()
    {
        Problem district = import.District;
        (List<Patient> patients, List<Dossier> dossiers, List<Absence> absences) = ([], [], []);
        foreach (Referral referral in import.Referrals.Values)
        {
            (Patient? patient, Dossier dossier) = new Admission(referral, district, import.Today, import.Issues)
                .Decide(import.Index.IdentifiersOf(referral.Id));
            if (patient is not null)
            {
                patients.Add(patient);
                absences.AddRange(import.IsInCare(patient.Id) ? [] : referral.Dossier.Absences);
            }

            if (!dossier.SaysTheSameAs(import.Dossiers.GetValueOrDefault(referral.Id) ?? new Dossier(referral.Id)))
            {
                dossiers.Add(dossier);
            }
        }

        Problem problem = district with
        {
            Patients = [.. patients, .. district.Patients.Where(patient => !import.Referrals.ContainsKey(patient.Id))],
            Absences = absences.Count == 0 ? district.Absences : [.. district.Absences ?? [], .. absences],
        };
        problem = import.Locate?.Invoke(problem) ?? problem;
        TravelTimes travel = Roads.RoadPlaces.SourceOf(problem) ?? problem.Travel;
        foreach (Fault fault in ProblemValidator.Validate(problem with { Travel = travel, Absences = null }))
        {
            import.Issues.Add(fault.Path.Split(['.', '[', ']'], StringSplitOptions.RemoveEmptyEntries)
                is ["patients", var index, .. var steps] && Index(index) < patients.Count
                    ? Trace(patients[Index(index)], steps, fault.Message)
                    : new FhirIssue("", fault.ToString()));
        }

        return (problem, dossiers);
    }

    private FhirIssue Trace(Patient patient, string[] steps, string message)
    {
        Referral referral = import.Referrals[patient.Id];
        return steps switch
        {
            ["needs", var index, var field, ..] when patient.Needs[Index(index)] is var need =>
                new(referral.Active.Find(one => one.Id == need.Request)?.Path ?? referral.Path, $"{field}: {message}"),
            ["location"] when !referral.IsDescribed => new(
                $"{referral.Path}.subject",
                $"Patient {Quote(patient.Id)} is in neither the district nor the Bundle. Send the Patient along."),
            ["location"] when import.Locate is not null && patient.Address is not null =>
                new($"{referral.Path}.address", message),
            ["location"] when patient.Location.Lat is null
                && import.District.Travel is not MatrixTravel { Source: null } =>
                new($"{referral.Path}.address",
                    $"The present home needs the extension {Homes.Geolocation}, with latitude and longitude."),
            _ => new(referral.Path, $"{string.Join('.', steps)}: {message}"),
        };
    }
}
