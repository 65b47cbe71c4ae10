using Hl7.Fhir.Model;

namespace Hhc.Exchange.Fhir;

/// <summary>Decides for each ServiceRequest whether it starts, changes or ends visits, or is passed over.</summary>
internal sealed class RequestReader(ImportState import, PatientReader patients)
{
    private const string EndsNothing = "No visits come from this request, so it ends none. To end a need that came "
        + "some other way, give the need this request's id as \"request\", or discharge the patient.";

    private readonly Dictionary<string, Entry> byId = [];
    private readonly List<Request> standing = [];
    private readonly RequestLinks links = new(import);
    private readonly ILookup<string?, string> holders = import.District.Patients
        .SelectMany(patient => patient.Needs, (patient, need) => (need.Request, Patient: patient.Id))
        .Concat(import.Dossiers.Values.SelectMany(
            dossier => dossier.Shelf.Where(order => order.IsOnHold),
            (dossier, order) => (order.Request, dossier.Patient)))
        .Where(one => one.Request is not null).Distinct().ToLookup(one => one.Request, one => one.Patient);

    public void ReadAll()
    {
        foreach (Entry entry in import.Entries.Where(entry => entry.Resource is ServiceRequest))
        {
            import.Try(entry.Path, () => Sort(entry));
        }

        // Only now is it known which requests others have taken the place of.
        foreach (Request request in standing)
        {
            import.Try(request.Entry.Path, () => NoteSuccessions(request));
        }

        foreach (Request request in standing.Where(request => request.IsActive))
        {
            import.Try(request.Entry.Path, () => Plan(request));
        }
    }

    /// <summary>False where the address names no request.</summary>
    public bool Delete(Target target, string path)
    {
        string? id = links.IdOf(target);
        foreach (string patient in holders[id])
        {
            End(import.ReferralOf(patient, path), id!, Ending.Ended);
        }

        if (id is not null && !holders.Contains(id))
        {
            import.Warn(path, $"No need comes from a request {Quote(id)}, so nothing ends.");
        }

        return id is not null;
    }

    private static void End(Referral referral, string id, Ending ending)
    {
        referral.Ended[id] = ending;
        referral.Successions.RemoveAll(one => ending == Ending.Void && one.By == id);
    }

    private Ending? EndingOf(ServiceRequest request) => request.Status switch
    {
        RequestStatus.EnteredInError => Ending.Void,
        RequestStatus.Revoked or RequestStatus.Completed => Ending.Ended,
        _ when request.DoNotPerform == true || Orders.PeriodOf(request).IsOver(import.Today) => Ending.Ended,
        RequestStatus.OnHold => Ending.OnHold,
        _ => null,
    };

    private void Sort(Entry entry)
    {
        (var request, string path, string? id) = ((ServiceRequest)entry.Resource!, entry.Path, Target.IdOf(entry));
        if (id is not null && !byId.TryAdd(id, entry))
        {
            if (!byId[id].Resource!.IsExactly(request))
            {
                import.Fail($"{path}.id", $"Two different requests go by {Quote(id)}. Give each an id of its own, and "
                    + "send only its present version.");
            }

            return;
        }

        if (request.Status == RequestStatus.Draft || request.Intent is RequestIntent.Proposal or RequestIntent.Option)
        {
            import.Warn(path, "A draft, a proposal or an option is not planned, and changes nothing.");
            return;
        }

        Ending? ending = EndingOf(request);
        string? objection = HomeVisits.Objection(request, import.District.Horizon is not null);
        if (!holders.Contains(id) && (objection is not null || ending is Ending.Ended or Ending.Void))
        {
            PassOver(request, id, path, ending, objection);
        }
        else if (import.IsUnderstood(entry) && SubjectOf(request, path) is { } subject)
        {
            Take(new Request(entry, id, import.ReferralOf(subject, path), IsActive: ending is null), ending);
        }
    }

    /// <summary>Nothing about such a request can refuse the Bundle.</summary>
    private void PassOver(ServiceRequest request, string? id, string path, Ending? ending, string? objection)
    {
        string[] subjects = import.Index.Find(import.Follow(request.Subject, "Patient", request));
        if (ending == Ending.Void && id is not null && subjects is [var subject]
            && import.Dossiers.ContainsKey(subject))
        {
            End(import.ReferralOf(subject, path), id, Ending.Void);
        }

        string kind = import.District.Horizon is null ? "weekly home visit" : "home visit";
        import.Warn(path, ending is null ? $"It is passed over as no {kind}. {objection}" : EndsNothing);
    }

    private string? SubjectOf(ServiceRequest request, string path)
    {
        string[] subjects = patients.SubjectOf(request, path);
        if (subjects.Length != 1)
        {
            import.Fail($"{path}.subject", subjects.Length > 1
                ? $"Patients {Quote(subjects[0])} and {Quote(subjects[1])} both have this identifier. Give its system, "
                    + "or refer to Patient/ID."
                : "It names nobody in the district or the Bundle. Refer to Patient/ID, or send the Patient along with "
                    + "the fullUrl or the identifier, system included, that is used here.");
        }

        return subjects is [var only] ? only : null;
    }

    private void Take(Request request, Ending? ending)
    {
        (Entry entry, string? id, Referral referral, _) = request;
        if (request.Resource.Status is null or RequestStatus.Unknown)
        {
            import.Fail(
                $"{entry.Path}.status", "Must say whether the care goes on: active, on-hold, revoked or completed.");
            return;
        }

        if (ending is { } how && referral.Knows(id))
        {
            End(referral, id!, how);
        }
        else if (ending is not null)
        {
            import.Warn(entry.Path, EndsNothing);
        }

        if (ending is null or Ending.OnHold)
        {
            standing.Add(request);
        }

        // It may have been filed under the wrong patient, whose visits only the sender can end.
        foreach (string former in holders[id].Where(
            former => former != referral.Id && import.Referrals.GetValueOrDefault(former)?.IsGone != true))
        {
            import.Warn($"{entry.Path}.id", $"Patient {Quote(former)} has a need from a request of this id too.");
        }
    }

    private void NoteSuccessions(Request request)
    {
        (Entry entry, string? id, Referral referral, bool isActive) = request;
        string[] earlier = links.Succeeded(entry, id, referral);
        foreach (string other in earlier)
        {
            // A request on hold that was never planned stops no visits.
            if (!isActive && !referral.Knows(id) && referral.IsPlanned(other))
            {
                continue;
            }

            if (referral.IsPlanned(other) && !referral.Ended.ContainsKey(other))
            {
                import.Warn(entry.Path, $"It takes the place of {Quote(other)}, whose visits end.");
            }

            if (referral.Knows(other) && referral.Ended.TryAdd(other, Ending.Ended))
            {
                referral.Replaced.Add(other);
            }

            if (!referral.Successions.Contains(new(other, id ?? "")))
            {
                referral.Successions.Add(new(other, id ?? ""));
            }
        }

        // A request that is sent again without the link no longer stands in for the other.
        referral.Successions.RemoveAll(
            one => one.By == id && !earlier.Contains(one.Request) && byId.ContainsKey(one.Request));
    }

    private void Plan(Request request)
    {
        (Entry entry, string? id, Referral referral, _) = request;
        string path = entry.Path;
        string[] succeeds = RequestLinks.Before(id ?? "", referral.Successions);
        if (referral.IsGone || referral.IsInactive)
        {
            import.Warn(path, $"It is not planned, since patient {Quote(referral.Id)} has died or is not active.");
        }
        else if (succeeds.Contains(id))
        {
            import.Fail(path, "It replaces or is based on a request that leads back to it. Drop the older one's link.");
        }
        else if (referral.Successions.Find(one => one.Request == id) is { } succession)
        {
            import.Warn(path, $"It is not planned, since {Quote(succession.By)} replaces it or is based on it.");
        }
        else if (new Orders(import.Issues, path, import.District, import.Today)
            .Read(request.Resource, id, succeeds.Prepend(id).Any(referral.Knows)) is { } order)
        {
            referral.Active.Add(order with { Succeeds = succeeds });
            ReadPerformer(request.Resource, referral, path);
            if (HomeVisits.MayBeElsewhere(request.Resource))
            {
                import.Warn(path, "Its location is not read: the visits are planned at the patient's address.");
            }
        }
    }

    private void ReadPerformer(ServiceRequest request, Referral referral, string path)
    {
        Target target = request.Performer is [var only] ? import.Follow(only, "Practitioner", request) : new Target();
        IEnumerable<string?> names = target.Resource is { } found
            ? Target.IdentifiersOf(found).Select(one => one.Value)
                .Prepend(request.Contained.Contains(found) ? null : found.Id)
            : [target.Id ?? target.Identifier?.Value];
        if (names.FirstOrDefault(name => import.District.Operators.Any(op => op.Id == name)) is { } id
            && (referral.Pin ?? id) == id)
        {
            referral.Pin = id;
        }
        else if (request.Performer.Count > 0)
        {
            import.Warn($"{path}.performer", "It is not one operator of the district, so pins nobody.");
        }
    }

    /// <summary>A request for home visits that is active or on hold.</summary>
    private sealed record Request(Entry Entry, string? Id, Referral Referral, bool IsActive)
    {
        public ServiceRequest Resource => (ServiceRequest)Entry.Resource!;
    }
}
