using System.Globalization;
using System.Security.Cryptography;
using System.Text;

namespace Hhc.Planning.Plans;

/// <summary>
/// Names the visits of a dated plan. An id is a stem for the patient and the need, the Monday of the week in which the
/// visit was first due, and its number in that week, as in <c>5f0c2a9be41d77a3-20270301-2</c>.
/// </summary>
internal static class VisitIds
{
    private const int StemLength = 16;

    /// <summary>
    /// An earlier plan with the problem's numbers for its needs, whatever their order was, and an id for every visit.
    /// A need that has gone has the number -1.
    /// </summary>
    public static Plan Aligned(Problem problem, Plan plan)
    {
        Dictionary<string, Patient> patients = problem.Patients.ToDictionary(patient => patient.Id);
        Dictionary<(string, int, string), int> known = [];
        int Place(string id, int need, string? visit)
        {
            if (visit is not { Length: > StemLength } || visit[StemLength] != '-'
                || !patients.TryGetValue(id, out Patient? patient))
            {
                return need;
            }

            string stem = visit[..StemLength];
            if (!known.TryGetValue((id, need, stem), out int place))
            {
                known[(id, need, stem)] = place = PlaceOf(patient, need, stem);
            }

            return place;
        }

        Stop InPlace(Stop stop) => Place(stop.Patient, stop.Need, stop.Visit) is int need && need != stop.Need
            ? stop with { Need = need }
            : stop;

        Plan aligned = plan with
        {
            Tours =
            [
                .. plan.Tours.Select(tour => tour with { Stops = [.. tour.Stops.Select(InPlace)] }),
            ],
            Missed = [.. plan.Missed.Select(one => one with { Need = Place(one.Patient, one.Need, one.Visit) })],
            Cancelled = [.. plan.Cancelled.Select(one => one with { Need = Place(one.Patient, one.Need, one.Visit) })],
            Earlier = [.. plan.Earlier.Select(one => one with { Need = Place(one.Patient, one.Need, one.Visit) })],
        };
        return Given(problem, aligned, new Plan { Tours = [] });
    }

    /// <summary>
    /// The plan with an id for each visit that has none: that of the earlier plan's visit on the same date, or else of
    /// one in the same week that has gone, or else a new one.
    /// </summary>
    public static Plan Given(Problem problem, Plan plan, Plan earlier)
    {
        Entry[] entries = [.. EntriesOf(plan)];
        if (Array.TrueForAll(entries, entry => entry.Id is not null))
        {
            return plan;
        }

        Dictionary<string, Patient> patients = problem.Patients.ToDictionary(patient => patient.Id);
        ILookup<(string, int), Entry> before = EntriesOf(earlier).ToLookup(entry => (entry.Patient, entry.Need));
        foreach (IGrouping<(string Patient, int Need),
            Entry> own in entries.GroupBy(entry => (entry.Patient, entry.Need)))
        {
            Need? need = patients.GetValueOrDefault(own.Key.Patient)?.Needs.ElementAtOrDefault(own.Key.Need);
            string key = need?.KeyAt(own.Key.Need) ?? $"gone {own.Key.Need}";
            Name([.. own.OrderBy(entry => entry.Due)], [.. before[own.Key]],
                StemOf(own.Key.Patient, key), need?.Once == true);
        }

        int next = 0;
        Stop Named(Stop stop) => stop with { Visit = entries[next++].Id };
        return plan with
        {
            Tours = [.. plan.Tours.Select(tour => tour with { Stops = [.. tour.Stops.Select(Named)] })],
            Missed = [.. plan.Missed.Select(visit => visit with { Visit = entries[next++].Id })],
            Cancelled = [.. plan.Cancelled.Select(visit => visit with { Visit = entries[next++].Id })],
            Earlier = [.. plan.Earlier.Select(visit => visit with { Visit = entries[next++].Id })],
        };
    }

    /// <summary>A need that had no id, and has since been given one, is still known by its place.</summary>
    private static int PlaceOf(Patient patient, int was, string stem)
    {
        int[] places = [.. Enumerable.Range(0, patient.Needs.Count).OrderBy(place => place != was)];
        int found = places.FirstOrDefault(place => StemOf(patient.Id, patient.Needs[place].KeyAt(place)) == stem, -1);
        string unnamed = new Need { Visits = 1 }.KeyAt(was);
        return found < 0 && StemOf(patient.Id, unnamed) == stem && patient.Needs.ElementAtOrDefault(was)?.Id is { } id
            && !(id.StartsWith('n') && int.TryParse(id.AsSpan(1), out _)) ? was : found;
    }

    private static void Name(Entry[] visits, List<Entry> before, string stem, bool isOnce)
    {
        HashSet<string?> used = [.. visits.Select(visit => visit.Id).OfType<string>()];
        foreach (bool isSameDate in before.Count == 0 ? [] : (bool[])[true, false])
        {
            foreach (Entry visit in visits.Where(visit => visit.Id is null))
            {
                visit.Id = before.Find(old => !used.Contains(old.Id)
                    && (isSameDate ? old.Due == visit.Due : isOnce || old.Due.Monday() == visit.Due.Monday()))?.Id;
                used.Add(visit.Id);
            }
        }

        foreach (Entry visit in visits.Where(visit => visit.Id is null))
        {
            for (int number = 1; visit.Id is null || !used.Add(visit.Id); number++)
            {
                visit.Id = isOnce
                    ? string.Create(CultureInfo.InvariantCulture, $"{stem}-once-{number}")
                    : string.Create(CultureInfo.InvariantCulture, $"{stem}-{visit.Due.Monday():yyyyMMdd}-{number}");
            }
        }
    }

    private static string StemOf(string patient, string need) => Convert.ToHexStringLower(
        SHA256.HashData(Encoding.UTF8.GetBytes($"{patient.Length} {patient}{need}")), 0, StemLength / 2);

    private static IEnumerable<Entry> EntriesOf(Plan plan) => plan.Tours
        .SelectMany(tour => tour.Stops,
            (tour, stop) => new Entry(stop.Patient, stop.Need, stop.Due ?? tour.Date ?? default) { Id = stop.Visit })
        .Concat(plan.Missed.Select(one => new Entry(one.Patient, one.Need, one.Date ?? default) { Id = one.Visit }))
        .Concat(plan.Cancelled.Concat(plan.Earlier)
            .Select(one => new Entry(one.Patient, one.Need, one.Date) { Id = one.Visit }));

    private sealed record Entry(string Patient, int Need, DateOnly Due)
    {
        public string? Id { get; set; }
    }
}
