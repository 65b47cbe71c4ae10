using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;
using static Hhc.Planning.UnassignedReasons;

namespace Hhc.Planning.Assignment;

/// <summary>Where there is no obstacle, the cause shows in what it takes to let the visits in.</summary>
internal static class Crowding
{
    private const string TooLittle = "Too little room is left with those who could come.";
    private const string NoGap = "No gap was found at a time that suits all who must come.";

    public static Cause MostOperators { get; } =
        new(NoTeam, "No team as small as maxOperators has the time for this care.");

    public static Cause WeeklyCapacity { get; } =
        new(NoCapacity, "Those who could come have too little left of their weeklyCapacity.");

    public static Cause Rest { get; } =
        new(NoCapacity, "Those who could come would get too little rest between two days.");

    public static Cause Steady { get; } =
        new(UnassignedReasons.Window, "There is no room at the steady time that its visits keep.");

    public static Cause Told { get; } =
        new(UnassignedReasons.Window, "Visits whose times people have been told are in the way.");

    public static Cause Locked { get; } = new(UnassignedReasons.Window, "Locked visits are in the way.");

    /// <summary>Whether a detail goes on from some words with a cause of this kind that outlasts a replan.</summary>
    public static bool Begins(string detail, string lead) =>
        new[] { TooLittle, NoGap, MostOperators.Detail, WeeklyCapacity.Detail, Rest.Detail, Steady.Detail, Told.Detail }
            .Any(cause => detail.StartsWith(lead + cause, StringComparison.Ordinal));

    /// <param name="omission">The visits.</param>
    /// <param name="closest">Who comes closest to the hardest of them.</param>
    /// <param name="advice">Null where nothing was tried.</param>
    /// <param name="isShared">Whether several operators must share a standing week.</param>
    public static Cause Of(Omission omission, Candidate closest, Advice? advice, bool isShared = false)
    {
        if (advice?.WhoHasRoom is [_, ..] free)
        {
            return new Cause(NoCapacity,
                $"The search ended before it found the room that there is with {Omission.List(free)}.",
                "Plan again, for longer.");
        }

        (string who, string days) = (omission.Who(closest.Operator), omission.Days(closest.Days));
        string margin = omission.Model.IsCorrected ? " Days are measured as history expects them, with a margin." : "";
        Shift[] shifts = [.. omission.Model.Shifts.Skip(closest.Operator * omission.Model.Stride)
            .Take(omission.Model.Stride).Where(shift => shift.IsWorked && Bits.Has(closest.Days, shift.Day))];
        string limit = Array.Exists(shifts, shift =>
            Reach.LeftInWeek(omission.Snapshot, shift) < Reach.LeftIn(omission.Snapshot, shift))
            ? "Raise that weeklyCapacity"
            : "Lengthen that capacity or shift";
        Cause cause = advice?.Blame
            ?? (advice?.Answers(NoCapacity) == true || closest.Lack > 0
                ? new Cause(NoCapacity, TooLittle + margin,
                    $"{who} comes closest, and would need about {Math.Ceiling(Ticks.ToMinutes(closest.Lack))} "
                    + $"minutes more on {days}. {limit}, or add staff.")
            : advice?.Answers(NoWorkingDay) == true && isShared
                ? new Cause(NoWorkingDay, "No allowed week falls on days when all who must come work and have time.")
            : new Cause(UnassignedReasons.Window,
                $"{NoGap} {who} has the minutes on {days}.",
                "Widen a window or a shift, add staff, or plan for longer."));
        return cause.Reason is NoCapacity or UnassignedReasons.Window && IsOutranked(omission, shifts, closest.Lack)
            ? cause with { Detail = $"{cause.Detail} Visits of a higher priority came first." }
            : cause;
    }

    /// <summary>Whether visits of a higher priority take at least what some shifts lack.</summary>
    private static bool IsOutranked(Omission omission, Shift[] shifts, long lack)
    {
        int own = omission.Needs.Max(need => need.Priority);
        return omission.Model.HasPriorities && Math.Max(0, lack - 1) < shifts
            .SelectMany(shift => omission.Snapshot.Tours[shift.Index].Needs, (_, need) => omission.Model.Needs[need])
            .Sum(need => need.Priority > own ? (long)need.Service : 0);
    }
}
