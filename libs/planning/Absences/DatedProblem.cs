
namespace Hhc.Planning.Absences;

/// <summary>A problem as it stands on one date.</summary>
internal sealed class DatedProblem
{
    public const double Slack = Routing.Past.Slack;

    private readonly ILookup<string?, Window> operatorsAway;
    private readonly ILookup<string?, Window> patientsAway;

    public DatedProblem(Problem problem, DateOnly date)
    {
        (Problem, Day) = (problem, date.Weekday());
        operatorsAway = Away(absence => absence.Operator, absence => absence.On(date));
        patientsAway = Away(absence => absence.Patient, absence => absence.ByTheClock(date));

        ILookup<string?, Window> Away(Func<Absence, string?> who, Func<Absence, Window?> when) =>
            (problem.Absences ?? []).Where(absence => who(absence) is not null && when(absence) is not null)
                .ToLookup(who, absence => when(absence)!.Value);
    }

    public Problem Problem { get; }

    public Weekday Day { get; }

    /// <summary>The problem that a plan's tours and figures belong to: for a date's plan, that of its day.</summary>
    public static Problem For(Problem problem, Plan plan) =>
        plan.Cover is { } cover ? new DatedProblem(problem, cover.Date).Of(plan.Tours) : problem;

    /// <summary>Whether a visit would begin during an absence, or run into it.</summary>
    public static bool Clashes(Window away, double start, double minutes) =>
        start < away.To && (start >= away.From || start + minutes > away.From + Slack);

    public Window[] OperatorAway(string id) => [.. operatorsAway[id]];

    /// <summary>By the date's clock, which runs on past midnight: tomorrow's absence begins at 24:00.</summary>
    public Window[] PatientAway(string id) => [.. patientsAway[id]];

    public bool Works(Operator op) => Problem.WorkingDays(op).Contains(Day);

    public bool IsAwayAllDay(Operator op) =>
        (op.Shifts?.Where(shift => shift.Days?.Contains(Day) != false).Select(shift => shift.Hours) ?? [op.Hours])
            .All(hours => operatorsAway[op.Id].Any(away => away.From <= hours.From && away.To >= hours.To));

    /// <summary>A pin yields on a date on which its operator is away.</summary>
    public string? PinOf(Patient patient, Need need) =>
        CareParts.PinOf(patient, [need]) is { } pin && !operatorsAway.Contains(pin) ? pin : null;

    /// <summary>
    /// The one day, which those who are away and have no tour do not work. What only a whole week has is left out.
    /// </summary>
    public Problem Of(IEnumerable<Tour> tours)
    {
        HashSet<string> driving = [.. tours.Select(tour => tour.Operator)];
        bool AtWork(Operator op) => Works(op) && (driving.Contains(op.Id) || !IsAwayAllDay(op));
        return Problem with
        {
            Days = [Day],
            Patterns = null,
            Operators =
            [
                .. Problem.Operators.Select(op => op.Shifts is null
                    ? op with { Days = AtWork(op) ? [Day] : [], WeeklyCapacity = null }
                    : op with { Shifts = AtWork(op) ? op.Shifts : [], WeeklyCapacity = null }),
            ],
            Patients =
            [
                .. Problem.Patients.Select(patient => Problem.Policy.ContinuityOf(patient) == Continuity.Team
                    ? patient with { Continuity = Continuity.None }
                    : patient),
            ],
        };
    }
}
