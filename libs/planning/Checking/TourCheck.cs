using Hhc.Planning.Travel;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>
/// The rules of one shift: it follows each tour with a clock, and notes its visits and minutes.
/// </summary>
internal sealed class TourCheck(Audit audit, Plan plan, TravelCorrection? correction)
{
    private readonly LegTimes legs = new(audit.Problem.Travel);

    private readonly bool madeWithHistory =
        plan.Tours.Any(tour => Math.Abs((tour.ExpectedTravel - tour.Travel) ?? 0) > 1e-6);

    /// <summary>The window that a start belongs to: the last that has opened, or else the first.</summary>
    public static Window? WindowOf(Need need, double start) => need.AllWindows is [var first, ..] windows
        ? windows.LastOrDefault(window => window.From <= start + Audit.Slack, first)
        : null;

    public void Walk(Tour tour)
    {
        if (tour.Stops.Count == 0)
        {
            return;
        }

        PlanDay day = audit.DayOf(tour);
        double now = audit.NowOn(day);
        bool isOver = tour.Stops.All(stop => stop.Start < now);
        if (!audit.Operators.TryGetValue(tour.Operator, out OperatorRecord? record))
        {
            Report(!isOver, tour, Rules.Unknown, "the problem has no such operator.");
            return;
        }

        Operator op = record.Operator;
        bool isFirst = isOver || CheckShift(tour, day, record);
        var trip = new Trip(tour, op, correction?.Operators.GetValueOrDefault(op.Id), Rota.ShiftOf(op, tour.Shift))
        {
            Here = audit.Problem.BaseOf(op),
        };
        trip.Now = trip.Hours.From;
        foreach (Stop stop in tour.Stops)
        {
            if (Find(tour, stop, stop.Start < now) is { } patient)
            {
                Visit visit = audit.VisitOf(op, day, stop);
                patient.Visits.Add(visit);
                CallOn(trip, patient.Patient, visit);
            }
        }

        Drive(trip, audit.Problem.EndOf(op), null, trip.Habits?.ReturnSlowdown ?? 1, 0,
            trip.Hours.To + op.LateReturn, isOver);
        if (!isOver)
        {
            CheckEnd(trip, now);
        }

        audit.Waiting += WaitingOf(trip);
        audit.Shifts.Add(op, day, tour, trip.Travel + trip.Service, trip.Now);
        if (trip.Departure is { } departure && isFirst)
        {
            var hours = new Window(departure, trip.Now);
            bool hasBegun = tour.Stops[0].Start < now;
            record.Outings.Add(new Outing(tour, day, hours, trip.Workload, trip.PastWorkload, hasBegun));
        }

        record.OnMap.AddTour(trip.Travel, trip.Service, trip.Shift?.Capacity);
        record.Expected.AddTour(trip.ExpectedTravel, trip.Service, trip.Shift?.Capacity);
    }

    private void Report(bool isBroken, Tour tour, string rule, string what, string? patient = null)
    {
        if (isBroken)
        {
            audit.Report(tour, rule, what, patient);
        }
    }

    /// <summary>Returns whether it is the first tour of its shift.</summary>
    private bool CheckShift(Tour tour, PlanDay day, OperatorRecord record)
    {
        (Problem problem, Operator op) = (audit.Problem, record.Operator);
        WorkedShift[] worked = audit.Rota.ShiftsOf(op, day);
        string? why = day.Date < problem.Horizon?.First || day.Date > problem.Horizon?.Last ? "outside the horizon."
            : Array.Exists(worked, shift => shift.Index == tour.Shift) ? null
            : !problem.Days.Contains(day.Day) ? "the problem does not plan this day."
            : Rota.ShiftOf(op, tour.Shift) is null ? $"has no shift {tour.Shift}; shifts are counted from 0."
            : audit.Rota.AwayOn(op, day) is not [] ? "is away."
            : worked.Length == 0 ? "not a working day."
            : $"does not work shift {tour.Shift} then, but shift {worked[0].Index}.";
        Report(why is not null, tour, Rules.WorkingDay, why!);
        bool isFirst = record.Taken.Add((day, tour.Shift));
        Report(!isFirst, tour, Rules.WorkingDay, op.Shifts is null
            ? "has two tours; an operator has one a day."
            : "has two tours in one shift.");
        return isFirst;
    }

    /// <summary>A fact may be of a patient or a need that has since gone.</summary>
    private PatientRecord? Find(Tour tour, Stop stop, bool isFact)
    {
        if (!audit.Patients.TryGetValue(stop.Patient, out PatientRecord? record))
        {
            Report(!isFact, tour, Rules.Unknown, $"the problem has no patient {Quote(stop.Patient)}.", stop.Patient);
            return null;
        }

        int needs = record.Patient.Needs.Count;
        if (stop.Need < 0 || stop.Need >= needs)
        {
            Report(!isFact, tour, Rules.Unknown, $"patient {Quote(stop.Patient)} has no need {stop.Need}, only "
                + $"{Count(needs, "need")} counted from 0.", stop.Patient);
            return null;
        }

        return record;
    }

    private void CallOn(Trip trip, Patient patient, Visit visit)
    {
        Need need = patient.Needs[visit.Need];
        PatientCorrection? door = correction?.Patients.GetValueOrDefault(patient.Id);
        double extra = door?.MinutesByNeed.ElementAtOrDefault(visit.Need) ?? 0;

        // On dates, to set out early is a matter of the shift, which a coordinator may override.
        string rule = audit.IsDated && trip.Departure is null ? Rules.Shift : Rules.Arrival;
        Location location = patient.Location.OwnedBy(patient.Id);
        Drive(trip, location, patient.Id, door?.Slowdown ?? 1, extra, visit.Start, visit.IsFact);
        if (!(visit.Start >= trip.Now - Audit.Slack) && !(visit.IsFact && !trip.HasFuture)
            && !trip.Tour.Overrides(rule))
        {
            audit.Report(trip.Tour, rule, $"cannot reach patient {Quote(patient.Id)} by "
                + $"{Audit.Time(visit.Start)}; the earliest arrival is {Audit.Time(trip.Now)}.", patient.Id);
        }

        double grace = audit.Problem.Policy.LatenessAllowed(need);
        if (WindowOf(need, visit.Start) is var (opens, closes) && !visit.IsExemptFrom(Rules.Window)
            && (visit.Start < opens - Audit.Slack || visit.Start > closes + grace + Audit.Slack))
        {
            string edge = visit.Start < opens
                ? $"opens at {Clock(opens)}"
                : $"closes at {Clock(closes)}{(grace > 0 ? $" and allows {Number(grace)} minutes of lateness" : "")}";
            audit.Report(trip.Tour, Rules.Window, $"patient {Quote(patient.Id)} starts at {Audit.Time(visit.Start)}, "
                + $"outside the window, which {edge}.", patient.Id);
        }

        trip.Now = visit.Start + need.Minutes;
        trip.Service += need.Minutes;
        trip.HasFuture |= !visit.IsFact;
        if (visit.IsFact)
        {
            double back = legs.Minutes(location, audit.Problem.EndOf(trip.Operator), trip.Operator.Mode) ?? 0;
            trip.PastWorkload = trip.Workload + (back * trip.Pace * (trip.Habits?.ReturnSlowdown ?? 1));
            trip.PastUntil = trip.Now;
        }
    }

    /// <summary>One leg, at whose end the operator has to be by <paramref name="due"/>.</summary>
    private void Drive(Trip trip, Location to, string? patient, double slowdown, double extra, double due, bool isFact)
    {
        double? minutes = legs.Minutes(trip.Here, to, trip.Operator.Mode);
        if (minutes is null && !isFact)
        {
            audit.Report(trip.Tour, Rules.NoWay, $"there is no way from {Quote(trip.Here.Place!)} to "
                + $"{Quote(to.Place!)}; the figures leave that leg out.", patient);
        }

        double onMap = minutes ?? 0;
        double expected = (onMap * trip.Pace * slowdown) + extra;
        trip.Intervals?.Add(new Interval(trip.Now, due, expected));
        if (patient is not null)
        {
            trip.Idle += trip.Departure is null ? 0 : Math.Max(0, due - trip.Now - Math.Max(onMap, expected));
            trip.Departure ??= due - expected;
        }

        trip.Here = to;
        trip.Now += expected;
        trip.Travel += onMap;
        trip.ExpectedTravel += expected;
    }

    private void CheckEnd(Trip trip, double now)
    {
        (Tour tour, Operator op) = (trip.Tour, trip.Operator);
        if (trip.Now > trip.Hours.To + op.LateReturn + Audit.Slack && !tour.Overrides(Rules.Shift))
        {
            audit.Report(tour, Rules.Shift, $"back at {Audit.Time(trip.Now)}, "
                + $"after the shift ends at {Clock(trip.Hours.To)}"
                + (op.LateReturn > 0 ? $" and the {Number(op.LateReturn)} minutes allowed beyond." : "."));
        }

        double most = trip.Shift?.Capacity + op.Overtime + Audit.Slack ?? double.PositiveInfinity;
        if (audit.Problem.Policy.Capacity == CapacityPolicy.Hard && trip.Workload > most && trip.PastWorkload <= most
            && !tour.Overrides(Rules.Capacity))
        {
            audit.Report(tour, Rules.Capacity, $"the {(correction is null ? "" : "expected ")}workload of "
                + $"{Number(trip.Workload)} minutes is over the capacity of {Number(trip.Shift!.Value.Capacity)}"
                + (op.Overtime > 0 ? $" and the {Number(op.Overtime)} of overtime allowed." : "."));
        }

        // A break that has been taken, or that the facts have left no time for, is itself a fact.
        bool isPast = trip.PastUntil is { } busy && (tour.Break < now || Math.Max(now, busy) > op.Break?.Window.To);
        if (op.Break is { } rest && !isPast && !tour.Overrides(Rules.Break)
            && !(tour.MissesBreak && audit.Problem.Policy.Costs.MissedBreak is not null)
            && BreakCheck.Fault(rest, tour.Break, trip.Intervals!, trip.Workload) is { } fault)
        {
            audit.Report(tour, Rules.Break, fault);
        }
    }

    /// <summary>
    /// The tour's own figure stands where the stops bear it out. Rounded starts blur it a little, and a history that
    /// the checker may not have can turn waiting into as much travel as the tour expects.
    /// </summary>
    private double WaitingOf(Trip trip)
    {
        Tour tour = trip.Tour;

        // A tour that has begun, or whose break was overridden, has none unless it says so.
        bool mayRest = tour.Break is not null || (trip.PastUntil is null && !tour.Overrides(Rules.Break));
        double rested = mayRest && trip.Operator.Break is { } rest && !tour.MissesBreak
            && BreakCheck.IsBetweenVisits(rest, tour.Break, trip.Intervals!, trip.Workload)
                ? rest.Minutes
                : 0;
        double found = Math.Max(0, trip.Idle - rested);
        double blur = Audit.Slack * tour.Stops.Count;
        double learned = madeWithHistory ? tour.ExpectedTravel ?? 0 : 0;
        return tour.Waiting is >= 0 and double stated && stated <= found + blur && stated >= found - blur - learned
            ? Math.Round(stated, 2)
            : found > blur ? found : 0;
    }

    /// <summary>A tour under way.</summary>
    private sealed record Trip(Tour Tour, Operator Operator, OperatorCorrection? Habits, WorkedShift? Shift)
    {
        public Window Hours => Shift?.Hours ?? new Window(0, double.PositiveInfinity);

        public double Pace => Habits?.PaceByDay[(int)Tour.Day] ?? 1;

        public double Workload => ExpectedTravel + Service;

        /// <summary>The workload if it went back after its last fact.</summary>
        public double PastWorkload { get; set; }

        /// <summary>When its last fact ends; null where it has none.</summary>
        public double? PastUntil { get; set; }

        /// <summary>Whether it has come to a visit that is no fact.</summary>
        public bool HasFuture { get; set; }

        public required Location Here { get; set; }

        /// <summary>Kept only for an operator who takes a break.</summary>
        public List<Interval>? Intervals { get; } = Operator.Break is null ? null : [];

        public double Now { get; set; }

        /// <summary>The first start less its leg; null until then.</summary>
        public double? Departure { get; set; }

        /// <summary>Minutes between visits that are not travel.</summary>
        public double Idle { get; set; }

        public double Travel { get; set; }

        public double ExpectedTravel { get; set; }

        public double Service { get; set; }
    }
}
