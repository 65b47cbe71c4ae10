using Hhc.Planning.Travel;

namespace Hhc.Planning.Absences;

/// <summary>The visits of a date and the operators' duties, from the standing week and what has been told.</summary>
internal sealed class Agenda
{
    private readonly OrderedDictionary<(string Patient, int Need), DueVisit> visits = [];
    private readonly Dictionary<string, Patient> patients;
    private readonly Dictionary<string, Duty> duties;
    private readonly ILookup<string?, string> acquainted;

    public Agenda(Problem problem, Plan standing, CoverOptions options)
    {
        (Dated, Map, Now) = (new DatedProblem(problem, options.Date), new TravelMap(problem.Travel), options.Now);
        patients = problem.Patients.ToDictionary(patient => patient.Id);
        ILookup<string, Tour> weeks = standing.Tours.ToLookup(tour => tour.Operator);
        Duties = [.. problem.Operators.Select(op => new Duty(Dated, op, Map.SiteOf(problem.BaseOf(op)), weeks[op.Id]))];
        duties = Duties.ToDictionary(duty => duty.Id);
        acquainted = Acquaintances(standing, options);

        Tour[] usual = [.. standing.Tours.Where(tour => tour.Day == Dated.Day)];
        foreach ((DueVisit visit, Booking booking) in Bookings(usual))
        {
            visit.Usual = visit.Expected = booking;
        }

        Plan? told = options.Keep.LastOrDefault(plan => plan.Cover?.Date == options.Date);
        Dictionary<DueVisit, Booking> before = Bookings(told?.Tours ?? usual);
        foreach (DueVisit visit in visits.Values)
        {
            visit.Others = [.. Enumerable.Range(0, visit.Patient.Needs.Count).Where(need => need != visit.Index)
                .Select(need => visits.GetValueOrDefault((visit.Patient.Id, need))).OfType<DueVisit>()];
        }

        Progress.Mark(this, before, options.History.Where(tour => tour.Date == options.Date));
        DueVisit[] due = [.. visits.Values.Where(visit => visit.IsFinished || visit.Usual is not null)];
        Promises.Keep(this, due, before, usual, told);
        HashSet<DueVisit> missed = [.. due.Where(visit => !visit.IsFinished && IsMissedByPatient(visit))];
        Cancelled = [.. due.Where(visit => !visit.IsFinished && (missed.Contains(visit)
            || visit.Others.Any(other => missed.Contains(other) && visit.DependsOn(other))))];
        Visits = [.. due.Except(Cancelled)];
    }

    public DatedProblem Dated { get; }

    public TravelMap Map { get; }

    public double? Now { get; }

    public IReadOnlyList<Duty> Duties { get; }

    /// <summary>Those that are finished, or still to be made.</summary>
    public IReadOnlyList<DueVisit> Visits { get; }

    public IReadOnlyList<DueVisit> Cancelled { get; }

    /// <summary>Null for someone who has left.</summary>
    public Duty? DutyOf(string? op) => op is null ? null : duties.GetValueOrDefault(op);

    /// <summary>Whether the usual operator cannot come at the usual time.</summary>
    public bool LacksOperator(DueVisit visit) =>
        visit.Usual is { } usual && DutyOf(usual.Operator)?.IsAwayFor(visit, usual.Start) != false;

    private static bool IsMissedByPatient(DueVisit visit) => new[] { visit.Usual!.Start, visit.Expected.Start }.All(
        start => visit.PatientAway.Any(away => DatedProblem.Clashes(away, start, visit.Need.Minutes)));

    private static ILookup<string?, string> Acquaintances(Plan standing, CoverOptions options) => options.Keep
        .Where(plan => plan.Cover?.Date != options.Date).Prepend(standing).SelectMany(plan => plan.Tours)
        .SelectMany(tour => tour.Stops, (tour, stop) => (Patient: (string?)stop.Patient, tour.Operator))
        .Concat(options.History.SelectMany(tour => tour.Stops, (tour, stop) => (stop.Patient, tour.Operator)))
        .ToLookup(met => met.Patient, met => met.Operator);

    /// <summary>A plan may lag behind its problem, so stops that the problem no longer has are passed over.</summary>
    private Dictionary<DueVisit, Booking> Bookings(IEnumerable<Tour> tours)
    {
        Dictionary<DueVisit, Booking> bookings = [];
        foreach ((Tour tour, Stop stop) in tours.SelectMany(tour => tour.Stops, (tour, stop) => (tour, stop)))
        {
            if (patients.TryGetValue(stop.Patient, out Patient? patient)
                && patient.Needs.ElementAtOrDefault(stop.Need) is { } need)
            {
                visits.TryAdd((patient.Id, stop.Need), new DueVisit(patient, stop.Need, Map.SiteOf(patient))
                {
                    Pin = Dated.PinOf(patient, need),
                    PatientAway = Dated.PatientAway(patient.Id),
                    Known = acquainted[patient.Id].Concat(patient.Prefers ?? []).ToHashSet(),
                });
                bookings.TryAdd(visits[(patient.Id, stop.Need)], new Booking(tour.Operator, stop.Start));
            }
        }

        return bookings;
    }
}
