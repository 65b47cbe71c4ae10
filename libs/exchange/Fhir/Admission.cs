using Hhc.Exchange.Sheets.People;

namespace Hhc.Exchange.Fhir;

/// <summary>Works out what a Bundle makes of one patient.</summary>
/// <param name="issues">Where what is wrong or assumed is noted.</param>
internal sealed class Admission(Referral referral, Problem district, DateOnly today, List<FhirIssue> issues)
{
    private const int EndedOrdersKept = 5;

    private readonly Care care = new((referral.Known?.Needs ?? [])
        .Select((need, index) => district.Horizon is null ? need : need with { Id = need.KeyAt(index) }));

    private string Who => $"Patient {Quote(referral.Id)}";

    /// <summary>The patient as they are to be, or null for one not to be in the district, and their dossier.</summary>
    public (Patient? Patient, Dossier Dossier) Decide(IReadOnlyList<PersonalIdentifier> identifiers)
    {
        List<Need> needs = referral.IsGone || referral.IsInactive ? [] : Needs();
        Patient? patient = needs.Count > 0 ? With(needs) : null;
        if (patient is not null)
        {
            issues.AddRange(referral.AddressIssues);
            WarnOfLastDate(patient);
        }
        else if (referral.Known is not null)
        {
            Warn($"{Who} leaves the plan: " + (referral.IsGone ? "they have died, or their record is deleted or merged."
                : referral.IsInactive ? "their record is not active."
                : "none of their orders is active."));
        }
        else if (referral is { IsDescribed: true, IsGone: false, IsInactive: false, Ended.Count: 0 })
        {
            Warn($"{Who} has no active ServiceRequest for home visits, so is not admitted.");
        }

        List<ShelvedOrder> shelf = Shelf(needs);
        if (referral.IsGone || (patient is null && shelf.Count == 0))
        {
            return (null, new Dossier(referral.Id));
        }

        bool leaves = patient is null && referral.Known is not null;
        return (patient, referral.Dossier with
        {
            Identifiers = identifiers,
            Successions = [.. referral.Successions.TakeLast(Limits.NeedsPerPatient)],
            Shelf = patient is null ? [.. shelf[..^1], Described(shelf[^1])] : shelf,
            LeftOn = patient is not null ? null : leaves ? today : referral.Dossier.LeftOn,
            Absences = patient is not null ? []
                : leaves ? [.. (district.Absences ?? []).Where(one => one.Patient == referral.Id)]
                : referral.Dossier.Absences,
        });
    }

    /// <summary>Room for all visits, and for every order with several times beside one other visit.</summary>
    private int PerDay(IReadOnlyList<Need> needs) => district.Horizon is null || needs.Count == 0 ? PerDayOfAll(needs)
        : Math.Max(SharedDays.AtOnce(needs).Max(PerDayOfAll), SharedDays.LeastPerDay(needs, district.Days));

    private int PerDayOfAll(IReadOnlyList<Need> needs)
    {
        Need[] own = [.. needs.Where(need => need.Link is null)];
        int timed = own.Count(need => need.Request is not null && own.Count(one => one.Request == need.Request) > 1);
        int least = (int)Math.Ceiling(own.Sum(need => (double)need.Visits) / district.Days.Count);
        return Math.Clamp(Math.Max(least, Math.Min(own.Length, timed + 1)), 1, Math.Max(1, own.Length));
    }

    private Patient With(List<Need> needs)
    {
        Patient? person = referral.Person;

        // A number of visits a day that only the earlier needs called for goes with them.
        int chosen = person is null || person.VisitsPerDay == PerDay(person.Needs) ? 1 : person.VisitsPerDay;
        Patient patient = Described(person ?? new Patient { Id = referral.Id, Location = new(), Needs = needs });
        return patient with
        {
            VisitsPerDay = Math.Max(chosen, PerDay(needs)),
            Operator = referral.Pin ?? StillOnStaff(patient.Operator),
            Prefers = StillOnStaff(patient.Prefers),
            Refuses = StillOnStaff(patient.Refuses),
            Needs = needs.ConvertAll(need => need with { Operator = StillOnStaff(need.Operator) }),
        };
    }

    private Patient Described(Patient person) => person with
    {
        Name = referral.Name ?? person.Name,
        Address = referral.Address ?? person.Address,
        Phone = referral.Phone ?? person.Phone,
        Location = referral.Location is { } moved ? moved with { Place = person.Location.Place } : person.Location,
    };

    /// <summary>Someone may move house while their care is on hold.</summary>
    private ShelvedOrder Described(ShelvedOrder order) => order with { Was = Described(order.Was) };

    /// <summary>Staff may have left during a hold, and a problem may not name them.</summary>
    private IReadOnlyList<string>? StillOnStaff(IReadOnlyList<string>? ids) => ids?.All(IsOnStaff) != false ? ids
        : ids.Where(IsOnStaff).ToList() is [_, ..] rest ? rest : null;

    private string? StillOnStaff(string? pin)
    {
        if (pin is null || IsOnStaff(pin))
        {
            return pin;
        }

        Warn($"{Who} was pinned to {Quote(pin)}, who has left the staff, so anyone may now come.");
        return null;
    }

    private bool IsOnStaff(string id) => district.Operators.Any(op => op.Id == id);

    private List<Need> Needs()
    {
        List<Care.Slot> unordered = care.Of(null);
        ILookup<bool, Order> byNovelty =
            referral.Active.ToLookup(order => !order.Succeeds.Prepend(order.Id).Any(referral.Knows));
        foreach (Order order in byNovelty[false])
        {
            string request = order.Succeeds.Prepend(order.Id).First(referral.Knows)!;
            Care source = referral.IsPlanned(request) ? care : new Care(referral.Shelved(request)!.Was.Needs);
            care.Apply(order, source, source.Of(request), district.Days, issues);
        }

        AddNew([.. byNovelty[true]], unordered);
        foreach (string request in referral.Ended.Keys)
        {
            Order[] successors = [.. referral.Active.Where(order => order.Succeeds.Contains(request))];
            HandOver(care.Of(request), referral.Replaced.Contains(request) ? successors : []);
        }

        List<Need> needs = care.ToNeeds(need => Warn($"The visits of {Quote(need.Request ?? "")} were linked to those "
            + "of an order that is not being planned, so they now stand alone."));
        return district.Horizon is null && needs.TrueForAll(need => need.Id is null) ? needs : Named(needs);
    }

    /// <summary>A new need is named after its request, so its visits keep their ids as others come and go.</summary>
    private static List<Need> Named(List<Need> needs)
    {
        HashSet<string> given = [.. needs.Select(need => need.Id).OfType<string>()];
        HashSet<string> seen = [];
        return needs.ConvertAll(need => need.Id is { } id && seen.Add(id) ? need : need with
        {
            Id = Enumerable.Range(1, int.MaxValue - 1)
                .Select(number => (need.Request ?? "order") + (number > 1 ? $".{number}" : "")).First(given.Add),
        });
    }

    /// <summary>Needs go on until the day before their successors begin, so that there is no gap in the care.</summary>
    private void HandOver(List<Care.Slot> slots, IReadOnlyList<Order> successors)
    {
        DateOnly begins = successors.Min(order => (DateOnly?)(order.Dates?.Starts ?? today)) ?? today;
        List<Care.Slot> going = slots.FindAll(slot => begins > today && !(slot.Need.Starts >= begins));
        going.ForEach(slot => slot.Need = slot.Need with { Ends = new[] { slot.Need.Ends, begins.AddDays(-1) }.Min() });
        care.Remove([.. slots.Except(going)]);
    }

    private void WarnOfLastDate(Patient patient)
    {
        if (referral.Active.Find(order => patient.Needs.Any(
            need => need.Request == order.Id && (need.Ends ?? DateOnly.MaxValue) > patient.Ends)) is { } cut)
        {
            issues.Add(new(cut.Path, $"The district has {patient.Ends:O} as this patient's last date, so no visit is "
                + "planned after it. If the care goes on, change the patient's \"ends\".", false));
        }
    }

    /// <summary>A patient's first orders take the place of needs that came some other way, as from a sheet.</summary>
    private void AddNew(List<Order> orders, List<Care.Slot> unordered)
    {
        bool hasOrders = referral.Dossier.IsOnHold
            || referral.Known?.Needs.Any(need => need is { Request: not null, Once: false }) == true;

        // A single visit is an extra, and never stands for someone's regular care.
        List<Order> successors = unordered.Count == 0 ? []
            : orders.FindAll(order => (!hasOrders || order.Id is null) && order.Dates?.Once != true);
        int ordered = successors.Sum(order => order.Times!.Count);

        // Orders without ids can be told apart only by their place in the Bundle.
        bool arePaired = ordered == unordered.Count && successors.TrueForAll(order => order.Id is null);
        string had = $"{Who} has {Count(unordered.Count, "need")} from no known ServiceRequest";
        if (successors.Count > 0 && (ordered < unordered.Count
            || (successors.Count > 1 && !arePaired && unordered.Exists(care.HasRules))))
        {
            issues.Add(new(successors[0].Path, $"{had}, and which of them this Bundle replaces is not known. Give each "
                + "need its ServiceRequest's id as \"request\"" + (ordered < unordered.Count
                    ? ", or send all of the patient's orders together."
                    : ", so that it keeps its qualifications and carers.")));
            return;
        }

        int taken = 0;
        foreach (Order order in orders)
        {
            List<Care.Slot> earlier = !successors.Contains(order) ? []
                : successors.Count == 1 ? unordered
                : arePaired ? unordered.GetRange(taken, order.Times!.Count)
                : [];
            taken += earlier.Count;
            care.Apply(order, care, earlier, district.Days, issues);
        }

        if (successors.Count > 0)
        {
            HandOver(unordered, successors);
            Warn($"{had}, with {Count(unordered.Sum(slot => slot.Need.Visits), "visit")} a week; this Bundle takes "
                + "their place.");
        }
        else if (orders.Count > 0 && unordered.Count > 0)
        {
            Warn($"{had}. The new order is planned beside them.");
        }

        WarnOfRulesLeftBehind(orders.Except(successors).FirstOrDefault());
    }

    private void WarnOfRulesLeftBehind(Order? added)
    {
        string? ended = (referral.Person?.Needs ?? []).FirstOrDefault(need => need.Qualifications is { Count: > 0 }
            && need.Request is { } request && (referral.Known is null || referral.Ended.ContainsKey(request)))?.Request;
        if (added is not null && ended is not null)
        {
            issues.Add(new(added.Path, $"The earlier order {Quote(ended)} needed qualifications, and this one needs "
                + "none. If it renews that order, name that under replaces.", false));
        }
    }

    /// <summary>The orders that are not planned now. The last holds the patient as they were most lately.</summary>
    private List<ShelvedOrder> Shelf(List<Need> needs)
    {
        Ending? EndingOf(string? request) =>
            request is not null && referral.Ended.TryGetValue(request, out Ending how) ? how : null;
        string?[] stopped = [.. (referral.Known?.Needs ?? []).Select(need => need.Request).Distinct()
            .Where(request => request is not null || needs.Count == 0)];
        List<ShelvedOrder> shelf =
        [
            .. referral.Dossier.Shelf.Where(order => order.Request is not null || needs.Count == 0)
                .Where(order => !stopped.Contains(order.Request))
                .Concat(stopped.Select(request => new ShelvedOrder(request, false, referral.Known!)))
                .Where(order => order.Request is null || !needs.Exists(need => need.Request == order.Request))
                .Select(order =>
                    EndingOf(order.Request) is { } how ? order with { IsOnHold = how == Ending.OnHold } : order),
        ];
        return [.. shelf.Except(shelf.Where(order => !order.IsOnHold).SkipLast(EndedOrdersKept))
            .TakeLast(Limits.NeedsPerPatient)];
    }

    private void Warn(string message) => issues.Add(new(referral.Path, message, false));
}
