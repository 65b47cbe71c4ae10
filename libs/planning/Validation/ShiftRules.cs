using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Validation;

/// <summary>What an operator's shifts and working time must satisfy.</summary>
internal static class ShiftRules
{
    /// <summary>Turns that first meet later than this many weeks after a shift starts are not looked for.</summary>
    private const int MostWeeksAhead = 104;

    public static void Check(string path, Operator op, FaultList faults)
    {
        CalendarRules.CheckSpan(path, op.Starts, op.Ends, faults);
        faults.Between(path, "minRest", op.MinRest, 0, Limits.ClockMinutes, " It is in minutes: 11 hours are 660.");
        faults.Between(path, "weeklyCapacity", op.WeeklyCapacity ?? 1, 1, Limits.Capacity,
            " It is in minutes: 30 hours are 1800.");
        if (op.Shifts is not { } shifts
            || !faults.AtMost(FaultList.Join(path, "shifts"), shifts.Count, Limits.ShiftsPerOperator, "shift"))
        {
            return;
        }

        int before = faults.Faults.Count;
        if (op.Days is not null)
        {
            faults.Add(path, "days", "\"shifts\" goes in place of \"days\". Give each shift its own days.");
        }

        if (op.Shift is not null)
        {
            faults.Add(path, "shift", "\"shifts\" goes in place of \"shift\". Give each shift its own hours.");
        }

        for (int i = 0; i < shifts.Count; i++)
        {
            string at = FaultList.Join(path, $"shifts[{i}]");
            if (faults.Present(at, shifts[i]))
            {
                CheckShift(at, op, shifts[i], faults);
            }
        }

        if (faults.Faults.Count == before && !faults.IsFull && Crowded(shifts) is { } day)
        {
            bool hasDates = shifts.Any(shift => (shift.Starts ?? shift.Ends) is not null);
            string when = hasDates ? $"{day.Date:O}" : $"{day.Day}";
            faults.Add(path, "shifts", $"Has {Count(shifts.Count(shift => Rota.IsWorked(shift, day)), "shift")} on "
                + $"{when}; the limit is {Limits.ShiftsPerDay} a day. Join those that follow each other.");
        }
    }

    private static void CheckShift(string path, Operator op, WorkShift shift, FaultList faults)
    {
        PersonRules.CheckDays(path, shift.Days, faults);
        CalendarRules.CheckSpan(path, shift.Starts, shift.Ends, faults);
        faults.Between(path, "capacity", shift.Capacity ?? 1, 1, Limits.Capacity, " It is the minutes of work in it.");
        if (faults.Between(path, "everyWeeks", shift.EveryWeeks, 1, Limits.EveryWeeks)
            && shift is { EveryWeeks: > 1, Starts: null })
        {
            faults.Add(path, "everyWeeks", "Needs \"starts\": a date in the first week in which the shift is worked.");
        }

        if (!PersonRules.CheckWindow(path, "hours", shift.Hours, faults))
        {
            return;
        }

        if (shift.Hours.To - shift.Hours.From < 1)
        {
            faults.Add(path, "hours", "Must last a minute or more. For a day off, leave the day out of every shift.");
        }
        else if (double.IsInfinity(shift.Hours.To) && shift.Capacity is null && double.IsInfinity(op.Capacity))
        {
            faults.Add(path, "hours", "Has no end, and there is no \"capacity\" either. Give one of the two.");
        }
    }

    /// <summary>A day with too many shifts, in any horizon: a rolling one must not turn faulty overnight.</summary>
    private static PlanDay? Crowded(IReadOnlyList<WorkShift> shifts)
    {
        if (shifts.Count <= Limits.ShiftsPerDay)
        {
            return null;
        }

        int weeks = shifts.Select(shift => shift.EveryWeeks).Distinct()
            .Aggregate(1, (product, every) => Math.Min(product * every, MostWeeksAhead));
        DateOnly first = shifts.Min(shift => shift.Starts ?? shift.Ends)?.AddDays(-7) ?? DateOnly.MinValue;
        return shifts.Select(shift => shift.Starts ?? first).Distinct()
            .SelectMany(starts => Enumerable.Range(0, 7 * weeks).Select(starts.AddDays)).Distinct()
            .Select(date => (PlanDay?)PlanDay.Of(date))
            .FirstOrDefault(day => shifts.Count(shift => Rota.IsWorked(shift, day!.Value)) > Limits.ShiftsPerDay);
    }
}
