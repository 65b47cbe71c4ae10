namespace Hhc.Services.Intake.Districts;

/// <summary>
/// What a need of a dated district is given when it is first stored: an id, by which its visits are known for good, and
/// today as its first date, so that it misses nothing on the days before. A body that leaves them out keeps them.
/// </summary>
internal static class FirstStored
{
    /// <summary>The same edits with their needs completed, less those that then change nothing.</summary>
    public static IEnumerable<Edit> Complete(IEnumerable<Edit> edits, Problem district, DateOnly today)
    {
        var known = new Roster(district);
        return district.Horizon is null ? edits : edits.SelectMany(edit => edit switch
        {
            PatientAdmitted one => PeopleEdits.Put(null, Complete(one.Patient.As<Patient>(), null, today)),
            PatientChanged one when one.Patient.As<Patient>() is var patient
                && known.Patients.GetValueOrDefault(patient.Id) is var stored =>
                PeopleEdits.Put(stored, Complete(patient, stored, today)),
            _ => [edit],
        });
    }

    /// <summary>A whole district, in place of another.</summary>
    public static Problem Complete(Problem problem, Problem before, DateOnly today)
    {
        var known = new Roster(before);
        return problem.Horizon is null ? problem : problem with
        {
            Patients =
            [
                .. problem.Patients.Select(one =>
                    Complete(one, known.Patients.GetValueOrDefault(one.Id), today, isNew: before.Horizon is null)),
            ],
        };
    }

    /// <param name="patient">As they are given.</param>
    /// <param name="stored">As they were; null for a newcomer.</param>
    /// <param name="today">The district's.</param>
    /// <param name="isNew">Whether the district has had no dates until now.</param>
    public static Patient Complete(Patient patient, Patient? stored, DateOnly today, bool isNew = false)
    {
        Need[] old = [.. (stored?.Needs ?? []).Select((need, at) => need with { Id = need.KeyAt(at) })];
        Need?[] same = [.. patient.Needs.Select(need => Array.Find(old, one => one.Id == need.Id))];
        void Match(Func<Need, int, Need, bool> isSame)
        {
            foreach ((int at, Need need) in patient.Needs.Index().Where(one => one.Item.Id is null))
            {
                same[at] ??= Array.Find(old, one => !same.Contains(one) && isSame(need, at, one));
            }
        }

        Match((need, _, one) => need.Request is not null && need.Request == one.Request);
        Match((need, _, one) => Payload.AreSame(Bare(need), Bare(one)));
        Match((need, at, one) => old.ElementAtOrDefault(at) == one && (need.Request is null || one.Request is null));

        HashSet<string?> taken = [.. old.Concat(patient.Needs).Select(need => need.Id)];
        string NewId(int at) =>
            Enumerable.Range(at + 1, taken.Count + 1).Select(number => $"n{number}").First(taken.Add);
        return patient with
        {
            Needs =
            [
                .. patient.Needs.Select((need, at) => need with
                {
                    Id = need.Id ?? same[at]?.Id ?? NewId(at),
                    Starts = need.Starts ?? StartOf(patient, need, isNew ? null : same[at], stored, today),
                }),
            ],
        };
    }

    /// <summary>None where the patient's own is later, or where it would contradict a date that is given.</summary>
    private static DateOnly? StartOf(Patient patient, Need need, Need? same, Patient? stored, DateOnly today)
    {
        DateOnly? start = same is null || same.Starts > today ? today
            : same.Starts ?? (stored!.Starts == patient.Starts ? null : stored.Starts > today ? today : stored.Starts);
        return patient.Starts >= start || patient.Ends < start || need.Ends < start || need.FirstBy < start
            ? null
            : start;
    }

    /// <summary>A need as something that can be compared whole.</summary>
    private static Patient Bare(Need need) =>
        new() { Id = "", Location = new Location(), Needs = [need with { Id = null, Starts = null, Metadata = null }] };
}
