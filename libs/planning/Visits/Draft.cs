namespace Hhc.Planning.Visits;

/// <summary>A visit of a dated plan: made in a tour, missed, or cancelled.</summary>
/// <param name="Id">Its id.</param>
/// <param name="Patient">The patient's id.</param>
/// <param name="Need">An index into the patient's needs.</param>
/// <param name="Due">The date on which it is due.</param>
/// <param name="Tour">Null for one that is not made.</param>
/// <param name="Stop">The same.</param>
/// <param name="IsCancelled">Whether a person has cancelled it.</param>
internal sealed record Booked(
    string Id, string Patient, int Need, DateOnly Due, Tour? Tour = null, Stop? Stop = null, bool IsCancelled = false)
{
    public DateOnly Date => Tour?.Date ?? Due;
}

/// <summary>
/// A dated plan that is being edited by hand. Each edit gives a new one, whose summary is out of date.
/// </summary>
internal sealed class Draft(Roads roads, Plan plan)
{
    private readonly Lazy<ILookup<(string, DateOnly?), Tour>> tours =
        new(() => plan.Tours.ToLookup(tour => (tour.Operator, tour.Date)));
    private readonly Dictionary<string, Booked[]> byPatient = [];

    public Roads Roads => roads;

    public Plan Plan => plan;

    /// <summary>Now in minutes by the clock of a date.</summary>
    public double ClockOf(DateOnly date) =>
        (plan.Now - date.ToDateTime(TimeOnly.MinValue))?.TotalMinutes ?? double.NegativeInfinity;

    public bool HasBegun(Booked visit) => visit.Stop?.Start < ClockOf(visit.Date);

    public Booked Find(string id) => Where((_, visit) => visit == id).FirstOrDefault()
        ?? throw new KeyNotFoundException("The plan has no visit with that id.");

    public Booked[] VisitsOf(string patient) =>
        byPatient.TryGetValue(patient, out Booked[]? known) ? known : byPatient[patient] =
            [.. Where((who, _) => who == patient)];

    /// <summary>A visit and those that are linked to it, the first need first.</summary>
    public Booked[] GroupOf(Booked visit) =>
    [
        .. VisitsOf(visit.Patient).Where(other => other.Id == visit.Id
            || (other.Need != visit.Need && other.Due == visit.Due
                && Root(other, need => need.Link) == Root(visit, need => need.Link)))
            .OrderBy(other => other.Need),
    ];

    /// <summary>Whether a visit of a group cannot be made without another, or is that other.</summary>
    public bool Needs(Booked visit, Booked other)
    {
        int team = Root(other, need => need.With);
        for (Booked? at = visit; at is not null; at = NeedOf(at).Link is { } link ? at with { Need = link } : null)
        {
            if (Root(at, need => need.With) == team)
            {
                return !visit.IsCancelled && !HasBegun(visit);
            }
        }

        return false;
    }

    public bool HasOther(Booked visit, DateOnly date) => Array.Exists(
        VisitsOf(visit.Patient), other => other.Id != visit.Id && other.Need == visit.Need && other.Tour?.Date == date);

    /// <summary>Every place for a visit with an operator on a date, the likeliest first.</summary>
    public IEnumerable<Splice> Splices(Booked visit, DateOnly date, string op, double? start)
    {
        // Where no shift is worked, the checker is left to say so.
        int[] worked = [.. roads.Rota.ShiftsOf(roads.Operators[op], PlanDay.Of(date)).Select(shift => shift.Index)];
        return worked.DefaultIfEmpty()
            .Select(shift => tours.Value[(op, date)].FirstOrDefault(tour => tour.Shift == shift)
                ?? new Tour { Operator = op, Day = date.Weekday(), Date = date, Shift = shift, Stops = [] })
            .SelectMany(tour => Splice.All(this, visit, tour, start)).OrderBy(splice => splice.Rank);
    }

    public Draft Without(Booked visit) => new Draft(roads, plan with
    {
        Missed = [.. plan.Missed.Where(other => other.Visit != visit.Id)],
        Cancelled = [.. plan.Cancelled.Where(other => other.Visit != visit.Id)],
    }).With(visit, null);

    /// <summary>With a visit listed as missed on its due date, so that a replan gives it its id again.</summary>
    public Draft Missing(Booked visit) => new(roads, plan with
    {
        Missed =
        [
            .. plan.Missed,
            new MissedVisit(
                visit.Patient, visit.Need, UnassignedReasons.Passed, "It was released after its time had passed.")
            {
                Date = visit.Due,
                Day = visit.Due.Weekday(),
                Visit = visit.Id,
            },
        ],
    });

    /// <summary>With another stop in the place of a visit's, or with none.</summary>
    public Draft With(Booked visit, Stop? stop) =>
        plan.Tours.FirstOrDefault(tour => tour.Key == visit.Tour?.Key) is { } tour
            ? With(tour, [.. tour.Stops.Select(own => own.Visit == visit.Id ? stop : own).OfType<Stop>()])
            : this;

    public Draft With(Tour tour, IReadOnlyList<Stop> stops) => new(roads, plan with
    {
        Tours = [.. plan.Tours.Where(other => other.Key != tour.Key),
            .. roads.Restated(tour, stops) is { } stated ? [stated] : Array.Empty<Tour>()],
    });

    private Need NeedOf(Booked visit) => roads.Patients[visit.Patient].Needs[visit.Need];

    private int Root(Booked visit, Func<Need, int?> link) =>
        link(NeedOf(visit)) is { } earlier ? Root(visit with { Need = earlier }, link) : visit.Need;

    private IEnumerable<Booked> Where(Func<string, string?, bool> isWanted) =>
    [
        .. from tour in plan.Tours
           from stop in tour.Stops
           where isWanted(stop.Patient, stop.Visit)
           select new Booked(stop.Visit!, stop.Patient, stop.Need, stop.Due ?? tour.Date!.Value, tour, stop),
        .. plan.Missed.Where(one => isWanted(one.Patient, one.Visit))
            .Select(one => new Booked(one.Visit!, one.Patient, one.Need, one.Date!.Value)),
        .. plan.Cancelled.Where(one => isWanted(one.Patient, one.Visit))
            .Select(one => new Booked(one.Visit!, one.Patient, one.Need, one.Date, IsCancelled: true)),
    ];
}
