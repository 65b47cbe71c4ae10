using Hhc.Planning.Live;

namespace Hhc.Services.Assigner.Dated;

/// <summary>Where one visit was before a change, and where that left it. Null is not being due at all.</summary>
internal sealed record Displacement(Appointment? Before, Appointment? After)
{
    public Appointment Either() => (Before ?? After)!;
}

/// <summary>What an absence, or the last edit of a visit, did to the plan: enough to take it back.</summary>
/// <param name="Cause">The visit's id, or a digest of the absence's person and first date.</param>
/// <param name="At">The district's local time then.</param>
internal sealed record Reversal(string Cause, DateTime At, IReadOnlyList<Displacement> Visits)
{
    private const int MostKept = 50;
    private const int MostVisitsKept = 3000;

    public static string CauseOf(Edit edit) => edit is AbsenceEdit away
        ? Convert.ToHexStringLower(
            System.Security.Cryptography.SHA256.HashData(
                Payload.BytesOf<string?[]>([away.Operator, away.Patient, $"{away.From:O}"])),
            0,
            8)
        : ((VisitEdit)edit).Visit;

    public static Reversal Between(Edit cause, DateTime now, Plan before, Plan after) => new(
        CauseOf(cause),
        now,
        [.. Appointments.Differences(before, after).Select(one => new Displacement(one.Before, one.After))]);

    /// <summary>The newest first, within their bounds.</summary>
    public static List<Reversal> Add(IEnumerable<Reversal> kept, Reversal newest)
    {
        int visits = 0;
        return
        [
            .. kept.Where(one => one.Cause != newest.Cause).Prepend(newest).Take(MostKept)
                .TakeWhile((one, index) => (visits += one.Visits.Count) <= MostVisitsKept || index == 0),
        ];
    }

    /// <summary>For an absence that was changed: withdrawing it goes back to before it was first recorded.</summary>
    public Reversal Then(Reversal later)
    {
        Dictionary<string, Displacement> first = Visits.ToDictionary(one => one.Either().Visit);
        IEnumerable<Displacement> joined = later.Visits.Select(one =>
            first.Remove(one.Either().Visit, out Displacement? earlier) ? earlier with { After = one.After } : one);
        return this with { Visits = [.. joined.Where(one => one is not (null, null)), .. first.Values] };
    }

    /// <summary>
    /// The visits to put back: those that nothing has moved since, and whose time has not passed in the meantime.
    /// </summary>
    public List<Appointment> Back(Plan plan, DateTime now)
    {
        HashSet<string> ids = [.. Visits.Select(one => one.Either().Visit)];
        Dictionary<string, Appointment> current =
            Appointments.In(plan).Where(one => ids.Contains(one.Visit)).ToDictionary(one => one.Visit);
        return
        [
            .. from visit in Visits
               let before = visit.Before
               where before is not null && (!before.StartsBefore(now) || before.StartsBefore(At))
               let place = current.GetValueOrDefault(before.Visit)
               where place?.StartsBefore(now) != true
                   && (before.Visit == Cause || (place is null ? visit.After is null : IsAsLeft(place, visit.After)))
               select before,
        ];

        // A later change may have shifted it by some minutes.
        static bool IsAsLeft(Appointment place, Appointment? left) =>
            (place with { Stop = place.Stop is null ? null : place.Stop with { Start = left?.Stop?.Start ?? 0 } })
                .IsPlacedAs(left);
    }
}
