using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;
using Hhc.Planning.Validation;
using static Hhc.Planning.Assignment.Omission;
using static Hhc.Planning.UnassignedReasons;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Assignment;

/// <summary>A change to one field of the problem.</summary>
/// <param name="Reason">The reason that it answers best; null for none in particular.</param>
/// <param name="Apply">Makes it, by so many minutes where it is one of the clock.</param>
/// <param name="Words">Asks for as much of it as a trial's visits use, given the setting that it led to.</param>
/// <param name="IsGraded">Whether the minutes matter.</param>
internal sealed record Easing(
    string? Reason,
    Func<Setting, int, Setting> Apply,
    Func<Problem, TrialVisit[], IEnumerable<string>> Words,
    bool IsGraded = false);

/// <summary>Lists the changes that might let omitted visits in, the likeliest and mildest first.</summary>
internal sealed class Easings(Omission omission, int[] team)
{
    private readonly Patient patient = omission.Patient;
    private readonly Policy policy = omission.Problem.Policy;
    private readonly Operator[] staff = Array.ConvertAll(team, op => omission.Problem.Operators[op]);

    public Easing[] All() => [.. First(), .. OfStaff(), .. OfTimes(), .. OfWho(), .. OfWeeks(), .. Hiring()];

    private static string Span(Window window) =>
        double.IsFinite(window.To) ? $"{Clock(window.From)} to {Clock(window.To)}" : $"from {Clock(window.From)}";

    private static double Earlier(double time, int minutes) => Math.Max(0, Math.Floor(time) - minutes);

    private static double Later(double time, int minutes) =>
        double.IsFinite(time) ? Math.Min(Limits.ClockMinutes, Math.Ceiling(time) + minutes) : time;

    private static Easing OfPatient(string? reason, Func<Patient, Patient> change, string words) =>
        new(reason, (setting, _) => setting.With(change), (_, _) => [words]);

    /// <summary>These two are the cause wherever they help.</summary>
    private IEnumerable<Easing> First()
    {
        IEnumerable<Easing> night = OfNeeds(
            UnassignedReasons.Window,
            index => team.Select(op => omission.Model.Operators[op]).Any(op => Candidates.IsMeantForNight(
                op, omission.Terms.Needs[index], Trip.Direct(omission.Model, op, omission.Terms)))
                && omission.Needs.Any(need => need.Index == index),
            (need, _) => need with { Window = new(need.Window!.Value.From + Limits.DayMinutes, need.Window.Value.To + Limits.DayMinutes) },
            (need, which) => $"write the window of {which} as {Span(need.Window!.Value)}");
        return (patient.MaxOperators ?? policy.MaxOperators) is not { } most || most >= patient.Visits ? night : night.Append(new Easing(
            NoTeam,
            (setting, _) => setting.With(who => who with { MaxOperators = who.Visits }),
            (_, visits) => visits.DistinctBy(visit => visit.Operator).Count() is var seen && seen > most
                ? [$"raise the patient's maxOperators to {seen}"]
                : []));
    }

    private IEnumerable<Easing> OfStaff() =>
    [
        .. policy.Capacity == CapacityPolicy.None ? [] : (Easing[])
        [
            new(NoCapacity, (setting, _) => setting with { MayOverload = true }, ForEachOperator((op, _, visits) =>
                Math.Ceiling(Ticks.ToMinutes(visits.Max(visit => visit.Overload))) is > 0 and double more
                    ? $"raise the capacity of {Who(op)} to {Math.Ceiling(op.Capacity + more)}, which is {Count((long)more, "minute")} "
                        + $"more, for {DaysOf(visits.Where(visit => visit.Overload > 0))}"
                    : null)),
        ],
        .. OfOperators(null, op => op.Hours.To < Limits.ClockMinutes,
            (op, minutes) => op with { Shift = op.Hours with { To = Later(op.Hours.To, minutes) } },
            (op, eased, _) => $"end the shift of {Who(op)} at {Clock(eased.Hours.To)}", graded: true),
        .. OfOperators(null, op => op.Hours.From > 0,
            (op, minutes) => op with { Shift = op.Hours with { From = Earlier(op.Hours.From, minutes) } },
            (op, eased, _) => $"start the shift of {Who(op)} at {Clock(eased.Hours.From)}", graded: true),
        .. OfOperators(NoWorkingDay, op => omission.Problem.WorkingDays(op).Count() < omission.Problem.Days.Count,
            (op, _) => op with { Days = null },
            (op, _, visits) => DaysOf(visits.Where(visit => !op.Days!.Contains((Weekday)visit.Day))) is { Length: > 0 } days
                ? $"add {days} to the days of {Who(op)}"
                : null),
    ];

    private IEnumerable<Easing> OfTimes() =>
    [
        .. OfNeeds(null, index => patient.Needs[index].Window is not null,
            (need, minutes) => need with { Window = new(Earlier(need.Window!.Value.From, minutes), Later(need.Window.Value.To, minutes)) },
            (need, which) => $"widen the window of {which} to {Span(need.Window!.Value)}", graded: true),
        .. OfNeeds(null, index => patient.Needs[index].Gap is not null,
            (need, _) => need with { Gap = new(0, double.PositiveInfinity) },
            (_, which) => $"open the gap of {which} to [0, null]"),
        .. OfOperators(null, op => op.Break is not null,
            (op, _) => op with { Break = null }, (op, _, _) => $"do without the break of {Who(op)}"),
    ];

    private IEnumerable<Easing> OfWho()
    {
        Continuity continuity = policy.ContinuityOf(patient);
        if (continuity == Continuity.Full && patient.Needs.Count(need => need.Link is null) > 1)
        {
            yield return OfPatient(NoSkill, who => who with { Continuity = Continuity.Need }, "set the patient's continuity to \"need\"");
        }

        if (continuity != Continuity.None && omission.Needs.Any(need => need.Visits > 1))
        {
            yield return OfPatient(null, who => who with { Continuity = Continuity.None }, "set the patient's continuity to \"none\"");
        }

        if (omission.Needs.Any(need => omission.PinOf(need) is not null))
        {
            yield return OfPatient(
                NoSkill,
                who => who with { Operator = null, Needs = [.. who.Needs.Select(need => need with { Operator = null })] },
                "remove the pin in \"operator\"");
        }

        if (patient.Refuses is { Count: > 0 } refused)
        {
            yield return new Easing(Refused, (setting, _) => setting.With(who => who with { Refuses = null }),
                ForEachOperator((op, _, _) => refused.Contains(op.Id) ? $"take {Who(op)} out of \"refuses\"" : null));
        }

        string[] asked = omission.AskedBy(omission.Needs).Qualifications;
        foreach (Easing easing in OfOperators(NoSkill, op => !op.IsQualifiedIn(asked),
            (op, _) => op with { Qualifications = [.. asked.Union(op.Qualifications ?? [])] },
            (op, _, visits) => omission.AskedBy(visits.Select(visit => visit.Need)).Qualifications.Except(op.Qualifications ?? []).ToArray() is [_, ..] lacking
                ? $"add {string.Join(", ", lacking.Select(Quote))} to the qualifications of {Who(op)}"
                : null))
        {
            yield return easing;
        }
    }

    private IEnumerable<Easing> OfWeeks()
    {
        Need[] own = [.. patient.Needs.Where(need => need.Link is null)];
        List<Easing> easings =
        [
            .. OfNeeds(NoPattern, index => patient.Needs[index].Days is not null,
                (need, _) => need with { Days = null }, (_, which) => $"allow any days for {which}"),
            .. OfNeeds(NoPattern, index => patient.Needs[index] is { Link: null, Visits: > 1 } need && (need.MinGapDays ?? 7 / need.Visits) > 1,
                (need, _) => need with { MinGapDays = 1 }, (_, which) => $"set minGapDays of {which} to 1"),
        ];
        if (patient.VisitsPerDay < own.Length && own.Length <= Limits.NeedsSharingDays)
        {
            easings.Add(OfPatient(NoPattern, who => who with { VisitsPerDay = own.Length }, $"raise visitsPerDay to {own.Length}"));
        }

        if (omission.Problem.Patterns is not null && !patient.MayHaveSeveralADay)
        {
            easings.Add(new Easing(NoPattern, (setting, _) => setting with { Problem = setting.Problem with { Patterns = null } },
                (problem, visits) => [$"add the row [{string.Join(", ", problem.Days.Select(day => LevelOn(day, visits)))}] to patterns"]));
        }

        return easings;

        int LevelOn(Weekday day, TrialVisit[] visits) => visits.Where(visit => visit.Day == (int)day && visit.Need.Leads)
            .Select(visit => patient.Needs[visit.Need.Index].Skill).FirstOrDefault();
    }

    /// <summary>One for each role, with all the hours there are, and so dear that the staff are asked first.</summary>
    private IEnumerable<Easing> Hiring()
    {
        Operator[] hired =
        [
            .. omission.Needs.GroupBy(need => need.Role, (_, needs) => omission.AskedBy(needs)).Select((asked, index) => new Operator
            {
                Id = $"\0{index}",
                Skill = asked.Level,
                Qualifications = asked.Qualifications,
                Capacity = Limits.ClockMinutes,
                Shift = new(0, Limits.ClockMinutes),
                VisitCost = Limits.Cost,
            }),
        ];
        yield return new Easing(
            null,
            (setting, _) => setting with { Problem = setting.Problem with { Operators = [.. setting.Problem.Operators, .. hired] } },
            (problem, visits) => visits.Where(visit => visit.Operator >= staff.Length).GroupBy(visit => visit.Operator, (op, own) =>
                $"add an operator of skill {problem.Operators[op].Skill}"
                + (problem.Operators[op].Qualifications is [_, ..] held ? $" with the qualifications {string.Join(", ", held.Select(Quote))}" : "")
                + $" who has time on {DaysOf(own)}"));
    }

    private static string DaysOf(IEnumerable<TrialVisit> visits) =>
        Days(Pattern.BitsOf(visits.Select(visit => (Weekday)visit.Day)));

    /// <summary>One change to all the needs that it applies to; none where there are none.</summary>
    private Easing[] OfNeeds(
        string? reason, Func<int, bool> applies, Func<Need, int, Need> change, Func<Need, string, string> words, bool graded = false)
    {
        int[] needs = [.. Enumerable.Range(0, patient.Needs.Count).Where(applies)];
        return Array.ConvertAll(needs, index => new Easing(
            reason,
            (setting, minutes) => setting.WithNeeds((need, at) => at == index ? change(need, minutes) : need),
            (problem, _) => [words(problem.Patients[0].Needs[index], patient.Needs.Count > 1 ? $"need {index}" : "the need")],
            graded));
    }

    /// <summary>The same for operators. Its words are for those who then come.</summary>
    private Easing[] OfOperators(
        string? reason, Func<Operator, bool> applies, Func<Operator, int, Operator> change,
        Func<Operator, Operator, TrialVisit[], string?> words, bool graded = false) => !staff.Any(applies) ? [] :
    [
        new(reason, (setting, minutes) => setting.WithOperators(op => applies(op) && op.Id[0] != '\0' ? change(op, minutes) : op),
            ForEachOperator((op, eased, visits) => applies(op) ? words(op, eased, visits) : null), graded),
    ];

    /// <summary>The words get the operator as they are, the operator as eased, and their visits to the patient.</summary>
    private Func<Problem, TrialVisit[], IEnumerable<string>> ForEachOperator(Func<Operator, Operator, TrialVisit[], string?> words) =>
        (problem, visits) => visits.Where(visit => visit.Operator < staff.Length)
            .GroupBy(visit => visit.Operator, (op, own) => words(staff[op], problem.Operators[op], [.. own])).OfType<string>();
}
