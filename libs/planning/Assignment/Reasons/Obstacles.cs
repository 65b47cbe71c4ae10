using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;
using static Hhc.Planning.Assignment.Omission;
using static Hhc.Planning.UnassignedReasons;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Assignment;

/// <summary>
/// Words what keeps a standing week's visits from being made even by operators who have nobody else to see.
/// </summary>
internal sealed class Obstacles(Omission omission, Candidates candidates)
{
    private readonly Problem problem = omission.Problem;
    private readonly Patient patient = omission.Patient;

    /// <summary>Null where only other visits can be in the way.</summary>
    public Cause? Find() => problem.Operators.Count == 0
        ? Causes.NoOperators
        : First(errand => errand.Allowed.Any() ? null : Causes.Barred(omission, errand, Tie(errand)))
            ?? NoWeek() ?? First(Stopped) ?? omission.Needs.Select(Alone).FirstOrDefault(cause => cause is not null);

    private Cause? First(Func<Errand, Cause?> find) => candidates.Errands
        .Select(errand => find(errand) is { } cause ? cause with { Detail = Subject(errand) + cause.Detail } : null)
        .FirstOrDefault(cause => cause is not null);

    private string Subject(Errand errand) => patient.Needs.Count == 1 ? ""
        : errand.Needs is [NeedTerms only] ? $"Need {omission.NameOf(only.Index)}: "
        : "With full continuity, one operator serves needs "
            + $"{List(errand.Needs.Select(need => omission.NameOf(need.Index)))}. ";

    /// <summary>The start of a sentence about the only operator who may come; null where there is a choice.</summary>
    private string? Tie(Errand errand) => omission.PinOf(errand.Needs[0]) is { } pin
        ? $"Is pinned to {omission.Who(omission.Model.OperatorIndex[pin])}"
        : omission.HolderOf(errand.Needs[0]) is >= 0 and int holder
            ? $"For continuity, stays with {omission.Who(holder)}"
            : null;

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
            Hurdle.Road => Causes.NoWay,
            Hurdle.Clock => OutOfHours(errand, closest, who),
            Hurdle.Capacity => Causes.TooLong(who, closest.Lack, op.Kinds.Length == 1
                ? op.LongestDay
                : Furthest(errand, closest, Hurdle.Capacity).Reach.Shift!.Capacity),
            _ => null,
        };
    }

    private Cause OffDuty(Errand errand, Candidate closest)
    {
        int off = (int)closest.Days & ~omission.Model.Operators[closest.Operator].DayBits;
        string absent = $"does not work on {Weekdays(off)}";
        string rest = $"{omission.Who(closest.Operator)} may come, but {absent}.";
        return Tie(errand) is { } tie
            ? new Cause(NoWorkingDay, $"{tie}, who {absent}.")
            : Causes.BarredAtWork(omission, errand, rest)
                ?? new Cause(NoWorkingDay, $"No operator with the level works all the days needed. {rest}");
    }

    /// <summary>Of an errand's visits that meet a hurdle, the one that misses by the candidate's lack.</summary>
    private (NeedTerms Need, Reach Reach) Furthest(Errand errand, Candidate closest, Hurdle hurdle) => (
        from need in errand.Needs
        from day in Bits.In(closest.Days)
        let reach = Reach.Of(omission.Model, omission.Model.Operators[closest.Operator], need, day, need.Menu)
        select (need, reach)).MinBy(each => (each.reach.Hurdle != hurdle, each.reach.Lack != closest.Lack));

    private Cause OutOfHours(Errand errand, Candidate closest, string who)
    {
        (NeedTerms need, Reach reach) = Furthest(errand, closest, Hurdle.Clock);
        return Causes.OutOfHours(omission, need, reach, who, isOneOfSeveral: errand.Needs.Length > 1);
    }

    /// <summary>A visit for several carers, where every allowed week has a day with too few.</summary>
    private Cause? Alone(NeedTerms need)
    {
        NeedTerms[] joint = Candidates.Joint(need);
        if (joint.Length == 1)
        {
            return null;
        }

        OperatorTerms[]?[] able = new OperatorTerms[Model.Week][];
        Weekday day = omission.Weeks.Select(week => omission.DaysMissed(need, week)).Distinct()
            .Select(days => Pattern.DaysIn(days).MinBy(each => On(each).Length)).MaxBy(each => On(each).Length);
        return On(day).Length < joint.Length ? Causes.TooFew(omission, joint.Length, $"on {day}", On(day)) : null;

        OperatorTerms[] On(Weekday when) => able[(int)when] ??= Array.FindAll(omission.Model.Operators, op => joint.Any(
            one => one.Crew.Has[op.Index] && Reach.Of(omission.Model, op, one, (int)when, one.Menu).Hurdle == 0));
    }
}
