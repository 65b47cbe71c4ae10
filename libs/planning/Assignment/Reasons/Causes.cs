using Hhc.Planning.Engine;
using static Hhc.Planning.Assignment.Omission;
using static Hhc.Planning.UnassignedReasons;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Assignment;

/// <summary>The words for the obstacles that a standing week and a dated plan have in common.</summary>
internal static class Causes
{
    public static Cause NoOperators { get; } = new(NoSkill, "There are no operators.", "Add one.");

    public static Cause NoWay { get; } = new(Unreachable,
        "The travel times give no direct way there and back from the base of any operator who could come.",
        "Fill in the missing legs, or check the patient's place.");

    /// <summary>For an errand that nobody may make.</summary>
    /// <param name="omission">Whose.</param>
    /// <param name="errand">Its ranking need not be in order.</param>
    /// <param name="tie">The start of a sentence about the only one who may come; null where there is a choice.</param>
    public static Cause Barred(Omission omission, Errand errand, string? tie)
    {
        Problem problem = omission.Problem;
        (int level, string[] asked) = omission.AskedBy(errand.Needs);
        Candidate[] free = Array.FindAll(errand.Ranking, one => !one.Bars.HasFlag(Bars.Taken));
        string qualified = $"qualified in {List(asked.Select(Quote))}";
        if (Array.TrueForAll(free, one => one.Bars.HasFlag(Bars.Level)))
        {
            string detail = tie is not null
                ? $"{tie}, who holds level {problem.Operators[free[0].Operator].Skill}; level {level} is needed."
                : problem.Policy.Skills == SkillPolicy.Independent
                    ? $"Needs level {level}; skills are independent, and nobody on staff holds exactly that level."
                    : $"Needs level {level}; the highest on staff is {problem.Operators.Max(op => op.Skill)}.";
            return new Cause(NoSkill, detail, $"Let an operator of skill {level} come.");
        }

        return Refusals(omission, free) is { Length: > 0 } refused
            ? new Cause(Refused, $"Refuses {refused}, and nobody else may give this care.", "Lift a refusal.")
            : new Cause(
                NoSkill,
                tie is not null
                    ? $"{tie}, who is not {qualified}."
                    : $"Needs an operator of level {level} who is {qualified}, and there is none.",
                "Let an operator with those qualifications come.");
    }

    /// <summary>Where all who may come are off duty and others with the level are not, what bars those.</summary>
    public static Cause? BarredAtWork(Omission omission, Errand errand, string rest)
    {
        Candidate[] present = Array.FindAll(errand.Ranking, one => one.Hurdle < Hurdle.WorkingDays);
        return Refusals(omission, present) is { Length: > 0 } refused
            ? new Cause(Refused, $"Refuses {refused}, and nobody else who may come works the days needed. {rest}")
            : present.Any(one => !one.Bars.HasFlag(Bars.Level))
                ? new Cause(NoSkill, "Nobody with the level who works the days needed is qualified in "
                    + $"{List(omission.AskedBy(errand.Needs).Qualifications.Select(Quote))}. {rest}")
                : null;
    }

    /// <summary>For a visit whose closest operator, with whom a sentence begins, misses its hours.</summary>
    public static Cause OutOfHours(Omission omission, NeedTerms need, Reach reach, string who, bool isOneOfSeveral)
    {
        if (need.Opens > need.Closes || reach.Shift is not { } shift)
        {
            return new Cause(UnassignedReasons.Window, "The windows of the linked needs leave it no start.");
        }

        (OperatorTerms op, Hours hours) = (shift.Operator, reach.Hours);
        Trip trip = Trip.Direct(op, omission.Terms);
        string window =
            hours.Closes < Ticks.Never ? $"{Time(hours.Opens)} to {Time(hours.Closes)}" : $"from {Time(hours.Opens)}";
        string miss = trip.IsMeantForNight(op, need)
            ? $"works {Time(op.Leaves)} to {Time(op.Returns)}: a night's hours run on past 24:00"
            : Array.Exists(shift.Away, away => away.To == reach.Start) ? "is away for that part of the day"
            : shift.Leaves >= shift.Returns ? $"has a shift that ended at {Time(shift.Returns)}"
            : reach.Start > hours.Closes ? $"arrives at {Time(reach.Start)} at the earliest"
            : $"would be back at {Time(reach.Start + need.Service + trip.Back)}, when the shift ends at "
                + Time(shift.Returns);
        return new Cause(
            UnassignedReasons.Window,
            !need.HasWindow && hours.Opens == 0 ? $"Nobody who may come has a shift that holds the visit. {who} {miss}."
            : isOneOfSeveral ? "Nobody who may come reaches all their windows. "
                + $"For need {omission.NameOf(need.Index)}, {window}: {who} {miss}."
            : $"Nobody who may come reaches the window {window}. {who} {miss}.",
            "Widen a window or a shift, or add staff.");
    }

    public static Cause TooLong(string who, long lack, long day) => new(
        NoCapacity,
        $"A day's care with the way there and back takes {Math.Ceiling(Ticks.ToMinutes(day + lack))} minutes. "
        + $"{who} has a day of {Math.Floor(Ticks.ToMinutes(day))}.");

    public static Cause TooFew(Omission omission, int needed, string when, OperatorTerms[] able) => new(
        NoTeam,
        $"Needs {needed} operators at once, and {when} "
        + $"{(able.Length > 0 ? $"only {List(able.Select(op => omission.Who(op.Index)))}" : "nobody")} can come.");

    public static Cause DayIsFull(Patient patient) => new(
        NoPattern,
        $"The patient's other needs take the {Count(patient.VisitsPerDay, "visit")} a day that visitsPerDay allows.",
        "Raise visitsPerDay, or allow more days.");

    private static string Time(long ticks) => Clock(Ticks.ToMinutes(ticks));

    private static string Refusals(Omission omission, IEnumerable<Candidate> among) =>
        List(among.Where(one => one.Bars == Bars.Refusal).Select(one => one.Operator).Order().Select(omission.Who));
}
