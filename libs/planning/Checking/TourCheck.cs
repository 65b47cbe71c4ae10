using Hhc.Planning.Travel;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>
/// The rules of one operator's day: it follows each tour with a clock, and notes its visits and minutes.
/// </summary>
internal sealed class TourCheck(Audit audit, Plan plan, TravelCorrection? correction)
{
    private readonly LegTimes legs = new(audit.Problem.Travel);

    private readonly bool madeWithHistory =
        plan.Tours.Any(tour => Math.Abs((tour.ExpectedTravel - tour.Travel) ?? 0) > 1e-6);

    public void Walk(Tour tour)
    {
        if (tour.Stops.Count == 0)
        {
            return;
        }

        if (!audit.Operators.TryGetValue(tour.Operator, out OperatorRecord? record))
        {
            audit.Report(tour, Rules.Unknown, "the problem has no such operator.");
            return;
        }

        CheckDay(tour, record);
        Location home = audit.Problem.BaseOf(record.Operator);
        var trip = new Trip(tour, record.Operator, correction?.Operators.GetValueOrDefault(tour.Operator))
        {
            Here = home,
            Now = record.Operator.Hours.From,
        };
        foreach (Stop stop in tour.Stops)
        {
            if (Find(tour, stop) is { } patient)
            {
                patient.Visits.Add(new Visit(record.Operator, tour.Day, stop.Need, stop.Start));
                CallOn(trip, patient.Patient, stop);
            }
        }

        Drive(trip, home, null, trip.Habits?.ReturnSlowdown ?? 1, 0, record.Operator.Hours.To);
        CheckEnd(trip);
        audit.Waiting += WaitingOf(trip);
        if (trip.Departure is { } departure && !record.Outings.Exists(other => other.Tour.Day == tour.Day))
        {
            record.Outings.Add((tour, new Window(departure, trip.Now)));
        }

        record.OnMap.AddTour(trip.Travel, trip.Service, record.Operator.Capacity);
        record.Expected.AddTour(trip.ExpectedTravel, trip.Service, record.Operator.Capacity);
    }

    private void CheckDay(Tour tour, OperatorRecord record)
    {
        if (!record.WorkingDays.Has(tour.Day))
        {
            bool planned = audit.Problem.Days.Contains(tour.Day);
            string why = planned ? "not a working day." : "the problem does not plan this day.";
            audit.Report(tour, Rules.WorkingDay, why);
        }

        if (record.DaysWithTour.Has(tour.Day))
        {
            audit.Report(tour, Rules.WorkingDay, "has two tours; an operator has one a day.");
        }

        record.DaysWithTour = record.DaysWithTour.With(tour.Day);
    }

    private PatientRecord? Find(Tour tour, Stop stop)
    {
        if (!audit.Patients.TryGetValue(stop.Patient, out PatientRecord? record))
        {
            audit.Report(tour, Rules.Unknown, $"the problem has no patient {Quote(stop.Patient)}.", stop.Patient);
            return null;
        }

        int needs = record.Patient.Needs.Count;
        if (stop.Need < 0 || stop.Need >= needs)
        {
            audit.Report(tour, Rules.Unknown, $"patient {Quote(stop.Patient)} has no need {stop.Need}, only "
                + $"{Count(needs, "need")} counted from 0.", stop.Patient);
            return null;
        }

        return record;
    }

    private void CallOn(Trip trip, Patient patient, Stop stop)
    {
        Need need = patient.Needs[stop.Need];
        PatientCorrection? door = correction?.Patients.GetValueOrDefault(patient.Id);
        double extra = door?.MinutesByNeed.ElementAtOrDefault(stop.Need) ?? 0;
        Drive(trip, patient.Location.OwnedBy(patient.Id), patient.Id, door?.Slowdown ?? 1, extra, stop.Start);
        if (!(stop.Start >= trip.Now - Audit.Slack))
        {
            audit.Report(trip.Tour, Rules.Arrival, $"cannot reach patient {Quote(patient.Id)} by "
                + $"{Audit.Time(stop.Start)}; the earliest arrival is {Audit.Time(trip.Now)}.", patient.Id);
        }

        double grace = audit.Problem.Policy.LatenessAllowed(need);
        if (need.Window is var (opens, closes)
            && (stop.Start < opens - Audit.Slack || stop.Start > closes + grace + Audit.Slack))
        {
            string edge = stop.Start < opens
                ? $"opens at {Clock(opens)}"
                : $"closes at {Clock(closes)}{(grace > 0 ? $" and allows {Number(grace)} minutes of lateness" : "")}";
            audit.Report(trip.Tour, Rules.Window, $"patient {Quote(patient.Id)} starts at {Audit.Time(stop.Start)}, "
                + $"outside the window, which {edge}.", patient.Id);
        }

        trip.Now = stop.Start + need.Minutes;
        trip.Service += need.Minutes;
    }

    /// <summary>One leg, at whose end the operator has to be by <paramref name="due"/>.</summary>
    private void Drive(Trip trip, Location to, string? patient, double slowdown, double extra, double due)
    {
        double? minutes = legs.Minutes(trip.Here, to);
        if (minutes is null)
        {
            audit.Report(trip.Tour, Rules.NoWay, $"there is no way from {Quote(trip.Here.Place!)} to "
                + $"{Quote(to.Place!)}; the figures leave that leg out.", patient);
        }

        double onMap = minutes ?? 0;
        double expected = (onMap * (trip.Habits?.PaceByDay[(int)trip.Tour.Day] ?? 1) * slowdown) + extra;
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

    private void CheckEnd(Trip trip)
    {
        Operator op = trip.Operator;
        if (trip.Now > op.Hours.To + Audit.Slack)
        {
            audit.Report(trip.Tour, Rules.Shift, $"back at {Audit.Time(trip.Now)}, "
                + $"after the shift ends at {Clock(op.Hours.To)}.");
        }

        double workload = trip.ExpectedTravel + trip.Service;
        double most = op.Capacity + op.Overtime;
        if (audit.Problem.Policy.Capacity == CapacityPolicy.Hard && workload > most + Audit.Slack)
        {
            audit.Report(trip.Tour, Rules.Capacity, $"the {(correction is null ? "" : "expected ")}workload of "
                + $"{Number(workload)} minutes is over the capacity of {Number(op.Capacity)}"
                + (op.Overtime > 0 ? $" and the {Number(op.Overtime)} of overtime allowed." : "."));
        }

        if (op.Break is { } rest && BreakCheck.Fault(rest, trip.Tour.Break, trip.Intervals!, workload) is { } fault)
        {
            audit.Report(trip.Tour, Rules.Break, fault);
        }
    }

    /// <summary>
    /// The tour's own figure stands where the stops bear it out. Rounded starts blur it a little, and a history that
    /// the checker may not have can turn waiting into as much travel as the tour expects.
    /// </summary>
    private double WaitingOf(Trip trip)
    {
        Tour tour = trip.Tour;
        double rested = trip.Operator.Break is { } rest
            && BreakCheck.IsBetweenVisits(rest, tour.Break, trip.Intervals!, trip.ExpectedTravel + trip.Service)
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
    private sealed record Trip(Tour Tour, Operator Operator, OperatorCorrection? Habits)
    {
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
