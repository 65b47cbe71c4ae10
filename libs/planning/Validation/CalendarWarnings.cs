using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Validation;

/// <summary>Finds dates and rotas that are allowed, but cannot be what was meant.</summary>
internal static class CalendarWarnings
{
    /// <summary>No week has so few minutes of work, but most have so many hours.</summary>
    private const double MostWeeklyHours = 80;

    public static IEnumerable<string> Find(Problem problem) =>
    [
        .. problem.Horizon is { Weeks: null } horizon ? OddHorizon(problem, horizon) : [],
        .. problem.Operators.SelectMany(op => OddRota(problem, op).Select(what => $"Operator {Quote(op.Id)} {what}")),
        .. problem.Horizon is null ? [] : problem.Patients.SelectMany(patient => OddNeeds(problem, patient)),
    ];

    private static IEnumerable<string> OddHorizon(Problem problem, Horizon horizon)
    {
        string dates = $"from {horizon.First:O} to {horizon.Last:O}";
        if (problem.Patients.Count > 0 && !problem.Patients.Any(patient => patient.Needs.Any(
            need => horizon.Dates.Any(date => IsInForce(patient, need, date)))))
        {
            yield return $"Nobody's care falls in the horizon, {dates}. Check its dates, and the patients'.";
        }

        var rota = new Rota(problem);
        if (problem.Operators.Count > 0
            && !problem.Operators.Any(op => rota.Days.Any(day => rota.ShiftsOf(op, day).Length > 0)))
        {
            yield return $"Nobody has a shift in the horizon, {dates}. Check its dates, and the operators'.";
        }
    }

    private static IEnumerable<string> OddRota(Problem problem, Operator op)
    {
        if (op.Shifts?.SelectMany(shift => shift.Days ?? []).Except(problem.Days).Order().ToArray() is [_, ..] idle)
        {
            yield return $"has a shift on {string.Join(", ", idle)}, which the problem does not plan. To use it, add "
                + "that to the problem's \"days\".";
        }

        if (op.WeeklyCapacity is <= MostWeeklyHours and double weekly)
        {
            yield return $"has a weeklyCapacity of {Count((long)weekly, "minute")}. For {Number(weekly)} hours, write "
                + $"{weekly * 60}.";
        }

        if (op.MinRest is > 0 and <= 24)
        {
            yield return $"has a minRest of {Count((long)op.MinRest, "minute")}. For {Number(op.MinRest)} hours, write "
                + $"{op.MinRest * 60}.";
        }

        if (op is { Home: null, Address: not null })
        {
            yield return "has an address but no home, so tours start from the center. To start from the address, "
                + "give its location as \"home\", or name a map with --map.";
        }
    }

    private static IEnumerable<string> OddNeeds(Problem problem, Patient patient)
    {
        foreach ((int index, Need need) in patient.Needs.Index())
        {
            if (need.Ends < patient.Starts)
            {
                yield return $"Need {index} of patient {Quote(patient.Id)} ends on {need.Ends:O}, before their care "
                    + $"starts on {patient.Starts:O}, so it is never due.";
            }
            else if (need.FirstBy is { } latest && !(latest > need.Ends || latest > patient.Ends)
                && !Enumerable.Range(0, 7).Select(back => latest.AddDays(-back)).Any(date =>
                    IsInForce(patient, need, date) && problem.Days.Contains(date.Weekday())
                    && need.Days?.Contains(date.Weekday()) != false))
            {
                yield return $"Need {index} of patient {Quote(patient.Id)} has no allowed day by {latest:O}, its "
                    + "firstBy, so its first visit comes later. Allow another day, or move that date.";
            }
        }
    }

    private static bool IsInForce(Patient patient, Need need, DateOnly date) =>
        !(date < patient.Starts || date > patient.Ends || date < need.Starts || date > need.Ends);
}
