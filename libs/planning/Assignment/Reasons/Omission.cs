using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Assignment;

/// <summary>Needs of one patient that a finished plan does not serve in full.</summary>
/// <param name="Snapshot">The plan, with the totals of its tours.</param>
/// <param name="Terms">The patient.</param>
/// <param name="Made">The visits that the patient does get.</param>
internal sealed record Omission(Snapshot Snapshot, PatientTerms Terms, (NeedTerms Need, int Shift)[] Made)
{
    public Model Model => Snapshot.Model;

    public Problem Problem => Model.Problem;

    public Patient Patient => Problem.Patients[Terms.Index];

    /// <summary>Those to be explained; at first all that lack a visit.</summary>
    public NeedTerms[] Needs { get; init; } =
        Array.FindAll(Terms.Needs, need => Made.Count(visit => visit.Need == need) < need.Visits);

    public Pattern[] Weeks { get; } = WeeksWith(Terms, Made);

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

    public static string Days(int bits) => string.Join(", ", Pattern.DaysIn(bits));

    public string Who(int op) => Who(Problem.Operators[op]);

    /// <summary>The days on which a week has a visit of the need that is not made, a bit for each.</summary>
    public int DaysMissed(NeedTerms need, Pattern week) => need.Group == NeedTerms.NoGroup ? 0 : Made.Aggregate(
        (int)(week.Slots >> Pattern.Slot(need.Group, 0)) & Pattern.AllDays,
        (days, visit) => visit.Need == need ? days & ~(1 << (visit.Shift % Model.Week)) : days);

    /// <summary>Whom continuity gives the need to, for the visits that they make already; else nobody.</summary>
    public int HolderOf(NeedTerms need) => Made.Where(visit => visit.Need.Role == need.Role && !need.Role.IsLoose)
        .Select(visit => visit.Shift / Model.Stride).FirstOrDefault(Model.Nobody);

    public string? PinOf(NeedTerms need) =>
        CareParts.PinOf(Patient, Array.ConvertAll(need.Role.Needs, each => Patient.Needs[each.Index]));

    /// <summary>What an operator must hold to serve all of some needs.</summary>
    public (int Level, string[] Qualifications) AskedBy(IEnumerable<NeedTerms> needs)
    {
        Need[] own = [.. needs.Select(need => Patient.Needs[need.Index])];
        return (own.Max(need => Problem.Policy.LevelOf(Patient, need)),
            [.. own.SelectMany(need => need.Qualifications ?? []).Distinct()]);
    }
}
