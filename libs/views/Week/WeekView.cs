using Hhc.Maps;
using Hhc.Planning;
using Hhc.Planning.Absences;
using Hhc.Planning.Plans;
using Hhc.Planning.Travel;
using Hhc.Views.Map;
using LinkRules = Hhc.Planning.Validation.LinkRules;

namespace Hhc.Views.Week;

/// <summary>
/// A problem and its plan, joined for showing. Components receive it as a cascading value.
/// A dated plan is one view, with another for each of its <see cref="Weeks"/>; whatever goes by weekday needs those.
/// A live plan can lag behind its district, so stops and tours of people who have left are passed over.
/// </summary>
internal sealed class WeekView
{
    private readonly Dictionary<string, Patient> patients;
    private readonly Dictionary<string, Caseload> caseloads;
    private readonly TravelMap travel;
    private readonly WeekView whole;

    public WeekView(Problem problem, Plan plan)
    {
        Problem = problem = WithDates(DatedProblem.For(problem, plan), plan);
        (Plan, whole) = (plan, this);
        travel = new TravelMap(problem.Travel);
        patients = problem.Patients.ToDictionary(patient => patient.Id);
        ILookup<string, Tour> tours = plan.Tours.ToLookup(tour => tour.Operator);
        Caseloads = [.. problem.Operators.Select((op, index) => new Caseload(
            op,
            index,
            problem.WeeklyCapacity(op),
            [
                .. tours[op.Id].Select(tour => Join(op, tour)).OfType<TourView>()
                    .OrderBy(tour => (tour.Date, tour.Day, tour.Departure)),
            ]))];
        caseloads = Caseloads.ToDictionary(caseload => caseload.Operator.Id);
        Unassigned = [.. plan.Unassigned.Where(left => patients.ContainsKey(left.Patient))];
        Missed =
        [
            .. MissedNeed.In(plan)
                .Where(missed => FindPatient(missed.Patient)?.Needs.ElementAtOrDefault(missed.Need) is not null),
        ];
    }

    private WeekView(WeekView all, Horizon week)
    {
        (whole, travel, patients, Plan) = (all, all.travel, all.patients, all.Plan);
        Problem = all.Problem with { Horizon = week };
        Caseloads = [.. all.Caseloads.Select(caseload => caseload with
        {
            Capacity = Rota.CapacityOf(caseload.Operator),
            Tours = [.. caseload.Tours.Where(tour => tour.Date >= week.First && tour.Date <= week.Last)],
        })];
        caseloads = Caseloads.ToDictionary(caseload => caseload.Operator.Id);
        (Unassigned, Missed, PatientLink) = (all.Unassigned, all.Missed, all.PatientLink);
        SharesStreets = all.SharesStreets;
        OperatorLink = (caseload, _) => $"#{Anchor(caseload)}";
    }

    /// <summary>Its horizon, if it has one, holds the dates that are shown.</summary>
    public Problem Problem { get; }

    public Plan Plan { get; }

    public bool IsDated => Problem.Horizon is not null;

    /// <summary>A view for each week of a dated plan; for any other, this one.</summary>
    public IReadOnlyList<WeekView> Weeks => field ??= Problem.Horizon is not { } horizon || whole != this ? [this] :
    [
        .. horizon.Dates.GroupBy(date => date.Monday())
            .Select(week => new WeekView(this, new Horizon { Starts = week.First(), Ends = week.Last() })),
    ];

    /// <summary>The days that are shown and on which the district works.</summary>
    public IReadOnlyList<PlanDay> Days => field ??= IsDated
        ? Array.FindAll(Rota.Days, day => Problem.Days.Contains(day.Day))
        : [.. Problem.Days.Select(day => new PlanDay(day, null))];

    public Rota Rota => field ??= new Rota(Problem);

    /// <summary>One for each operator, in the problem's order.</summary>
    public IReadOnlyList<Caseload> Caseloads { get; }

    public IReadOnlyList<UnassignedPatient> Unassigned { get; }

    /// <summary>What the patients who are served in part go without.</summary>
    public IReadOnlyList<MissedNeed> Missed { get; }

    public IEnumerable<TourView> Tours => Caseloads.SelectMany(caseload => caseload.Tours);

    /// <summary>All weeks of a plan have the same.</summary>
    public MapLayout Map => field ??= whole == this ? new MapLayout(this, travel) : whole.Map;

    /// <summary>The extract whose streets are drawn; null for none.</summary>
    public StreetMap? Streets { get; init; }

    /// <summary>Whether the page holds the streets once, for all its drawings to refer to.</summary>
    public bool SharesStreets { get; init; }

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
        orderby tour.Date, tour.Day, visit.Start
        select new PlannedVisit(caseload, tour.Day, visit)).ToLookup(planned => planned.Visit.Patient.Id);

    public Patient? FindPatient(string id) => patients.GetValueOrDefault(id);

    public Caseload? FindCaseload(string? id) => id is null ? null : caseloads.GetValueOrDefault(id);

    /// <summary>In the order of time.</summary>
    public IEnumerable<PlannedVisit> VisitsTo(Patient patient) => VisitsByPatient[patient.Id];

    /// <summary>The other carers' parts of a visit for two or more, in the order of their needs.</summary>
    public IEnumerable<PlannedVisit> Companions(Weekday day, Visit visit)
    {
        IReadOnlyList<Need> needs = visit.Patient.Needs;
        return !needs.Any(need => need.With is not null) ? [] : VisitsTo(visit.Patient)
            .Where(other => other.Day == day && other.Visit.Date == visit.Date
                && other.Visit.NeedIndex != visit.NeedIndex
                && LinkRules.Joined(needs, other.Visit.NeedIndex) == LinkRules.Joined(needs, visit.NeedIndex))
            .OrderBy(other => other.Visit.NeedIndex);
    }

    /// <summary>Whether the patient has had others on earlier dates, and never this operator.</summary>
    public bool IsNewFace(string op, Visit visit)
    {
        IEnumerable<PlannedVisit> earlier = whole.VisitsTo(visit.Patient).TakeWhile(one => one.Visit != visit);
        return IsDated && Problem.Policy.ContinuityOf(visit.Patient) != Continuity.None
            && earlier.Any(one => one.Visit.Date < visit.Date) && earlier.All(one => one.Caseload.Operator.Id != op);
    }

    /// <summary>An element's id, which each week of a page has apart.</summary>
    public string Anchor(string name) => whole == this ? name : $"{name}-{Problem.Horizon!.First:O}";

    public string Anchor(Caseload caseload) => Anchor(FormattableString.Invariant($"operator-{caseload.Index}"));

    public string PatientName(string id) => FindPatient(id) is { } patient ? Wording.NameOf(patient) : id;

    public string? OperatorName(string? id) => FindCaseload(id)?.Name ?? id;

    /// <summary>A hand-made plan for weeks that roll on may not say which they were.</summary>
    private static Problem WithDates(Problem problem, Plan plan) => problem.Horizon is not { } horizon ? problem
        : problem with
        {
            Horizon = plan.Horizon ?? horizon.On(
                plan.Now is { } now ? DateOnly.FromDateTime(now)
                : plan.Tours.Min(tour => tour.Date) ?? plan.Missed.Min(visit => visit.Date) ?? default),
        };

    /// <summary>Takes the figures that the tour states, and works out those that a hand-made one leaves out.</summary>
    private TourView? Join(Operator op, Tour tour)
    {
        TravelMap legs = travel.For(op.Mode);
        List<Visit> visits = [];
        List<Location> way = [Problem.BaseOf(op)];
        foreach (Stop stop in tour.Stops)
        {
            if (FindPatient(stop.Patient) is { } patient && patient.Needs.ElementAtOrDefault(stop.Need) is { } need)
            {
                Location here = patient.Location.OwnedBy(patient.Id);
                visits.Add(new Visit(patient, need, stop.Start, Leg(legs, way[^1], here))
                {
                    NeedIndex = stop.Need,
                    Date = tour.Date,
                    Id = stop.Visit,
                    Locked = stop.Locked,
                    Forced = stop.Forced ?? [],
                });
                way.Add(here);
            }
        }

        if (visits.Count == 0)
        {
            return null;
        }

        way.Add(Problem.EndOf(op));
        double wayBack = Leg(legs, way[^2], way[^1]);
        double?[] lengths = [.. way.Zip(way.Skip(1), (from, to) => Kilometres(legs, from, to))];
        double minutes = tour.Travel ?? (visits.Sum(visit => visit.Leg) + wayBack);
        double workload = (tour.ExpectedTravel ?? minutes) + visits.Sum(visit => visit.Need.Minutes);
        return new TourView(tour.Day, visits)
        {
            Date = tour.Date,
            Shift = tour.Shift,
            Kilometres = lengths.Contains(null) ? null : lengths.Sum(),
            Break = (tour.Break, op.Break) is ({ } start, { } rest) ? new Window(start, start + rest.Minutes) : null,
            Waiting = tour.Waiting ?? Waits.Stated(tour).Waiting ?? 0,
            Overtime = Math.Max(0, workload - (Rota.ShiftOf(op, tour.Shift)?.Capacity ?? op.Capacity)),
            Travel = minutes,
            ExpectedTravel = tour.ExpectedTravel ?? minutes,
            Departure = tour.Departure ?? (visits[0].Start - visits[0].Leg),
            Return = tour.Return ?? (visits[^1].End + wayBack),
        };
    }

    private static double? Kilometres(TravelMap travel, Location from, Location to) =>
        travel.Find(from) is { } a && travel.Find(to) is { } b ? travel.Kilometres(a, b) : null;

    private static double Leg(TravelMap travel, Location from, Location to) =>
        travel.Find(from) is { } a && travel.Find(to) is { } b && travel.Minutes(a, b) is < double.MaxValue and var leg
            ? leg
            : 0;
}
