using Hhc.Planning;
using Hhc.Planning.Absences;
using Hhc.Planning.Plans;
using Hhc.Planning.Travel;
using Hhc.Views.Map;
using LinkRules = Hhc.Planning.Validation.LinkRules;

namespace Hhc.Views.Week;

/// <summary>
/// A problem and its plan, joined for showing. Components receive it as a cascading value.
/// A live plan can lag behind its district, so stops and tours of people who have left are passed over.
/// </summary>
internal sealed class WeekView
{
    private readonly Dictionary<string, Patient> patients;
    private readonly Dictionary<string, Caseload> caseloads;
    private readonly TravelMap travel;

    public WeekView(Problem problem, Plan plan)
    {
        Problem = problem = DatedProblem.For(problem, plan);
        Plan = plan;
        travel = new TravelMap(problem.Travel);
        patients = problem.Patients.ToDictionary(patient => patient.Id);
        ILookup<string, Tour> tours = plan.Tours.ToLookup(tour => tour.Operator);
        Caseloads = [.. problem.Operators.Select((op, index) => new Caseload(
            op,
            index,
            problem.WeeklyCapacity(op),
            [.. tours[op.Id].OrderBy(tour => tour.Day).Select(tour => Join(op, tour)).OfType<TourView>()]))];
        caseloads = Caseloads.ToDictionary(caseload => caseload.Operator.Id);
        Unassigned = [.. plan.Unassigned.Where(left => patients.ContainsKey(left.Patient))];
        Missed =
        [
            .. MissedNeed.In(plan)
                .Where(missed => FindPatient(missed.Patient)?.Needs.ElementAtOrDefault(missed.Need) is not null),
        ];
    }

    public Problem Problem { get; }

    public Plan Plan { get; }

    /// <summary>One for each operator, in the problem's order.</summary>
    public IReadOnlyList<Caseload> Caseloads { get; }

    public IReadOnlyList<UnassignedPatient> Unassigned { get; }

    /// <summary>What the patients who are served in part go without.</summary>
    public IReadOnlyList<MissedNeed> Missed { get; }

    public IEnumerable<TourView> Tours => Caseloads.SelectMany(caseload => caseload.Tours);

    public MapLayout Map => field ??= new MapLayout(this, travel);

    /// <summary>The address of a patient's page, by id; null where there are no such pages.</summary>
    public Func<string, string>? PatientLink { get; init; }

    /// <summary>The address of an operator's week, or of one day of it.</summary>
    public Func<Caseload, Weekday?, string> OperatorLink { get; init; } =
        (caseload, _) => FormattableString.Invariant($"#operator-{caseload.Index}");

    private WaitingTimes Waits => field ??= new WaitingTimes(Problem, null);

    private ILookup<string, PlannedVisit> VisitsByPatient => field ??= (
        from caseload in Caseloads
        from tour in caseload.Tours
        from visit in tour.Visits
        orderby tour.Day, visit.Start
        select new PlannedVisit(caseload, tour.Day, visit)).ToLookup(planned => planned.Visit.Patient.Id);

    public Patient? FindPatient(string id) => patients.GetValueOrDefault(id);

    public Caseload? FindCaseload(string? id) => id is null ? null : caseloads.GetValueOrDefault(id);

    /// <summary>In the order of the week.</summary>
    public IEnumerable<PlannedVisit> VisitsTo(Patient patient) => VisitsByPatient[patient.Id];

    /// <summary>The other carers' parts of a visit for two or more, in the order of their needs.</summary>
    public IEnumerable<PlannedVisit> Companions(Weekday day, Visit visit)
    {
        IReadOnlyList<Need> needs = visit.Patient.Needs;
        return !needs.Any(need => need.With is not null) ? [] : VisitsTo(visit.Patient)
            .Where(other => other.Day == day && other.Visit.NeedIndex != visit.NeedIndex
                && LinkRules.Joined(needs, other.Visit.NeedIndex) == LinkRules.Joined(needs, visit.NeedIndex))
            .OrderBy(other => other.Visit.NeedIndex);
    }

    public string PatientName(string id) => FindPatient(id) is { } patient ? Wording.NameOf(patient) : id;

    public string? OperatorName(string? id) => FindCaseload(id)?.Name ?? id;

    /// <summary>Takes the figures that the tour states, and works out those that a hand-made one leaves out.</summary>
    private TourView? Join(Operator op, Tour tour)
    {
        List<Visit> visits = [];
        Location home = Problem.BaseOf(op);
        Location last = home;
        foreach (Stop stop in tour.Stops)
        {
            if (FindPatient(stop.Patient) is { } patient && patient.Needs.ElementAtOrDefault(stop.Need) is { } need)
            {
                Location here = patient.Location.OwnedBy(patient.Id);
                visits.Add(new Visit(patient, need, stop.Start, Leg(last, here)) { NeedIndex = stop.Need });
                last = here;
            }
        }

        if (visits.Count == 0)
        {
            return null;
        }

        double wayBack = Leg(last, home);
        double minutes = tour.Travel ?? (visits.Sum(visit => visit.Leg) + wayBack);
        double workload = (tour.ExpectedTravel ?? minutes) + visits.Sum(visit => visit.Need.Minutes);
        return new TourView(tour.Day, visits)
        {
            Break = (tour.Break, op.Break) is ({ } start, { } rest) ? new Window(start, start + rest.Minutes) : null,
            Waiting = tour.Waiting ?? Waits.Stated(tour).Waiting ?? 0,
            Overtime = Math.Max(0, workload - op.Capacity),
            Travel = minutes,
            ExpectedTravel = tour.ExpectedTravel ?? minutes,
            Departure = tour.Departure ?? (visits[0].Start - visits[0].Leg),
            Return = tour.Return ?? (visits[^1].End + wayBack),
        };
    }

    private double Leg(Location from, Location to) =>
        travel.Find(from) is { } a && travel.Find(to) is { } b && travel.Minutes(a, b) is < double.MaxValue and var leg
            ? leg
            : 0;
}
