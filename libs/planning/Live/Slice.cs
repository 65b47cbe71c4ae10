namespace Hhc.Planning.Live;

/// <summary>
/// The part of a district that a change can touch: some operators with all their tours, every patient of theirs, and
/// as a fringe whoever else comes to those patients. Of the fringe's tours it holds only those patients' visits.
/// </summary>
internal sealed class Slice
{
    private readonly HashSet<string> core;
    private readonly HashSet<string> patients;

    /// <param name="whole">The district.</param>
    /// <param name="plan">Says who comes to whom.</param>
    /// <param name="operators">Those whose tours may change.</param>
    /// <param name="others">Patients to take in beside theirs.</param>
    public Slice(Problem whole, Plan plan, IEnumerable<string> operators, IEnumerable<string> others)
    {
        core = [.. operators];
        patients =
        [
            .. others,
            .. plan.Tours.Where(tour => core.Contains(tour.Operator)).SelectMany(tour => tour.Stops)
                .Select(stop => stop.Patient),
        ];
        Patient[] theirs = [.. whole.Patients.Where(patient => patients.Contains(patient.Id))];
        Fringe =
        [
            .. OperatorsOf(plan, patients),
            .. theirs.SelectMany(one => one.Needs.Select(need => need.Operator).Append(one.Operator)).OfType<string>(),
        ];
        Fringe.ExceptWith(core);

        Operator[] staff = [.. whole.Operators.Where(op => Has(op.Id))];
        Problem = whole with
        {
            Operators = staff,
            Patients =
                [.. theirs.Select(one => one with { Prefers = Known(one.Prefers), Refuses = Known(one.Refuses) })],
            Absences = whole.Absences?.Where(one => one.Operator is { } op ? Has(op) : patients.Contains(one.Patient!))
                .ToList() is [_, ..] away ? away : null,
        };

        // Gamma weighs travel against one operator's share of the work, which is that much larger here.
        if (whole.Policy.Gamma is { } gamma && staff.Length > 0)
        {
            Problem = Problem with
            {
                Policy = whole.StatedPolicy with { Gamma = gamma * whole.Operators.Count / staff.Length },
            };
        }
    }

    public Problem Problem { get; }

    public HashSet<string> Fringe { get; }

    /// <summary>Whoever comes to any of some patients.</summary>
    public static HashSet<string> OperatorsOf(Plan plan, HashSet<string> patients)
    {
        HashSet<string> found = [];
        foreach (Tour tour in patients.Count == 0 ? [] : plan.Tours)
        {
            for (int at = 0; at < tour.Stops.Count; at++)
            {
                if (patients.Contains(tour.Stops[at].Patient))
                {
                    found.Add(tour.Operator);
                    break;
                }
            }
        }

        return found;
    }

    public bool Holds(string patient) => patients.Contains(patient);

    /// <summary>What a plan of the whole district has in the slice.</summary>
    public Plan Cut(Plan plan) =>
        (plan with { Tours = [.. plan.Tours.Where(tour => Has(tour.Operator))] }).Only(patients.Contains);

    /// <summary>
    /// Whether a plan of the whole district is lawful in the slice. The fringe's tours are not judged, but their
    /// visits count for the patients.
    /// </summary>
    public bool IsLawful(Plan plan)
    {
        Plan cut = Cut(plan);
        IEnumerable<Tour> tours = cut.Tours.Select(tour => core.Contains(tour.Operator) ? tour : tour.Unstated());
        return PlanChecker.Check(Problem, cut with { Tours = [.. tours] }, null).BrokenRules.All(broken =>
            broken.Rule is Rules.Arrival or Rules.NoWay or Rules.Shift or Rules.Break or Rules.Rest
                or Rules.Capacity or Rules.WeeklyCapacity
            && Fringe.Contains(broken.Operator ?? ""));
    }

    /// <summary>
    /// The whole plan with a new plan of the slice in it. Null where that gives the fringe other visits, misses a
    /// visit that was not missed, or does not fit the rest.
    /// </summary>
    public Plan? Merge(Plan whole, Plan part)
    {
        static (string, int, DateOnly?, Weekday?) Key(MissedVisit one) => (one.Patient, one.Need, one.Date, one.Day);
        bool IsOutside(string patient) => !patients.Contains(patient);

        Plan before = Cut(whole);
        if (!FringeVisits(before).SetEquals(FringeVisits(part))
            || part.Missed.ExceptBy(before.Missed.Select(Key), Key).Any()
            || part.Unassigned.ExceptBy(before.Unassigned.Select(one => one.Patient), one => one.Patient).Any())
        {
            return null;
        }

        // The reasons that were given for the whole district are the true ones.
        var missed = part.Missed.ToLookup(Key);
        HashSet<string> unassigned = [.. part.Unassigned.Select(one => one.Patient)];
        Plan merged = part with
        {
            Summary = null,
            Changes = null,
            Tours =
            [
                .. whole.Tours.Where(tour => !core.Contains(tour.Operator)),
                .. part.Tours.Where(tour => core.Contains(tour.Operator)),
            ],
            Unassigned = [.. whole.Unassigned.Where(one => IsOutside(one.Patient) || unassigned.Contains(one.Patient))],
            Missed = [.. whole.Missed.Where(one => IsOutside(one.Patient) || missed.Contains(Key(one)))],
            Cancelled = [.. whole.Cancelled.Where(one => IsOutside(one.Patient)), .. part.Cancelled],
            Earlier = [.. whole.Earlier.Where(one => IsOutside(one.Patient)), .. part.Earlier],
        };
        return IsLawful(merged) ? merged : null;
    }

    private bool Has(string op) => core.Contains(op) || Fringe.Contains(op);

    private List<string>? Known(IReadOnlyList<string>? operators) =>
        operators?.Where(Has).ToList() is [_, ..] known ? known : null;

    private HashSet<(string, Weekday, DateOnly?, string, int)> FringeVisits(Plan plan) =>
    [
        .. plan.Tours.Where(tour => Fringe.Contains(tour.Operator))
            .SelectMany(
                tour => tour.Stops, (tour, stop) => (tour.Operator, tour.Day, tour.Date, stop.Patient, stop.Need)),
    ];
}
