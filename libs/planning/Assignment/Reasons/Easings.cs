using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;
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

    /// <summary>
    /// Why the visits are missed, if it takes this change to make them; null where that does not show.
    /// </summary>
    public Cause? Blame { get; init; }
}

/// <summary>Lists the changes that might let omitted visits in, the likeliest and mildest first.</summary>
internal sealed partial class Easings
{
    private readonly List<Easing> all = [];
    private readonly Omission omission;
    private readonly Patient patient;
    private readonly Policy policy;
    private readonly int[] team;
    private readonly Operator[] staff;

    private Easings(Omission omission, int[] team)
    {
        (this.omission, patient, policy) = (omission, omission.Patient, omission.Problem.Policy);
        (this.team, staff) = (team, Array.ConvertAll(team, op => omission.Problem.Operators[op]));
    }

    public static List<Easing> For(Omission omission, int[] team)
    {
        var easings = new Easings(omission, team);
        easings.AddNightClock();
        easings.AddMostOperators();
        easings.AddWorkingTime();
        easings.AddHeldTimes();
        easings.AddHours();
        easings.AddShifts();
        easings.AddWhoMayCome();
        easings.AddWeeks();
        easings.AddHiring();
        return easings.all;
    }

    private static ulong BitsOf(IEnumerable<TrialVisit> visits) =>
        visits.Aggregate(0UL, (days, visit) => days | (1UL << visit.Day));

    private static string Quoted(IEnumerable<string> names) => string.Join(", ", names.Select(Quote));

    private string DaysOf(IEnumerable<TrialVisit> visits) => omission.Days(BitsOf(visits));

    private string Which(int need) => patient.Needs.Count > 1 ? $"need {omission.NameOf(need)}" : "the need";

    private void AddMostOperators()
    {
        int most = patient.MaxOperators ?? policy.MaxOperators ?? int.MaxValue;
        int Seen(TrialVisit[] visits) => visits.Where(visit => !visit.Need.IsPinnedOn(visit.Day))
            .GroupBy(visit => omission.Model.Timeline.WeekOf(visit.Day))
            .Max(week => (int?)week.DistinctBy(visit => visit.Operator).Count()) ?? 0;
        Add(NoTeam, most < patient.Visits,
            setting => setting.With(who => who with { MaxOperators = who.Visits }),
            (_, visits) => Seen(visits) > most ? [$"raise the patient's maxOperators to {Seen(visits)}"] : [],
            Crowding.MostOperators);
    }

    private void AddWhoMayCome()
    {
        AddForPatient(NoSkill, omission.Needs.Any(need => need.Role.Needs.Length > 1),
            who => who with { Continuity = Continuity.Need }, "set the patient's continuity to \"need\"");
        Continuity loose = omission.Model.IsDated ? Continuity.Team : Continuity.None;
        AddForPatient(
            null, omission.Needs.Any(need => !need.Role.IsLoose && (need.Visits > 1 || loose == Continuity.Team)),
            who => who with { Continuity = loose },
            $"set the patient's continuity to \"{loose.ToString().ToLowerInvariant()}\"");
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
        AddForNeeds(NoPattern, need => need.Link is null
                && (need.Visits > 1 ? need.MinGapDays ?? 7 / need.Visits : omission.Model.IsDated
                    ? need.MinGapDays
                    : 1) > 1,
            (need, _) => need with { MinGapDays = 1 }, (_, which) => $"set minGapDays of {which} to 1");
        int needs = Enumerable.Range(0, omission.Model.Days).Max(day => omission.Terms.Needs.Count(
            need => need.Leads && Bits.Has(need.Course?.Open ?? ulong.MaxValue, day)));
        int most = omission.Model.IsDated ? Limits.VisitsPerDay : Limits.NeedsSharingDays;
        Add(NoPattern, patient.VisitsPerDay < needs && needs <= most,
            setting => setting.With(who => who with { VisitsPerDay = needs }),
            (_, _) => [$"raise visitsPerDay to {needs}"],
            omission.Model.IsDated ? Causes.DayIsFull(patient) : null);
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
        // Hours that reach into the next date would tie every visit to that date's.
        bool isByDay = omission.Model.IsDated && omission.Model.Daylight.End <= Ticks.PerDay
            && Array.TrueForAll(
                omission.Needs, need => need.Opens + need.Service < Ticks.PerDay - (60 * Ticks.PerMinute));
        IEnumerable<Operator> hired = omission.Needs.GroupBy(need => need.Role, (_, needs) => omission.AskedBy(needs))
            .Select((asked, index) => new Operator
            {
                Id = "",
                Skill = asked.Level,
                Qualifications = asked.Qualifications,
                Capacity = Limits.ClockMinutes,
                Shift = new Window(0, isByDay ? Limits.DayMinutes : Limits.ClockMinutes),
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
        Func<Problem, TrialVisit[], IEnumerable<string?>> words, Cause? blame = null) => all.AddRange(
        applies ? [new Easing((setting, _) => change(setting), words) { Reason = reason, Blame = blame }] : []);

    /// <summary>Makes the changes that an action adds graded, and has them give a cause away.</summary>
    private void Graded(Action add, Cause? blame = null)
    {
        int first = all.Count;
        add();
        for (int index = first; index < all.Count; index++)
        {
            all[index] = all[index] with { IsGraded = true, Blame = blame };
        }
    }

    private void AddForPatient(string? reason, bool applies, Func<Patient, Patient> change, string words) =>
        Add(reason, applies, setting => setting.With(change), (_, _) => [words]);

    /// <summary>A change of its own for each need. The words get the need as eased, and what to call it.</summary>
    private void AddForNeeds(
        string? reason, Func<Need, bool> applies, Func<Need, int, Need> change, Func<Need, string, string> words)
    {
        foreach (int index in Enumerable.Range(0, patient.Needs.Count)
            .Where(index => applies(patient.Needs[index]) && Matters(omission.Terms.Needs[index])))
        {
            var easing = new Easing(
                (setting, minutes) => setting.WithNeed(index, need => change(need, minutes)),
                (problem, _) => [words(problem.Patients[0].Needs[index], Which(index))]);
            all.Add(easing with { Reason = reason });
        }
    }

    /// <summary>On dates, a need is eased only for its own visits and for those that are linked to them.</summary>
    private bool Matters(NeedTerms need) =>
        !omission.Model.IsDated || Array.Exists(omission.Needs, wanted => wanted.Leader == need.Leader);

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

    /// <summary>The words get the operator as they are, the same as eased, and their new visits.</summary>
    private Func<Problem, TrialVisit[], IEnumerable<string?>> ForEachWhoComes(
        Func<Operator, Operator, TrialVisit[], string?> words) =>
        (problem, visits) => visits.Where(visit => visit.IsNew && visit.Operator < staff.Length)
            .GroupBy(visit => visit.Operator, (op, own) => words(staff[op], problem.Operators[op], [.. own]));
}
