namespace Hhc.Exchange.Fhir;

/// <summary>How a request's visits stop.</summary>
internal enum Ending
{
    OnHold,
    Ended,

    /// <summary>It should never have been, so it replaces and fulfils nothing.</summary>
    Void,
}

/// <summary>All that one Bundle says of one patient.</summary>
/// <param name="Path">Where the Bundle first speaks of them.</param>
internal sealed record Referral(string Id, string Path)
{
    /// <summary>The patient as the district has them; null for one who is not in it.</summary>
    public required Patient? Known { get; set; }

    public required Dossier Dossier { get; set; }

    public string? Name { get; set; }

    public Location? Location { get; set; }

    /// <summary>Of the present home. Like the phone, it is read in a dated district only.</summary>
    public string? Address { get; set; }

    public string? Phone { get; set; }

    /// <summary>They count only for someone who is to be visited.</summary>
    public List<FhirIssue> AddressIssues { get; } = [];

    public string? Pin { get; set; }

    /// <summary>Whether the Bundle holds their Patient resource, and not only requests for them.</summary>
    public bool IsDescribed { get; set; }

    /// <summary>Their record is not in use, which may change.</summary>
    public bool IsInactive { get; set; }

    /// <summary>Deceased, deleted, or merged into another record.</summary>
    public bool IsGone { get; set; }

    public List<Order> Active { get; } = [];

    /// <summary>The known requests whose visits stop.</summary>
    public OrderedDictionary<string, Ending> Ended { get; } = [];

    /// <summary>Those of them that stop only because another takes their place, which may be at a later date.</summary>
    public HashSet<string> Replaced { get; } = [];

    /// <summary>The requests that others replace or fulfil, by this Bundle and those before.</summary>
    public List<Succession> Successions { get; } = [];

    /// <summary>As they are, or were when they left. Only from a hold can they return without a Patient.</summary>
    public Patient? Person =>
        Known ?? ((IsDescribed || Dossier.IsOnHold) && Dossier.Shelf is [.., var last] ? last.Was : null);

    public bool IsPlanned(string? request) =>
        request is not null && Known?.Needs.Any(need => need.Request == request) == true;

    public ShelvedOrder? Shelved(string? request) =>
        request is null ? null : Dossier.Shelf.LastOrDefault(order => order.Request == request);

    public bool Knows(string? request) => IsPlanned(request) || Shelved(request) is not null;
}
