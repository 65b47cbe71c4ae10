using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;
using static Hhc.Planning.Assignment.Omission;
using static Hhc.Planning.UnassignedReasons;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Assignment;

/// <summary>Words what keeps visits from being made even by operators who have nobody else to see.</summary>
internal sealed class Obstacles(Omission omission, Candidates candidates)
{
    private readonly Problem problem = omission.Problem;
    private readonly Patient patient = omission.Patient;

    /// <summary>Null where only other visits can be in the way.</summary>
    public Cause? Find() => problem.Operators.Count == 0
        ? new Cause(NoSkill, "There are no operators.", "Add one.")
        : First(Barred) ?? NoWeek() ?? First(Stopped)
            ?? omission.Needs.Select(Alone).FirstOrDefault(cause => cause is not null);

    private static string Time(long ticks) => Clock(Ticks.ToMinutes(ticks));

    private Cause? First(Func<Errand, Cause?> find) => candidates.Errands
        .Select(errand => find(errand) is { } cause ? cause with { Detail = Subject(errand) + cause.Detail } : null)
        .FirstOrDefault(cause => cause is not null);

    private string Subject(Errand errand) => patient.Needs.Count == 1 ? ""
        : errand.Needs is [NeedTerms only] ? $"Need {only.Index}: "
        : $"With full continuity, one operator serves needs {List(errand.Needs.Select(need => $"{need.Index}"))}. ";

    /// <summary>The start of a sentence about the only operator who may come; null where there is a choice.</summary>
    private string? Tie(Errand errand) => omission.PinOf(errand.Needs[0]) is { } pin
        ? $"Is pinned to {omission.Who(omission.Model.OperatorIndex[pin])}"
        : omission.HolderOf(errand.Needs[0]) is >= 0 and int holder
            ? $"For continuity, stays with {omission.Who(holder)}"
            : null;

    private Cause? Barred(Errand errand)
    {
        if (errand.Allowed.Any())
        {
            return null;
        }

        (int level, string[] asked) = omission.AskedBy(errand.Needs);
        Candidate[] free = Array.FindAll(errand.Ranking, one => !one.Bars.HasFlag(Bars.Taken));
        string qualified = $"qualified in {List(asked.Select(Quote))}";
        string? tie = Tie(errand);
        if (Array.TrueForAll(free, one => one.Bars.HasFlag(Bars.Level)))
        {
            string detail = tie is not null
                ? $"{tie}, who holds level {problem.Operators[free[0].Operator].Skill}; level {level} is needed."
                : problem.Policy.Skills == SkillPolicy.Independent
                    ? $"Needs level {level}; skills are independent, and nobody on staff holds exactly that level."
                    : $"Needs level {level}; the highest on staff is {problem.Operators.Max(op => op.Skill)}.";
            return new Cause(NoSkill, detail, $"Let an operator of skill {level} come.");
        }

        return Named(free, Bars.Refusal) is { Length: > 0 } refused
            ? new Cause(Refused, $"Refuses {refused}, and nobody else may give this care.", "Lift a refusal.")
            : new Cause(
                NoSkill,
                tie is not null
                    ? $"{tie}, who is not {qualified}."
                    : $"Needs an operator of level {level} who is {qualified}, and there is none.",
                "Let an operator with those qualifications come.");
    }

    private string Named(IEnumerable<Candidate> among, Bars bars) =>
        List(among.Where(one => one.Bars == bars).Select(one => one.Operator).Order().Select(omission.Who));

    private Cause? NoWeek()
    {
        if (Array.TrueForAll(omission.Needs, need => need.Group != NeedTerms.NoGroup))
        {
            return null;
        }

        Need[] own = [.. patient.Needs.Where(need => need.Link is null)];
        int count = own.Sum(need => need.Visits);
        int most = Math.Min(own.Length, patient.VisitsPerDay);
        string visits = Count(count, "visit");
        string days = string.Join(", ", problem.Days);
        string detail = count > problem.Days.Count * most
            ? $"Needs {visits}, at most {(most == 1 ? "one" : most)} a day, and the days are {days}."
            : problem.Patterns is null || most > 1
                ? $"No choice among {days} fits {visits} within the needs' days and minGapDays."
                : $"No row of patterns has exactly the {visits} needed at each level, within the needs' days and "
                    + "minGapDays.";
        return new Cause(NoPattern, detail, "Plan more days or ask for fewer visits; or give each visit of a day its "
            + "own need, and raise visitsPerDay.");
    }

    private Cause? Stopped(Errand errand)
    {
        Candidate closest = errand.Allowed.First();
        OperatorTerms op = omission.Model.Operators[closest.Operator];
        string who = Tie(errand) is { } tie ? $"{tie}, who" : $"{omission.Who(op.Index)} comes closest, and";
        return closest.Hurdle switch
        {
            Hurdle.WorkingDays => OffDuty(errand, closest),
            Hurdle.Road => new Cause(Unreachable,
                "The travel times give no direct way there and back from the base of any operator who could come.",
                "Fill in the missing legs, or check the patient's place."),
            Hurdle.Clock => OutOfHours(errand, op, who),
            Hurdle.Capacity => new Cause(NoCapacity, "A day's care with the way there and back takes "
                + $"{Math.Ceiling(Ticks.ToMinutes(op.LongestDay + closest.Lack))} minutes. {who} has a day of "
                + $"{Math.Floor(Ticks.ToMinutes(op.LongestDay))}."),
            _ => null,
        };
    }

    /// <summary>Where others with the level are at work, the cause is what bars them.</summary>
    private Cause OffDuty(Errand errand, Candidate closest)
    {
        int off = closest.Days & ~omission.Model.Operators[closest.Operator].DayBits;
        string absent = $"does not work on {Days(off)}";
        if (Tie(errand) is { } tie)
        {
            return new Cause(NoWorkingDay, $"{tie}, who {absent}.");
        }

        Candidate[] present = Array.FindAll(errand.Ranking, one => one.Hurdle < Hurdle.WorkingDays);
        string rest = $"{omission.Who(closest.Operator)} may come, but {absent}.";
        return Named(present, Bars.Refusal) is { Length: > 0 } refused
            ? new Cause(Refused, $"Refuses {refused}, and nobody else who may come works the days needed. {rest}")
            : present.Any(one => !one.Bars.HasFlag(Bars.Level))
                ? new Cause(NoSkill, "Nobody with the level who works the days needed is qualified in "
                    + $"{List(omission.AskedBy(errand.Needs).Qualifications.Select(Quote))}. {rest}")
                : new Cause(NoWorkingDay, $"No operator with the level works all the days needed. {rest}");
    }

    private Cause OutOfHours(Errand errand, OperatorTerms op, string who)
    {
        Trip trip = Trip.Direct(op, omission.Terms);
        NeedTerms need = errand.Needs.First(each => each.HasWindow && trip.Lateness(op, each) > 0);
        if (need.Opens > need.Closes)
        {
            return new Cause(UnassignedReasons.Window, "The windows of the linked needs leave it no start.");
        }

        long start = Math.Max(op.Leaves + trip.There, need.Opens);
        string window =
            need.Closes < Ticks.Never ? $"{Time(need.Opens)} to {Time(need.Closes)}" : $"from {Time(need.Opens)}";
        string miss = trip.IsMeantForNight(op, need)
            ? $"works {Time(op.Leaves)} to {Time(op.Returns)}: a night's hours run on past 24:00"
            : start > need.Closes
                ? $"arrives at {Time(start)} at the earliest"
                : $"would be back at {Time(start + need.Service + trip.Back)}, when the shift ends at "
                    + Time(op.Returns);
        return new Cause(UnassignedReasons.Window, errand.Needs.Length > 1
            ? $"Nobody who may come reaches all their windows. For need {need.Index}, {window}: {who} {miss}."
            : $"Nobody who may come reaches the window {window}. {who} {miss}.");
    }

    /// <summary>A visit for several carers, where every allowed week has a day with too few.</summary>
    private Cause? Alone(NeedTerms need)
    {
        NeedTerms[] joint = Candidates.Joint(need);
        if (joint.Length == 1)
        {
            return null;
        }

        OperatorTerms[] able = Array.FindAll(omission.Model.Operators, op =>
            joint.Any(one => one.Crew.Has[op.Index] && Trip.Direct(op, omission.Terms).Fits(op, one)));
        Weekday day = omission.Weeks.Select(week => omission.DaysMissed(need, week)).Distinct()
            .Select(days => Pattern.DaysIn(days).MinBy(each => On(each).Length)).MaxBy(each => On(each).Length);
        string who = On(day) is [_, ..] few ? $"only {List(few.Select(op => omission.Who(op.Index)))}" : "nobody";
        return On(day).Length < joint.Length
            ? new Cause(NoTeam, $"Needs {joint.Length} operators at once, and on {day} {who} can come.")
            : null;

        OperatorTerms[] On(Weekday when) => Array.FindAll(able, op => op.Works((int)when));
    }
}
