using Hhc.Planning.Travel;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>
/// The rules of one operator's day: it follows each tour with a clock, and notes its visits and minutes.
/// </summary>
internal sealed class TourCheck(Audit audit, TravelCorrection? correction)
{
    private readonly LegTimes legs = new(audit.Problem.Travel);

    public void Walk(Tour tour)
    {
        if (tour.Stops.Count == 0)
        {
            return;
        }

        if (!audit.Operators.TryGetValue(tour.Operator, out OperatorRecord? record))
        {
            Break(tour, Rules.Unknown, "the problem has no such operator.");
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
                patient.Visits.Add(new Visit(record.Operator, tour.Day, stop.Need));
                CallOn(trip, patient.Patient, stop);
            }
        }

        Drive(trip, home, null, trip.Habits?.ReturnSlowdown ?? 1, 0);
        CheckEnd(trip);
        record.OnMap.AddTour(trip.Travel, trip.Service, record.Operator.Capacity);
        record.Expected.AddTour(trip.ExpectedTravel, trip.Service, record.Operator.Capacity);
    }

    private static string Time(double minutes) => $"{Clock(minutes)} (minute {Number(minutes)})";

    private void CheckDay(Tour tour, OperatorRecord record)
    {
        if (!record.WorkingDays.Has(tour.Day))
        {
            bool planned = audit.Problem.Days.Contains(tour.Day);
            Break(tour, Rules.WorkingDay, planned ? "not a working day." : "the problem does not plan this day.");
        }

        if (record.DaysWithTour.Has(tour.Day))
        {
            Break(tour, Rules.WorkingDay, "has two tours; an operator has one a day.");
        }

        record.DaysWithTour = record.DaysWithTour.With(tour.Day);
    }

    private PatientRecord? Find(Tour tour, Stop stop)
    {
        if (!audit.Patients.TryGetValue(stop.Patient, out PatientRecord? record))
        {
            Break(tour, Rules.Unknown, $"the problem has no patient {Quote(stop.Patient)}.", stop.Patient);
            return null;
        }

        int needs = record.Patient.Needs.Count;
        if (stop.Need < 0 || stop.Need >= needs)
        {
            Break(tour, Rules.Unknown, $"patient {Quote(stop.Patient)} has no need {stop.Need}, only "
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
        Drive(trip, patient.Location.OwnedBy(patient.Id), patient.Id, door?.Slowdown ?? 1, extra);
        if (!(stop.Start >= trip.Now - Audit.Slack))
        {
            Break(trip.Tour, Rules.Arrival, $"cannot reach patient {Quote(patient.Id)} by {Time(stop.Start)}; "
                + $"the earliest arrival is {Time(trip.Now)}.", patient.Id);
        }

        if (need.Window is var (opens, closes)
            && (stop.Start < opens - Audit.Slack || stop.Start > closes + Audit.Slack))
        {
            string edge = stop.Start < opens ? $"opens at {Clock(opens)}" : $"closes at {Clock(closes)}";
            Break(trip.Tour, Rules.Window, $"patient {Quote(patient.Id)} starts at {Time(stop.Start)}, "
                + $"outside the window, which {edge}.", patient.Id);
        }

        trip.Now = stop.Start + need.Minutes;
        trip.Service += need.Minutes;
    }

    private void Drive(Trip trip, Location to, string? patient, double slowdown, double extra)
    {
        double? minutes = legs.Minutes(trip.Here, to);
        if (minutes is null)
        {
            Break(trip.Tour, Rules.NoWay, $"there is no way from {Quote(trip.Here.Place!)} to {Quote(to.Place!)}; "
                + "the figures leave that leg out.", patient);
        }

        double onMap = minutes ?? 0;
        double expected = (onMap * (trip.Habits?.PaceByDay[(int)trip.Tour.Day] ?? 1) * slowdown) + extra;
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
            Break(trip.Tour, Rules.Shift, $"back at {Time(trip.Now)}, after the shift ends at {Clock(op.Hours.To)}.");
        }

        double workload = trip.ExpectedTravel + trip.Service;
        if (audit.Problem.Policy.Capacity == CapacityPolicy.Hard && workload > op.Capacity + Audit.Slack)
        {
            Break(trip.Tour, Rules.Capacity, $"the {(correction is null ? "" : "expected ")}workload of "
                + $"{Number(workload)} minutes is over the capacity of {Number(op.Capacity)}.");
        }
    }

    private void Break(Tour tour, string rule, string what, string? patient = null) => audit.BrokenRules.Add(
        new BrokenRule(rule, $"Operator {Quote(tour.Operator)} on {tour.Day}: {what}")
        {
            Operator = tour.Operator,
            Day = tour.Day,
            Patient = patient,
        });

    /// <summary>A tour under way.</summary>
    private sealed record Trip(Tour Tour, Operator Operator, OperatorCorrection? Habits)
    {
        public required Location Here { get; set; }

        public double Now { get; set; }

        public double Travel { get; set; }

        public double ExpectedTravel { get; set; }

        public double Service { get; set; }
    }
}
