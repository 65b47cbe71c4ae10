using Hhc.Planning;
using Spectre.Console;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Cli.Terminal;

/// <summary>How a date differs from the standing week. What is not covered comes last, where the eye lands.</summary>
internal static class CoverDigest
{
    public static void Show(Screen screen, Problem problem, Plan plan)
    {
        Cover cover = plan.Cover!;
        Dictionary<string, string?> names = problem.Patients.ToDictionary(one => one.Id, one => one.Name);
        screen.Line(
            $"{cover.Date.DayOfWeek} {cover.Date:O}: {Count(plan.Tours.Sum(tour => tour.Stops.Count), "visit")} in "
            + $"{Count(plan.Tours.Count, "tour")}, {Number(Math.Round(plan.Summary!.Travel))} min of travel"
            + (cover.Finished.Count > 0 ? $", {Number(cover.Finished.Count)} finished" : ""),
            Screen.Strong);
        List("cancelled", Screen.Strong, cover.Cancelled, _ => "the patient is away");
        List("at another time", Screen.Strong, cover.Retimed, visit => Clock(visit.Start!.Value));
        List("covered by others", Screen.Strong, cover.Covered, visit =>
            $"{visit.Operator} at {Clock(visit.Start!.Value)}, {(visit.Known == true ? "known" : "new")} to the patient"
            + (visit.Reason == CoverReasons.Room ? ", to make room" : ""));
        List("not covered", Screen.Bad, cover.Uncovered, visit => $"[{visit.Reason}] {visit.Detail}");

        void List(string title, Style style, IReadOnlyList<DatedVisit> visits, Func<DatedVisit, string> outcome)
        {
            if (visits.Count > 0)
            {
                screen.Line();
                screen.Line($"{Count(visits.Count, "visit")} {title}", style);
            }

            foreach (DatedVisit visit in visits)
            {
                screen.Line($"  {$"{visit.Patient} {names[visit.Patient]}".TrimEnd()} "
                    + $"({visit.UsualOperator} at {Clock(visit.UsualStart!.Value)}): {outcome(visit)}");
            }
        }
    }
}
