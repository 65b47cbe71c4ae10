namespace Hhc.Exchange.Fhir;

/// <summary>
/// What later Bundles need to know of a patient, and a problem has no place for. Intake keeps it beside the district.
/// </summary>
/// <param name="Patient">The patient's id.</param>
internal sealed record Dossier(string Patient)
{
    /// <summary>How long it is kept after the last order has ended. One with an order on hold stays.</summary>
    public const int DaysKept = 90;

    /// <summary>The most that a district keeps of people who are not in care.</summary>
    public const int MostKept = 5000;

    public IReadOnlyList<PersonalIdentifier> Identifiers { get; init; } = [];

    public IReadOnlyList<Succession> Successions { get; init; } = [];

    /// <summary>The orders that are on hold or ended lately, oldest first.</summary>
    public IReadOnlyList<ShelvedOrder> Shelf { get; init; } = [];

    /// <summary>When they left the district; null while they are in it.</summary>
    public DateOnly? LeftOn { get; init; }

    /// <summary>Those that they had when they left.</summary>
    public IReadOnlyList<Absence> Absences { get; init; } = [];

    internal bool IsEmpty => Identifiers.Count + Successions.Count + Shelf.Count == 0;

    internal bool IsOnHold => Shelf.Any(order => order.IsOnHold);

    /// <summary>By identity where a part is a patient: an import copies none that it leaves alone.</summary>
    public bool SaysTheSameAs(Dossier other) => LeftOn == other.LeftOn && Identifiers.SequenceEqual(other.Identifiers)
        && Successions.SequenceEqual(other.Successions) && Shelf.SequenceEqual(other.Shelf);

    /// <summary>Those that still count in a district.</summary>
    public static Dictionary<string, Dossier> InForce(IEnumerable<Dossier> all, Problem district, DateOnly today)
    {
        HashSet<string> ids = [.. district.Patients.Select(patient => patient.Id)];
        ILookup<bool, Dossier> byCare = all.ToLookup(one => ids.Contains(one.Patient));
        return byCare[false].Where(one => one.LeftOn is { } left && (one.IsOnHold || left.AddDays(DaysKept) >= today))
            .OrderByDescending(one => (one.IsOnHold, one.LeftOn)).Take(MostKept)
            .Concat(byCare[true]).ToDictionary(one => one.Patient);
    }
}

/// <summary>A number that someone has in a system, such as a hospital's records.</summary>
internal sealed record PersonalIdentifier(string? System, string Value)
{
    /// <summary>Whether they can be the same number: a missing system stands for any.</summary>
    public bool Matches(PersonalIdentifier other) =>
        Value == other.Value && (System == other.System || System is null || other.System is null);

    public override string ToString() => System is null ? Value : $"{System}|{Value}";
}

/// <summary>A request that is not planned, because another replaces or fulfils it.</summary>
internal sealed record Succession(string Request, string By);

/// <summary>An order that is not being planned.</summary>
/// <param name="Request">Null for needs that came from no request.</param>
/// <param name="Was">The whole patient just before, so with the order's needs and their rules.</param>
internal sealed record ShelvedOrder(string? Request, bool IsOnHold, Patient Was);
