namespace Hhc.Planning.Travel;

/// <summary>
/// One planned tour, driven in its order on the minutes that history expects. Stops that the problem no longer has
/// are passed over.
/// </summary>
internal sealed class ExpectedTour
{
    /// <summary>Added to each expected leg, so that what fits here also fits a search that rounds legs up.</summary>
    private const double Rounding = 0.003;

    /// <summary>A plan's start times are rounded.</summary>
    private const double StartSlack = 0.05;
    private const double Slack = 1e-6;
    private const int NoBreak = -1;

    private readonly Policy policy;
    private readonly Operator op;
    private readonly Window hours;
    private readonly OperatorCorrection habits;
    private readonly Leg[] legs;

    private ExpectedTour(Tour tour, Policy policy, Operator op, OperatorCorrection habits, Leg[] legs)
    {
        (Tour, this.policy, this.op, this.habits, this.legs) = (tour, policy, op, habits, legs);
        Pace = habits.PaceByDay[(int)tour.Day];
        MapPace = Math.Min(Pace, 1 / legs.Max(leg => leg.Slowdown));
        Travel = legs.Sum(leg => leg.Expected(Pace, 1));

        // A past tour may be of a shift that the problem no longer has.
        WorkedShift? shift = Rota.ShiftOf(op, tour.Shift);
        hours = shift?.Hours ?? new Window(0, double.PositiveInfinity);
        Room = policy.Capacity == CapacityPolicy.Hard && shift is { Capacity: var capacity }
            ? capacity + op.Overtime - Service
            : double.PositiveInfinity;
    }

    public Tour Tour { get; }

    public double Pace { get; }

    /// <summary>The pace at which no leg's driving takes longer than on the map.</summary>
    public double MapPace { get; }

    public double Travel { get; }

    /// <summary>Minutes beyond the capacity and the overtime allowed; negative where there is room.</summary>
    public double Excess => Travel - Room;

    /// <summary>The minutes that ought to be kept free under capacity.</summary>
    public double Margin => (habits.MarginShare * Travel) + legs.Sum(leg => leg.Margin);

    /// <summary>The share of <see cref="Margin"/> that the day has room for, from 0 to 1.</summary>
    public double MarginKept =>
        Margin > 0 ? Math.Clamp((-Excess - (2 * Rounding * legs.Length)) / Margin, 0, 1) : 1;

    public IEnumerable<Stop> Stops => legs.Select(leg => leg.Stop).OfType<Stop>();

    /// <summary>The most minutes by which a visit starts after its planned time, or the shift is overrun.</summary>
    public double Delay
    {
        get
        {
            (double now, double worst) = (hours.From, 0);
            double? rest = op.Break is null ? null : Tour.Break;
            foreach (Leg leg in legs)
            {
                double due = leg.Stop?.Start ?? hours.To;
                now += leg.Expected(Pace, 1) + (rest < due ? op.Break!.Minutes : 0);
                rest = rest < due ? null : rest;
                worst = Math.Max(worst, now - due);
                now = Math.Max(now, due) + (leg.Need?.Minutes ?? 0);
            }

            return worst;
        }
    }

    /// <summary>The minutes that the capacities of the shift and of the week leave for travel.</summary>
    private double Room { get; set; }

    private double Service => legs.Sum(leg => leg.Need?.Minutes ?? 0);

    private double MapTravel => legs.Sum(leg => leg.Map);

    /// <summary>What it would take of the week's capacity beyond the map's minutes.</summary>
    private double Extra => Math.Max(0, Travel + Margin - MapTravel) + (2 * Rounding * legs.Length);

    /// <summary>One for each tour that has an operator of the problem and the correction, and a visit.</summary>
    public static List<ExpectedTour> Of(Problem problem, TravelCorrection correction, IReadOnlyList<Tour> tours)
    {
        var map = new TravelMap(problem.Travel);
        Dictionary<string, Operator> operators = problem.Operators.ToDictionary(op => op.Id);
        Dictionary<string, Patient> patients = problem.Patients.ToDictionary(patient => patient.Id);
        Dictionary<(string, Weekday, DateOnly?), int> visits =
            tours.SelectMany(tour => tour.Stops, (tour, stop) => (stop.Patient, tour.Day, tour.Date))
                .CountBy(visit => visit).ToDictionary();
        List<ExpectedTour> days = [];
        foreach (Tour tour in tours)
        {
            if (!operators.TryGetValue(tour.Operator, out Operator? op)
                || !correction.Operators.TryGetValue(op.Id, out OperatorCorrection? habits))
            {
                continue;
            }

            TravelMap own = map.For(op.Mode);
            Site here = map.SiteOf(problem.BaseOf(op));
            List<Leg> legs = [];
            foreach (Stop stop in tour.Stops)
            {
                if (patients.GetValueOrDefault(stop.Patient) is { } patient
                    && patient.Needs.ElementAtOrDefault(stop.Need) is { } need)
                {
                    Site there = map.SiteOf(patient);
                    PatientCorrection? door = correction.Patients.GetValueOrDefault(patient.Id);
                    legs.Add(new Leg(own.Minutes(here, there), door?.Slowdown ?? 1, stop, need)
                    {
                        AtDoor = door?.MinutesByNeed.ElementAtOrDefault(stop.Need) ?? 0,
                        Margin = door?.MarginMinutes ?? 0,
                        IsTied = visits[(stop.Patient, tour.Day, tour.Date)] > 1 || stop.Locked
                            || double.IsFinite(problem.Policy.SteadyOf(need)),
                    });
                    here = there;
                }
            }

            if (legs.Count > 0)
            {
                legs.Add(new Leg(own.Minutes(here, map.SiteOf(problem.EndOf(op))), habits.ReturnSlowdown, null, null));
                days.Add(new ExpectedTour(tour, problem.Policy, op, habits, [.. legs]));
            }
        }

        foreach (IEnumerable<ExpectedTour> week in days.Where(day => day.op.WeeklyCapacity is not null)
            .GroupBy(day => (day.op.Id, day.Tour.Date?.Monday())))
        {
            ShareWeek([.. week]);
        }

        return days;
    }

    /// <summary>
    /// Whether the visits can be timed within every limit, margins apart, at this pace and with this share of the
    /// minutes at doors. A visit that may be tied to another on that day has to keep its time.
    /// </summary>
    public bool Fits(double pace, double doors)
    {
        double travel = legs.Sum(leg => leg.Expected(pace, doors) + Rounding);
        if (!(travel <= Room) || !(Return(pace, doors, NoBreak) is var back && back <= hours.To + Slack))
        {
            return false;
        }

        return op.Break is not { } rest || back <= rest.Window.To || hours.From >= rest.Window.From + rest.Minutes
            || legs.Sum(leg => leg.OnClock(pace, doors) + (leg.Need?.Minutes ?? 0)) <= rest.After
            || Enumerable.Range(0, legs.Length).Any(pause => Return(pace, doors, pause) <= hours.To + Slack);
    }

    /// <summary>What the map leaves of a weekly capacity goes to the tours, by what each would take.</summary>
    private static void ShareWeek(ExpectedTour[] week)
    {
        double left = Math.Max(0, week[0].op.WeeklyCapacity!.Value - week.Sum(day => day.MapTravel + day.Service));
        double share = left / week.Sum(day => day.Extra);
        foreach (ExpectedTour day in week)
        {
            day.Room = Math.Min(day.Room, day.MapTravel + (share * day.Extra));
        }
    }

    /// <summary>The earliest return with the break on that leg; not a number where a window is missed.</summary>
    private double Return(double pace, double doors, int pause)
    {
        double now = hours.From;
        foreach ((int at, Leg leg) in legs.Index())
        {
            double arrival = now + leg.OnClock(pace, doors);
            if (at == pause && op.Break is { } rest)
            {
                arrival = now <= rest.Window.To ? Math.Max(arrival, rest.Window.From) + rest.Minutes : double.NaN;
            }

            if (leg is not { Stop: { } stop, Need: { } need })
            {
                return arrival;
            }

            double start = Math.Max(arrival, leg.IsTied ? stop.Start : Opens(need, arrival));
            bool isInTime = start <= (leg.IsTied ? stop.Start + StartSlack : policy.LatestStart(need) + Slack);
            now = isInTime ? start + need.Minutes : double.NaN;
        }

        return now;
    }

    /// <summary>The opening of the first window that an arrival is not too late for.</summary>
    private double Opens(Need need, double arrival) =>
        need.AllWindows.FirstOrDefault(window => arrival <= window.To + policy.LatenessAllowed(need) + Slack).From;

    /// <summary>The way to a visit; with no stop, the way back.</summary>
    private sealed record Leg(double Map, double Slowdown, Stop? Stop, Need? Need)
    {
        public double AtDoor { get; init; }

        public double Margin { get; init; }

        public bool IsTied { get; init; }

        public double Expected(double pace, double doors) => (Map * pace * Slowdown) + (AtDoor * doors);

        public double OnClock(double pace, double doors) => Math.Max(Map, Expected(pace, doors) + Rounding);
    }
}
