using System.Globalization;
using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Assignment;

/// <summary>Needs of one patient that a finished plan does not serve in full.</summary>
/// <param name="Snapshot">The plan, with the totals of its tours.</param>
/// <param name="Expected">Its times.</param>
/// <param name="Terms">The patient.</param>
/// <param name="Made">The visits that the patient does get.</param>
internal sealed record Omission(
    Snapshot Snapshot, Expectations Expected, PatientTerms Terms, (NeedTerms Need, int Shift)[] Made)
{
    public Model Model => Snapshot.Model;

    public Problem Problem => Model.Problem;

    public Patient Patient => Problem.Patients[Terms.Index];

    /// <summary>Those to be explained; in a standing week, at first all that lack a visit.</summary>
    public NeedTerms[] Needs { get; init; } =
        Array.FindAll(Terms.Needs, need => Made.Count(visit => visit.Need == need) < need.Visits);

    /// <summary>On dates, for each of the patient's needs, the days whose visit is missed.</summary>
    public ulong[] Missed { get; init; } = [];

    /// <summary>Those of them that are to be explained.</summary>
    public ulong[] Wanted { get; init; } = [];

    public Pattern[] Weeks { get; } = WeeksWith(Terms, Made);

    /// <summary>The days on which a visit to the patient has begun.</summary>
    public ulong DaysBegun => BegunFor(Terms);

    /// <summary>The allowed weeks that have some visits.</summary>
    public static Pattern[] WeeksWith(PatientTerms patient, (NeedTerms Need, int Shift)[] visits) =>
        Array.FindAll(patient.Patterns, week => Array.TrueForAll(visits, visit =>
            visit.Need.Group != NeedTerms.NoGroup && week.With(visit.Need.Group, visit.Shift % Model.Week) == week));

    /// <summary>An operator as a detail names one.</summary>
    public static string Who(Operator op) =>
        op.Name is { Length: > 0 } name ? $"{Quote(name)} ({Printable(op.Id)})" : Quote(op.Id);

    public static string List(IEnumerable<string> names)
    {
        string[] all = [.. names];
        return string.Join(", ", all.Take(5)) + (all.Length > 5 ? $" and {all.Length - 5} more" : "");
    }

    public static string Weekdays(int bits) => string.Join(", ", Pattern.DaysIn(bits));

    /// <summary>"Mon, Thu"; on dates "Mon 1 Mar, Thu 4 Mar", or "every Mon, Thu" where that says the same.</summary>
    public string Days(ulong days)
    {
        Timeline timeline = Model.Timeline;
        int weekdays = timeline.WeekdaysOf(days);
        return !Model.IsDated ? Weekdays(weekdays)
            : timeline.Days >= 3 * Model.Week && timeline.On(weekdays) == days ? $"every {Weekdays(weekdays)}"
            : string.Join(", ", Bits.In(days).Select(day =>
                timeline.DateOf(day)!.Value.ToString("ddd d MMM", CultureInfo.InvariantCulture)));
    }

    public string Who(int op) => Who(Problem.Operators[op]);

    /// <summary>A need's id where the user gave it one, and else its place in the list.</summary>
    public string NameOf(int need) =>
        Patient.Needs[need] is { Id: { } id } named && id != (named with { Id = null }).KeyAt(need)
            ? Quote(id)
            : $"{need}";

    /// <summary>The days on which a week has a visit of the need that is not made, a bit for each.</summary>
    public int DaysMissed(NeedTerms need, Pattern week) => need.Group == NeedTerms.NoGroup ? 0 : Made.Aggregate(
        (int)(week.Slots >> Pattern.Slot(need.Group, 0)) & Pattern.AllDays,
        (days, visit) => visit.Need == need ? days & ~(1 << (visit.Shift % Model.Week)) : days);

    /// <summary>The days on which a new visit of a need would stand for one that is wanted.</summary>
    public ulong Scope(NeedTerms need)
    {
        if (!Model.IsDated)
        {
            return Model.Timeline.All;
        }

        ulong wanted = Wanted[need.Index];
        ulong weeks =
            wanted != 0 && (!need.IsServable || need.Course!.Calendar.Rule is { Once: true } or { Every: > 1 })
            ? Model.Timeline.All
            : Model.Timeline.Weeks.Aggregate(0UL, (days, week) => days | ((week & wanted) == 0 ? 0 : week));
        return weeks & ~(need.IsServable ? Missed[need.Index] & ~wanted : 0);
    }

    /// <summary>The hours of anyone's visit on a day, whatever they may have been told.</summary>
    public Hours[] MenuOf(NeedTerms need, int day) => need.Course?.Menus?[day] is not { } own ? need.Menu
        : Model.Calendars.IsEverAway(Problem.Patients[need.Patient])
            || Bits.Has(BegunFor(Model.Patients[need.Patient]), day) ? own
        : need.Menu;

    /// <summary>Whom continuity gives the need to, for the visits that they make already; else nobody.</summary>
    public int HolderOf(NeedTerms need) => need.Role.IsLoose ? Model.Nobody
        : Model.IsDated ? Math.Max(Model.Nobody, Snapshot.Ledger.UsualOf(need.Role, out _))
        : Made.Where(visit => visit.Need.Role == need.Role).Select(visit => visit.Shift / Model.Stride)
            .FirstOrDefault(Model.Nobody);

    public string? PinOf(NeedTerms need) =>
        CareParts.PinOf(Patient, Array.ConvertAll(need.Role.Needs, each => Patient.Needs[each.Index]));

    /// <summary>What an operator must hold to serve all of some needs.</summary>
    public (int Level, string[] Qualifications) AskedBy(IEnumerable<NeedTerms> needs)
    {
        Need[] own = [.. needs.Select(need => Patient.Needs[need.Index])];
        return (own.Max(need => Problem.Policy.LevelOf(Patient, need)),
            [.. own.SelectMany(need => need.Qualifications ?? []).Distinct()]);
    }

    /// <summary>Why an operator may not give some care.</summary>
    /// <param name="index">Who.</param>
    /// <param name="asked">What the care asks.</param>
    /// <param name="only">The id of the only one who may come; null where there is a choice.</param>
    public Bars BarsOf(int index, (int Level, string[] Qualifications) asked, string? only)
    {
        Operator op = Problem.Operators[index];
        return (Model.Operators[index].Holds(asked.Level) ? 0 : Bars.Level)
            | (asked.Qualifications.Length == 0 || op.IsQualifiedIn(asked.Qualifications) ? 0 : Bars.Qualification)
            | (Patient.Refuses?.Contains(op.Id) == true ? Bars.Refusal : 0)
            | ((only ?? op.Id) == op.Id ? 0 : Bars.Taken);
    }

    private static ulong BegunFor(PatientTerms patient) =>
        patient.Needs.Aggregate(0UL, (days, need) => days | (need.Course?.Past ?? 0));
}
