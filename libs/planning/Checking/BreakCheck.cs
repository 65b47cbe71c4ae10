using static Hhc.Planning.Checking.Audit;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Checking;

/// <summary>
/// The time between two visits, and the leg to be driven in it. The shift's start and end stand in before the first
/// visit and after the last.
/// </summary>
internal readonly record struct Interval(double From, double To, double Leg);

/// <summary>Whether a day has the break that it needs. A break may interrupt a drive, but never a visit.</summary>
internal static class BreakCheck
{
    /// <summary>
    /// What is wrong, as the rest of a sentence about the tour; null if nothing is. Where the plan states no start,
    /// any interval with room will do.
    /// </summary>
    public static string? Fault(Break rest, double? stated, List<Interval> intervals, double workload)
    {
        (double earliest, double latest) = rest.Window;
        string hours = $"from {Clock(earliest)} to {Clock(latest)}";
        if (stated is not { } start)
        {
            return !IsNeeded(rest, intervals, workload) || intervals.Exists(free => Fits(rest, free, earliest, latest))
                ? null
                : $"has no room for a break of {Number(rest.Minutes)} minutes that starts {hours}.";
        }

        if (!(start >= earliest - Slack && start <= latest + Slack))
        {
            return $"the break starts at {Time(start)}, outside its window {hours}.";
        }

        return intervals.Exists(free => Fits(rest, free, start, start))
            ? null
            : $"the break of {Number(rest.Minutes)} minutes at {Time(start)} does not fit "
                + "beside the visits and the travel, within the shift.";
    }

    /// <summary>Whether the break, as stated or else as needed, lies between two visits.</summary>
    public static bool IsBetweenVisits(Break rest, double? stated, List<Interval> intervals, double workload) =>
        intervals.Count > 2 && (stated is { } start
            ? start > intervals[0].To && start < intervals[^2].To
            : IsNeeded(rest, intervals, workload)
                && intervals[1..^1].Exists(free => Fits(rest, free, rest.Window.From, rest.Window.To)));

    private static bool IsNeeded(Break rest, List<Interval> intervals, double workload)
    {
        double leaves = intervals[0].To - intervals[0].Leg;
        double returns = intervals[^1].From + intervals[^1].Leg;
        return workload > rest.After + Slack
            && returns > rest.Window.To + Slack
            && leaves < rest.Window.From + rest.Minutes - Slack;
    }

    private static bool Fits(Break rest, Interval free, double earliest, double latest) =>
        free.To - free.From >= free.Leg + rest.Minutes - Slack
        && Math.Max(earliest, free.From) <= Math.Min(latest, free.To - rest.Minutes) + Slack;
}
