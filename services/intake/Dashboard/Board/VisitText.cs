using System.Text.RegularExpressions;
using Hhc.Planning.Absences;
using Hhc.Services.Intake.Visits;
using Hhc.Views.Week;
using static Hhc.Views.Wording;
using Visit = Hhc.Services.Intake.Visits.Visit;

namespace Hhc.Services.Intake.Dashboard.Board;

/// <summary>How visits and rules read to a coordinator.</summary>
internal static partial class VisitText
{
    /// <summary>A visit at the very end of its window is late after a minute, which is nothing to act on.</summary>
    private const double LeastDelay = 5;

    public static bool IsRunningLate(Visit visit) =>
        visit is { Status: VisitStatus.Planned, Late: true } && visit.ExpectedStart - visit.Start >= LeastDelay;

    public static string Status(Visit visit) => visit.Status switch
    {
        VisitStatus.Uncovered => "Not covered",
        VisitStatus.Cancelled => "Cancelled",
        VisitStatus.UnderWay => "Under way",
        VisitStatus.Done => "Done",
        VisitStatus.NoAccess => "No access",
        VisitStatus.Overdue => "Overdue",
        _ when IsRunningLate(visit) => "Running late",
        _ => visit.Locked ? "Locked" : "Planned",
    };

    /// <summary>The class that colours it.</summary>
    public static string Tone(Visit visit) => IsRunningLate(visit) ? "late"
        : visit is { Status: VisitStatus.Planned, Locked: true } ? "locked"
        : visit.Status;

    /// <summary>A sign beside the colour. A lock is drawn by the style sheet.</summary>
    public static string? Mark(Visit visit) => Tone(visit) switch
    {
        VisitStatus.Done => "✓",
        VisitStatus.UnderWay => "●",
        VisitStatus.NoAccess => "×",
        VisitStatus.Overdue or VisitStatus.Uncovered => "!",
        "late" => $"+{Number(visit.ExpectedStart - visit.Start ?? 0)}",
        _ => null,
    };

    /// <summary>"wound care, 30 min", without an id that the service gave.</summary>
    public static string Care(Visit visit) =>
        (GivenId().IsMatch(visit.NeedId) ? "" : $"{visit.NeedId}, ") + Duration(visit.Minutes);

    public static string Travel(double added) => Math.Abs(added) < 0.5
        ? "No extra travel"
        : $"{Duration(Math.Abs(added))} {(added > 0 ? "more" : "less")} travel";

    /// <summary>The first number in the text, as an address that a phone can call.</summary>
    public static string Dialled(string phone) =>
        "tel:" + string.Concat(Numeral().Match(phone).Value.Replace("(0)", "").Where(c => c is '+' or >= '0'));

    public static string Rule(string rule) => rule switch
    {
        Rules.Window => "Outside the agreed times",
        Rules.Shift => "Outside the shift",
        Rules.Capacity => "Too much work for one shift",
        Rules.WeeklyCapacity => "Over the weekly hours",
        Rules.Rest => "Too little rest between days",
        Rules.Break => "No time for the break",
        Rules.Pin => "Pinned to someone else",
        Rules.Refusal => "The patient refuses this carer",
        Rules.Pattern => "Not on the agreed days",
        Rules.Skill or Rules.Qualification => "Not qualified",
        Rules.Overlap => "Clashes with another visit",
        Rules.Arrival or Rules.NoWay => "Cannot get there in time",
        Rules.Absence => "Away at that time",
        Rules.WorkingDay => "Not working that day",
        Rules.Together => "Two carers must come together",
        Rules.Order => "Must follow another visit",
        Rules.Steady => "Far from the usual time",
        Rules.Continuity => "Not the usual carer",
        Rules.Told => "Moves a visit that a patient expects",
        "status" => "Too late",
        "start" or "date" => "Not at that time",
        _ => "Against a rule",
    };

    /// <summary>
    /// The planner's sentence, with names in place of the ids that it quotes, and dates as people say them.
    /// </summary>
    public static string WithNames(string? sentence, WeekView people) => Technical().Replace(sentence ?? "", found =>
    {
        if (!found.Groups["id"].Success)
        {
            return Dates.Parse(found.Groups["date"].Value) is { } date ? ShortName(PlanDay.Of(date)) : "";
        }

        string id = found.Groups["id"].Value;
        (string? patient, string? carer) =
            (people.FindPatient(id) is { } one ? NameOf(one) : null, people.FindCaseload(id)?.Name);
        return found.Groups["kind"].Value.ToLowerInvariant() switch
        {
            "patient" => patient,
            "operator" => carer,
            _ => patient is null || carer is null ? patient ?? carer : null,
        } ?? found.Value;
    });

    [GeneratedRegex("(?:(?<kind>[Oo]perator|[Pp]atient) )?\"(?<id>[^\"]*)\""
        + @"|(?:[A-Z][a-z]{2} )?(?<date>\d{4}-\d\d-\d\d)| \(minute [\d.,]+\)")]
    private static partial Regex Technical();

    [GeneratedRegex(@"^n\d+$")]
    private static partial Regex GivenId();

    [GeneratedRegex(@"\+?[0-9(][0-9 ().-]{3,}")]
    private static partial Regex Numeral();
}
