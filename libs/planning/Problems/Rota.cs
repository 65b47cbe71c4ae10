namespace Hhc.Planning;

/// <summary>A shift as it is worked on one day.</summary>
/// <param name="Index">Its place among the operator's shifts; 0 where there is no such list.</param>
/// <param name="Hours">The earliest departure and the latest return.</param>
/// <param name="Capacity">Most minutes of travel plus service, before overtime.</param>
internal readonly record struct WorkedShift(int Index, Window Hours, double Capacity);

/// <summary>A day that is planned: a weekday of the standing week, or a date.</summary>
internal readonly record struct PlanDay(Weekday Day, DateOnly? Date)
{
    /// <summary>Counts weeks from a Monday long ago; 0 in the standing week.</summary>
    public int Week => Date?.DayNumber / 7 ?? 0;

    public static PlanDay Of(DateOnly date) => new(date.Weekday(), date);

    /// <summary>Negative for an earlier date. In the standing week, Monday follows Sunday.</summary>
    public int DaysUntil(PlanDay other) => other.Date?.DayNumber - Date?.DayNumber ?? (other.Day - Day + 7) % 7;

    public override string ToString() => Validation.Wording.When(Day, Date);
}

/// <summary>Who works when, in a valid problem whose horizon, if it has one, has its dates.</summary>
internal sealed class Rota(Problem problem)
{
    private readonly ILookup<string?, Absence> absences =
        (problem.Horizon is null ? [] : problem.Absences ?? []).ToLookup(absence => absence.Operator);

    /// <summary>Every day in order, whether the district works on it or not.</summary>
    public PlanDay[] Days { get; } = problem.Horizon is { } horizon
        ? [.. horizon.Dates.Select(PlanDay.Of)]
        : [.. Enum.GetValues<Weekday>().Select(day => new PlanDay(day, null))];

    /// <summary>The shift of a tour, worked on its day or not; null where the operator has no such shift.</summary>
    public static WorkedShift? ShiftOf(Operator op, int index) => op.Shifts is null
        ? index == 0 ? new WorkedShift(0, op.Hours, op.Capacity) : null
        : op.Shifts.ElementAtOrDefault(index) is { } shift
            ? new WorkedShift(index, shift.Hours, shift.Capacity
                ?? (double.IsFinite(op.Capacity) ? op.Capacity : shift.Hours.To - shift.Hours.From))
            : null;

    /// <summary>In order of their hours, without those that an absence takes whole.</summary>
    public WorkedShift[] ShiftsOf(Operator op, PlanDay day)
    {
        if (!problem.Days.Contains(day.Day) || day.Date < op.Starts || day.Date > op.Ends)
        {
            return [];
        }

        WorkedShift[] rostered = op.Shifts is null
            ? op.Days?.Contains(day.Day) == false ? [] : [ShiftOf(op, 0)!.Value]
            :
            [
                .. Enumerable.Range(0, op.Shifts.Count).Where(index => IsWorked(op.Shifts[index], day))
                    .Select(index => ShiftOf(op, index)!.Value).OrderBy(shift => shift.Hours.From),
            ];
        return AwayOn(op, day) is [_, ..] away
            ? Array.FindAll(rostered, shift =>
                !Array.Exists(away, span => span.From <= shift.Hours.From && span.To >= shift.Hours.To))
            : rostered;
    }

    /// <summary>When an operator is away on a date, with infinite ends for whole days.</summary>
    public Window[] AwayOn(Operator op, PlanDay day) => day.Date is { } date && absences.Contains(op.Id)
        ? [.. absences[op.Id].Select(absence => absence.On(date)).OfType<Window>()]
        : [];

    /// <summary>What utilization is measured against; 0 for an operator who is left out of it.</summary>
    public double CapacityOf(Operator op) => op.IsExternal ? 0 : Days.GroupBy(day => day.Week).Sum(week => Math.Min(
        op.WeeklyCapacity ?? double.PositiveInfinity,
        week.Sum(day => ShiftsOf(op, day).Sum(shift => shift.Capacity))));

    public static bool IsWorked(WorkShift shift, PlanDay day) =>
        shift.Days?.Contains(day.Day) != false && !(day.Date < shift.Starts || day.Date > shift.Ends)
        && (shift.Starts is not { } starts || (day.Week - PlanDay.Of(starts).Week) % shift.EveryWeeks == 0);
}
