using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;
using Hhc.Planning.Validation;
using static Hhc.Planning.Assignment.Omission;
using static Hhc.Planning.UnassignedReasons;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Assignment;

/// <summary>A change to one field of the problem.</summary>
/// <param name="Apply">Makes it, by so many minutes where it is graded.</param>
/// <param name="Words">Given the eased problem, asks for as much of it as a trial's visits use.</param>
internal sealed record Easing(
    Func<Setting, int, Setting> Apply, Func<Problem, TrialVisit[], IEnumerable<string?>> Words)
{
    /// <summary>The reason that it answers best; null for none in particular.</summary>
    public string? Reason { get; init; }

    public bool IsGraded { get; init; }
}

/// <summary>Lists the changes that might let omitted visits in, the likeliest and mildest first.</summary>
internal sealed class Easings
{
    private readonly List<Easing> all = [];
    private readonly Omission omission;
    private readonly Patient patient;
    private readonly Policy policy;
    private readonly Operator[] staff;

    private Easings(Omission omission, int[] team)
    {
        (this.omission, patient, policy) = (omission, omission.Patient, omission.Problem.Policy);
        staff = Array.ConvertAll(team, op => omission.Problem.Operators[op]);
    }

    public static List<Easing> For(Omission omission, int[] team)
    {
        var easings = new Easings(omission, team);
        easings.AddNightClock(Array.ConvertAll(team, op => omission.Model.Operators[op]));
        easings.AddLimits();
        easings.AddHours();
        easings.AddWhoMayCome();
        easings.AddWeeks();
        easings.AddHiring();
        return easings.all;
    }

    private static Window Earlier(Window span, int minutes) =>
        span with { From = Math.Max(0, Math.Floor(span.From) - minutes) };

    private static Window Later(Window span, int minutes) =>
        span with { To = Math.Min(Limits.ClockMinutes, Math.Ceiling(span.To) + minutes) };

    private static string DaysOf(IEnumerable<TrialVisit> visits) =>
        Days(Pattern.BitsOf(visits.Select(visit => (Weekday)visit.Day)));

    private static string Quoted(IEnumerable<string> names) => string.Join(", ", names.Select(Quote));

    private string Which(int need) => patient.Needs.Count > 1 ? $"need {need}" : "the need";

    private void AddNightClock(OperatorTerms[] team)
    {
        const double Day = Limits.DayMinutes;
        foreach (NeedTerms terms in omission.Needs.Where(need => team.Any(
            op => Trip.Direct(op, omission.Terms).IsMeantForNight(op, need))))
        {
            Window given = patient.Needs[terms.Index].Window!.Value;
            var night = new Window(given.From + Day, given.To + Day);
            Add(UnassignedReasons.Window, true,
                setting => setting.WithNeed(terms.Index, need => need with { Window = night }),
                (_, _) => [$"write the window of {Which(terms.Index)} as {Clock(night.From)} to {Clock(night.To)}"]);
        }
    }

    private void AddLimits()
    {
        int most = patient.MaxOperators ?? policy.MaxOperators ?? int.MaxValue;
        Add(NoTeam, most < patient.Visits,
            setting => setting.With(who => who with { MaxOperators = who.Visits }),
            (_, visits) => visits.DistinctBy(visit => visit.Operator).Count() is var seen && seen > most
                ? [$"raise the patient's maxOperators to {seen}"]
                : []);
        Add(NoCapacity, policy.Capacity == CapacityPolicy.Hard, setting => setting with { MayOverload = true },
            ForEachWhoComes((op, _, visits) =>
                Math.Ceiling(Ticks.ToMinutes(visits.Max(visit => visit.Overload))) is > 0 and double more
                    ? $"raise the capacity of {Who(op)} to {Math.Ceiling(op.Capacity + more)}, which is "
                        + $"{Count((long)more, "minute")} more, for {DaysOf(visits.Where(one => one.Overload > 0))}"
                    : null));
    }

    private void AddHours()
    {
        int first = all.Count;
        AddForOperators(null, op => op.Hours.To < Limits.ClockMinutes,
            (op, minutes) => op with { Shift = Later(op.Hours, minutes) },
            (op, eased, _) => $"end the shift of {Who(op)} at {Clock(eased.Hours.To)}");
        AddForNeeds(null, need => need.Window?.To < Limits.ClockMinutes,
            (need, minutes) => need with { Window = Later(need.Window!.Value, minutes) },
            (need, which) => $"widen the window of {which} to end at {Clock(need.Window!.Value.To)}");
        AddForNeeds(null, need => need.Window?.From > 0,
            (need, minutes) => need with { Window = Earlier(need.Window!.Value, minutes) },
            (need, which) => $"widen the window of {which} to start at {Clock(need.Window!.Value.From)}");
        AddForOperators(null, op => op.Hours.From > 0,
            (op, minutes) => op with { Shift = Earlier(op.Hours, minutes) },
            (op, eased, _) => $"start the shift of {Who(op)} at {Clock(eased.Hours.From)}");
        for (int index = first; index < all.Count; index++)
        {
            all[index] = all[index] with { IsGraded = true };
        }

        AddForNeeds(null, need => need.Gap is not null,
            (need, _) => need with { Gap = new Window(0, double.PositiveInfinity) },
            (_, which) => $"open the gap of {which} to [0, null]");
        AddForOperators(NoWorkingDay, op => omission.Problem.WorkingDays(op).Count() < omission.Problem.Days.Count,
            (op, _) => op with { Days = null },
            (op, _, visits) => DaysOf(visits.Where(one => !op.Days!.Contains((Weekday)one.Day))) is not "" and var days
                ? $"add {days} to the days of {Who(op)}"
                : null);
    }

    private void AddWhoMayCome()
    {
        Continuity continuity = policy.ContinuityOf(patient);
        AddForPatient(NoSkill, omission.Needs.Any(need => need.Role.Needs.Length > 1),
            who => who with { Continuity = Continuity.Need }, "set the patient's continuity to \"need\"");
        AddForPatient(null, continuity != Continuity.None && omission.Needs.Any(need => need.Visits > 1),
            who => who with { Continuity = Continuity.None }, "set the patient's continuity to \"none\"");
        AddForPatient(NoSkill, omission.Needs.Any(need => omission.PinOf(need) is not null),
            who => who with { Operator = null, Needs = [.. who.Needs.Select(need => need with { Operator = null })] },
            "remove the pin in \"operator\"");
        Add(Refused, patient.Refuses?.Count > 0, setting => setting.With(who => who with { Refuses = null }),
            ForEachWhoComes((op, _, _) =>
                patient.Refuses!.Contains(op.Id) ? $"take {Who(op)} out of \"refuses\"" : null));
        string[] asked = omission.AskedBy(omission.Needs).Qualifications;
        AddForOperators(NoSkill, op => !op.IsQualifiedIn(asked),
            (op, _) => op with { Qualifications = [.. asked.Union(op.Qualifications ?? [])] },
            (op, _, visits) => Quoted(omission.AskedBy(visits.Select(visit => visit.Need)).Qualifications
                .Except(op.Qualifications ?? [])) is not "" and var lacking
                ? $"add {lacking} to the qualifications of {Who(op)}"
                : null);
    }

    private void AddWeeks()
    {
        AddForNeeds(NoPattern, need => need.Days is not null,
            (need, _) => need with { Days = null }, (_, which) => $"allow any days for {which}");
        AddForNeeds(NoPattern, need => need is { Link: null, Visits: > 1 } && (need.MinGapDays ?? 7 / need.Visits) > 1,
            (need, _) => need with { MinGapDays = 1 }, (_, which) => $"set minGapDays of {which} to 1");
        int needs = patient.Needs.Count(need => need.Link is null);
        AddForPatient(NoPattern, patient.VisitsPerDay < needs && needs <= Limits.NeedsSharingDays,
            who => who with { VisitsPerDay = needs }, $"raise visitsPerDay to {needs}");
        bool makesWholeWeek = policy.Serve == ServePolicy.Patient || needs == 1;
        Add(NoPattern, omission.Problem.Patterns is not null && !patient.MayHaveSeveralADay && makesWholeWeek,
            setting => setting with { Problem = setting.Problem with { Patterns = null } },
            (problem, visits) =>
                [$"add the row [{string.Join(", ", problem.Days.Select(day => LevelOn(day, visits)))}] to patterns"]);
        AddForOperators(null, op => op.Break is not null,
            (op, _) => op with { Break = null }, (op, _, _) => $"do without the break of {Who(op)}");

        int LevelOn(Weekday day, TrialVisit[] visits) => visits.Where(one => one.Day == (int)day && one.Need.Leads)
            .Select(visit => patient.Needs[visit.Need.Index].Skill).FirstOrDefault();
    }

    /// <summary>One for each role, free at all hours. Each is dearer than the last, so few are used.</summary>
    private void AddHiring()
    {
        IEnumerable<Operator> hired = omission.Needs.GroupBy(need => need.Role, (_, needs) => omission.AskedBy(needs))
            .Select((asked, index) => new Operator
            {
                Id = "",
                Skill = asked.Level,
                Qualifications = asked.Qualifications,
                Capacity = Limits.ClockMinutes,
                Shift = new Window(0, Limits.ClockMinutes),
                VisitCost = Limits.DayMinutes * (index + 1),
            });
        Add(null, true,
            setting => setting with
            {
                Problem = setting.Problem with { Operators = [.. setting.Problem.Operators, .. hired] },
            },
            (problem, visits) => visits.Where(visit => visit.Operator >= staff.Length)
                .GroupBy(visit => visit.Operator, (op, own) => (Hired: problem.Operators[op], Days: DaysOf(own)))
                .Select((one, index) => $"add {(index == 0 ? "an" : "another")} operator of skill {one.Hired.Skill}"
                    + (one.Hired.Qualifications is [_, ..] held ? $" with the qualifications {Quoted(held)}" : "")
                    + $" who has time on {one.Days}"));
    }

    private void Add(
        string? reason, bool applies, Func<Setting, Setting> change,
        Func<Problem, TrialVisit[], IEnumerable<string?>> words) =>
        all.AddRange(applies ? [new Easing((setting, _) => change(setting), words) { Reason = reason }] : []);

    private void AddForPatient(string? reason, bool applies, Func<Patient, Patient> change, string words) =>
        Add(reason, applies, setting => setting.With(change), (_, _) => [words]);

    /// <summary>A change of its own for each need. The words get the need as eased, and what to call it.</summary>
    private void AddForNeeds(
        string? reason, Func<Need, bool> applies, Func<Need, int, Need> change, Func<Need, string, string> words)
    {
        foreach (int index in Enumerable.Range(0, patient.Needs.Count).Where(index => applies(patient.Needs[index])))
        {
            var easing = new Easing(
                (setting, minutes) => setting.WithNeed(index, need => change(need, minutes)),
                (problem, _) => [words(problem.Patients[0].Needs[index], Which(index))]);
            all.Add(easing with { Reason = reason });
        }
    }

    /// <summary>One change for the whole team, which is asked only of those who then come.</summary>
    private void AddForOperators(
        string? reason, Func<Operator, bool> applies, Func<Operator, int, Operator> change,
        Func<Operator, Operator, TrialVisit[], string?> words)
    {
        var easing = new Easing(
            (setting, minutes) => setting.WithOperators(op => applies(op) ? change(op, minutes) : op),
            ForEachWhoComes((op, eased, visits) => applies(op) ? words(op, eased, visits) : null));
        all.AddRange(staff.Any(applies) ? [easing with { Reason = reason }] : []);
    }

    /// <summary>The words get the operator as they are, the same as eased, and their visits to the patient.</summary>
    private Func<Problem, TrialVisit[], IEnumerable<string?>> ForEachWhoComes(
        Func<Operator, Operator, TrialVisit[], string?> words) =>
        (problem, visits) => visits.Where(visit => visit.Operator < staff.Length)
            .GroupBy(visit => visit.Operator, (op, own) => words(staff[op], problem.Operators[op], [.. own]));
}
