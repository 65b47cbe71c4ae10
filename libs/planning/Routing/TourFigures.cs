using Hhc.Planning.Engine;

namespace Hhc.Planning.Routing;

/// <summary>Turns a timed tour of the engine into one of a plan, with its figures in exact minutes.</summary>
internal static class TourFigures
{
    /// <summary>Two times that are no further apart are one time, rounded differently.</summary>
    private const double Rounding = 0.0101;

    /// <summary>The times are in ticks.</summary>
    public static Tour Timed(
        Model model, Shift shift, NeedTerms[] needs, int[] starts, int leaves, int back, int? rests)
    {
        IReadOnlyList<Patient> patients = model.Problem.Patients;
        (double travel, double expected, double service) = (0, 0, 0);
        int here = shift.From;
        foreach (NeedTerms? need in needs.Append(null))
        {
            int next = need?.Patient ?? shift.To;
            double leg = shift.Operator.Map.Minutes(model.Sites[here], model.Sites[next]);
            (travel, expected, here) = (travel + leg, expected + (leg * shift.Pace * model.SlowdownAt(next)), next);
            if (need is not null)
            {
                Patient patient = patients[need.Patient];
                service += patient.Needs[need.Index].Minutes;
                expected += model.Correction?.Patients.GetValueOrDefault(patient.Id)
                    ?.MinutesByNeed.ElementAtOrDefault(need.Index) ?? 0;
            }
        }

        return new Tour
        {
            Operator = model.Problem.Operators[shift.Operator.Index].Id,
            Day = (Weekday)model.Timeline.WeekdayOf(shift.Day),
            Date = model.Timeline.DateOf(shift.Day),
            Shift = shift.Number,
            Stops =
            [
                .. needs.Zip(starts, (need, start) => new Stop(patients[need.Patient].Id, need.Index, Minutes(start))),
            ],
            Travel = travel,
            ExpectedTravel = expected,
            Workload = travel + service,
            Departure = Minutes(Math.Max(leaves, shift.Begins)),
            Return = Minutes(back),
            Break = rests is { } start ? Minutes(start) : null,
        };
    }

    /// <summary>A tour whose visits are as told, with no other time changed by mere rounding.</summary>
    public static Tour AsTold(Tour tour, Tour told) => tour with
    {
        Departure = Same(tour.Departure, told.Departure),
        Return = Same(tour.Return, told.Return),
        Break = Same(tour.Break, told.Break),
    };

    private static double Minutes(int ticks) => Math.Round(Ticks.ToMinutes(ticks), 2);

    private static double? Same(double? time, double? told) => Math.Abs(time - told ?? 1) <= Rounding ? told : time;
}
