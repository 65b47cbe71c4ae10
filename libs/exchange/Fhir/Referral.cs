namespace Hhc.Exchange.Fhir;

/// <summary>All that one Bundle says of one patient.</summary>
/// <param name="Path">Where the Bundle first speaks of them.</param>
internal sealed record Referral(string Id, string Path)
{
    public string? Name { get; set; }

    public Location? Location { get; set; }

    public string? Pin { get; set; }

    /// <summary>Whether the Bundle holds their Patient resource, and not only requests for them.</summary>
    public bool IsDescribed { get; set; }

    /// <summary>Inactive, deceased or deleted.</summary>
    public bool HasLeft { get; set; }

    public List<(Need Need, string Path)> Active { get; } = [];

    /// <summary>The ids of the requests that have ended, or are on hold.</summary>
    public List<string?> Ended { get; } = [];

    /// <summary>The patient as they are to be; null for one who is not to be in the district.</summary>
    public Patient? Apply(Patient? known, List<FhirIssue> issues)
    {
        if (HasLeft)
        {
            return null;
        }

        List<Need> needs = Needs(known?.Needs ?? [], issues);
        if (needs.Count == 0)
        {
            if (known is null && Ended.Count == 0)
            {
                issues.Add(new(Path, $"Patient {Quote(Id)} has no active ServiceRequest, so is not admitted.", false));
            }

            return null;
        }

        return new Patient
        {
            Id = Id,
            Name = Name ?? known?.Name,
            Location = Location is null ? known?.Location ?? new() : Location with { Place = known?.Location.Place },
            Operator = Pin ?? known?.Operator,
            Needs = needs,
        };
    }

    /// <summary>
    /// A request replaces or ends the need that it made. Needs that came another way have no request, so they go
    /// only where the Bundle clearly takes their place.
    /// </summary>
    private List<Need> Needs(IReadOnlyList<Need> known, List<FhirIssue> issues)
    {
        HashSet<string> requests = [.. known.Select(need => need.Request).OfType<string>()];
        bool IsNew(string? request) => request is null || !requests.Contains(request);
        Need[] added = [.. Active.Select(one => one.Need).Where(need => IsNew(need.Request))];
        (int foreign, int endedUnknown) = (known.Count(need => need.Request is null), Ended.Count(IsNew));
        bool replaces = added.Length > 0 || (requests.Count == 0 && endedUnknown >= foreign);
        if (foreign > 0 && replaces)
        {
            issues.Add(new(Path, $"Patient {Quote(Id)} had {Count(foreign, "need")} from no known ServiceRequest; "
                + "this Bundle takes their place.", false));
        }
        else if (foreign > 0 && endedUnknown > 0 && requests.Count == 0)
        {
            issues.Add(new(Path, $"Patient {Quote(Id)} has {Count(foreign, "need")} from no known ServiceRequest, so "
                + "which one ends is not known. Send the requests that stay active too."));
        }

        return
        [
            .. known.Where(need => need.Request is null ? !replaces : !Ended.Contains(need.Request)).Select(need =>
                need.Request is null ? need : Active.Find(one => one.Need.Request == need.Request).Need ?? need),
            .. added,
        ];
    }
}
