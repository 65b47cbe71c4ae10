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
    public Patient? Apply(Patient? known, int plannedDays, List<FhirIssue> issues)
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

        // A number of visits a day that only the earlier needs called for goes with them.
        int chosen = known is null || known.VisitsPerDay == PerDay(known.Needs, plannedDays) ? 1 : known.VisitsPerDay;
        return (known ?? new Patient { Id = Id, Location = new(), Needs = needs }) with
        {
            VisitsPerDay = Math.Max(chosen, PerDay(needs, plannedDays)),
            Name = Name ?? known?.Name,
            Location = Location is null ? known?.Location ?? new() : Location with { Place = known?.Location.Place },
            Operator = Pin ?? known?.Operator,
            Needs = needs,
        };
    }

    /// <summary>Room for all visits, and for every order with several times beside one other visit.</summary>
    private static int PerDay(IReadOnlyList<Need> needs, int plannedDays)
    {
        Need[] own = [.. needs.Where(need => need.Link is null)];
        int timed = own.Count(need => need.Request is not null && own.Count(one => one.Request == need.Request) > 1);
        int least = (int)Math.Ceiling(own.Sum(need => (double)need.Visits) / plannedDays);
        return Math.Clamp(Math.Max(least, Math.Min(own.Length, timed + 1)), 1, Math.Max(1, own.Length));
    }

    /// <summary>Closes the gaps that ended needs leave. A need whose first has ended goes on alone.</summary>
    private static List<Need> Relink(List<Need?> needs)
    {
        int? Moved(int? link) => link is { } old && needs[old] is not null ? needs[..old].OfType<Need>().Count() : null;
        return [.. needs.OfType<Need>().Select(need => need with
        {
            With = Moved(need.With),
            After = Moved(need.After),
            Gap = Moved(need.After) is null ? null : need.Gap,
        })];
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
        int foreign = known.Count(need => need is { Request: null, Link: null });
        int endedUnknown = Ended.Count(IsNew);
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

        return Relink(Successors(known, replaces));
    }

    /// <summary>
    /// What becomes of each known need, with null for one that ends, and then the new ones. A need keeps the rules
    /// that a request does not speak of.
    /// </summary>
    private List<Need?> Successors(IReadOnlyList<Need> known, bool replaces)
    {
        List<Need> ordered = Active.ConvertAll(one => one.Need);
        List<Need?> next = [];
        foreach (Need need in known)
        {
            if (need.Request is null)
            {
                // A second carer or a follow-up goes as the need that it is linked to does.
                next.Add(need.Link is { } link ? next[link] is { } first ? need with { Visits = first.Visits } : null
                    : replaces ? null
                    : need);
            }
            else if (ordered.Find(one => one.Request == need.Request) is { } order)
            {
                ordered.Remove(order);
                next.Add(need with
                {
                    Visits = order.Visits,
                    Skill = order.Skill,
                    Minutes = order.Minutes,
                    Days = order.Days,
                    Window = order.Window,
                    MinGapDays = order.Visits == need.Visits ? need.MinGapDays : null,
                });
            }
            else
            {
                bool ends = Ended.Contains(need.Request) || Active.Exists(one => one.Need.Request == need.Request);
                next.Add(ends ? null : need);
            }
        }

        return [.. next, .. ordered];
    }
}
