using Hhc.Planning.Plans;
using Hhc.Planning.Routing;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Live;

/// <summary>Puts one tour of a dated plan into its best order, where no other tour can be the worse for it.</summary>
internal static class Reordering
{
    /// <summary>Fewer minutes are not worth moving anyone's visit for.</summary>
    private const double LeastSaved = 2;

    private const int FewestStops = 3;

    /// <summary>Whether nobody has been told of a tour, and its times matter to no rule beyond itself.</summary>
    public static bool IsFree(Problem problem, Func<string, Patient> patientOf, Operator op, Tour tour, DateTime now)
    {
        Policy policy = problem.Policy;
        return tour is { Date: { } date, Stops.Count: >= FewestStops, Return: <= Validation.Limits.DayMinutes }
            && op is { Break: null, End: null } && policy.Costs is { Waiting: 0, MaxIdle: 0 }
            && tour.Departure > date.MinutesTo(now.AddHours(policy.NoticeHours)) + policy.ToldMinutes
            && tour.Stops.All(stop => !stop.Locked && IsAlone(patientOf(stop.Patient), stop.Need))
            && problem.Absences?.Any(away => away.On(date) is not null
                && (away.Operator == op.Id || tour.Stops.Any(stop => stop.Patient == away.Patient))) != true;

        bool IsAlone(Patient patient, int need) =>
            !patient.MayHaveSeveralADay && patient.Needs.All(one => one.Link is null)
            && patient.Needs[need].Windows is null && double.IsInfinity(policy.SteadyOf(patient.Needs[need]));
    }

    /// <summary>A free tour in a shorter order within the same hours; the same object where there is none.</summary>
    /// <param name="problem">Has the tour's operator and patients.</param>
    /// <param name="tour">The tour.</param>
    /// <param name="correction">What history adds to the legs.</param>
    /// <param name="cancel">Gives up.</param>
    public static Tour Best(Problem problem, Tour tour, TravelCorrection? correction, CancellationToken cancel)
    {
        Dictionary<string, Stop> stops = tour.Stops.ToDictionary(stop => stop.Patient);
        Operator op = problem.Operators.First(one => one.Id == tour.Operator);
        var day = new Problem
        {
            Days = [tour.Day],
            Center = problem.Center,
            Travel = problem.Travel,
            Policy = new Policy { Objective = Objective.Travel },
            Operators =
            [
                new Operator
                {
                    Id = op.Id,
                    Home = op.Home,
                    Mode = op.Mode,
                    Capacity = Math.Min(Rota.ShiftOf(op, tour.Shift)!.Value.Capacity, tour.Return!.Value),
                    Shift = new Window(tour.Departure!.Value, tour.Return.Value),
                },
            ],
            Patients = [.. problem.Patients.Where(one => stops.ContainsKey(one.Id)).Select(OnThatDay)],
        };
        TravelCorrection? learned = correction is null ? null : correction with
        {
            Patients = correction.Patients.Where(one => stops.ContainsKey(one.Key)).ToDictionary(
                one => one.Key,
                one => one.Value with { MinutesByNeed = [one.Value.MinutesByNeed[stops[one.Key].Need]] }),
        };
        var given = new Tour
        {
            Operator = op.Id,
            Day = tour.Day,
            Stops = [.. tour.Stops.Select(stop => new Stop(stop.Patient, 0, stop.Start))],
        };
        var options = new RoutingOptions { MoveDays = false, StepsPerOperator = 0 };
        return RoutingStage.Run(day, [given], options, learned, cancel) is [var best]
            && best.ExpectedTravel <= tour.ExpectedTravel - LeastSaved && best.Travel <= tour.Travel
                ? new WaitingTimes(day, learned).Stated(best) with
                {
                    Date = tour.Date,
                    Shift = tour.Shift,
                    Stops = [.. best.Stops.Select(stop => stops[stop.Patient] with { Start = stop.Start })],
                }
                : tour;

        Patient OnThatDay(Patient patient)
        {
            Need need = patient.Needs[stops[patient.Id].Need];
            return new Patient
            {
                Id = patient.Id,
                Location = patient.Location,
                Needs = [new Need { Visits = 1, Minutes = need.Minutes, Window = need.Window }],
            };
        }
    }
}
