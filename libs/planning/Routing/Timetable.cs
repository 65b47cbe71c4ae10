using Hhc.Planning.Search;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Routing;

/// <summary>
/// Gives ordered visits their clock times. The day ends as early as it can; then the operator leaves as late as that
/// allows, so that the only waiting left is what the windows force.
/// </summary>
internal static class Timetable
{
    public static IReadOnlyList<Tour> Of(Draft draft) =>
        [.. draft.Caseloads.SelectMany((caseload, op) => Of(draft.Week, op, caseload))];

    public static IEnumerable<Tour> Of(Week week, int op, Caseload caseload) =>
        week.Problem.Days.Where(day => caseload.Tours[(int)day].Length > 0)
            .Select(day => Of(week, op, day, caseload.Tours[(int)day]));

    /// <summary>A tour with the given times, and its figures.</summary>
    public static Tour Timed(Week week, int op, Weekday day, Visit[] visits, double[] starts, Window away)
    {
        IReadOnlyList<Patient> patients = week.Problem.Patients;
        (double Map, double Expected)[] legs = Legs(week, week.Operators[op], day, visits);
        double travel = legs.Sum(leg => leg.Map);
        return new Tour
        {
            Operator = week.Problem.Operators[op].Id,
            Day = day,
            Stops = [.. visits.Select(
                (visit, stop) => new Stop(patients[visit.Patient].Id, visit.Need, Math.Round(starts[stop], 2)))],
            Travel = travel,
            ExpectedTravel = legs.Sum(leg => leg.Expected),
            Workload = travel + visits.Sum(visit => patients[visit.Patient].Needs[visit.Need].Minutes),
            Departure = Math.Round(away.From, 2),
            Return = Math.Round(away.To, 2),
        };
    }

    private static Tour Of(Week week, int op, Weekday day, Visit[] visits)
    {
        Operator carer = week.Problem.Operators[op];
        Need[] needs = [.. visits.Select(visit => week.Problem.Patients[visit.Patient].Needs[visit.Need])];
        double[] onClock =
            [.. Legs(week, week.Operators[op], day, visits).Select(leg => Math.Max(leg.Map, leg.Expected))];

        double[] starts = new double[visits.Length];
        double back = StartEarly(carer.Hours.From);
        double latest = back;
        for (int stop = visits.Length - 1; stop >= 0; stop--)
        {
            latest = Math.Min(latest - onClock[stop + 1] - needs[stop].Minutes, needs[stop].Window?.To ?? latest);
        }

        double departure = Math.Max(carer.Hours.From, latest - onClock[0]);
        StartEarly(departure);
        return Timed(week, op, day, visits, starts, new Window(departure, back));

        double StartEarly(double now)
        {
            for (int stop = 0; stop < visits.Length; stop++)
            {
                starts[stop] = Math.Max(now + onClock[stop], needs[stop].Window?.From ?? 0);
                now = starts[stop] + needs[stop].Minutes;
            }

            return now + onClock[^1];
        }
    }

    /// <summary>The leg to each visit, and last the way back.</summary>
    private static (double Map, double Expected)[] Legs(Week week, OperatorTerms op, Weekday day, Visit[] visits)
    {
        var legs = new (double Map, double Expected)[visits.Length + 1];
        double pace = op.Pace[(int)day];
        Site here = op.Site;
        for (int stop = 0; stop < visits.Length; stop++)
        {
            (int patient, int need) = visits[stop];
            PatientTerms terms = week.Patients[patient];
            PatientCorrection? learned = week.Correction?.Patients.GetValueOrDefault(week.Problem.Patients[patient].Id);
            double map = week.Map.Minutes(here, terms.Site);
            legs[stop] = (map, (map * pace * terms.Slowdown) + (learned?.MinutesByNeed.ElementAtOrDefault(need) ?? 0));
            here = terms.Site;
        }

        double back = week.Map.Minutes(here, op.Site);
        legs[^1] = (back, back * pace * op.ReturnSlowdown);
        return legs;
    }
}
