namespace Hhc.Planning.Plans;

/// <summary>The visits of one need that are missed for one cause, which people read as one line.</summary>
internal sealed record MissedNeed(string Patient, int Need, string Reason, string Detail)
{
    public required int Visits { get; init; }

    /// <summary>Empty where the need has no place in the patient's week.</summary>
    public required IReadOnlyList<Weekday> Days { get; init; }

    /// <summary>Empty in a standing week.</summary>
    public IReadOnlyList<DateOnly> Dates { get; init; } = [];

    /// <summary>Those of a dated plan who get no visit, each with the cause of the last that they miss.</summary>
    public static IReadOnlyList<UnassignedPatient> Unassigned(IEnumerable<MissedVisit> missed, IEnumerable<Tour> tours)
    {
        HashSet<string> visited = [.. tours.SelectMany(tour => tour.Stops).Select(stop => stop.Patient)];
        return
        [
            .. missed.Where(visit => !visited.Contains(visit.Patient)).GroupBy(
                visit => visit.Patient,
                (patient, own) => new UnassignedPatient(patient, own.Last().Reason, own.Last().Detail)),
        ];
    }

    /// <summary>Of the patients who are served in part. Those who get nothing are shown as unassigned.</summary>
    public static IReadOnlyList<MissedNeed> In(Plan plan)
    {
        HashSet<string> unassigned = [.. plan.Unassigned.Select(left => left.Patient)];
        return
        [
            .. plan.Missed.Where(visit => !unassigned.Contains(visit.Patient))
                .GroupBy(visit => visit with { Day = null, Date = null, Visit = null }, (alike, visits) =>
                    new MissedNeed(alike.Patient, alike.Need, alike.Reason, alike.Detail)
                    {
                        Visits = visits.Count(),
                        Days = [.. visits.Select(visit => visit.Day).OfType<Weekday>().Distinct().Order()],
                        Dates = [.. visits.Select(visit => visit.Date).OfType<DateOnly>().Order()],
                    }),
        ];
    }
}
