namespace Hhc.Exchange.Rosters;

/// <summary>The way to one visit from the one before it; for the first, from midnight.</summary>
/// <param name="Last">The start of what came before.</param>
/// <param name="Busy">How long that lasted.</param>
/// <param name="Leg">The minutes on the road.</param>
/// <param name="At">The start of the visit.</param>
/// <param name="Minutes">Its length.</param>
internal sealed record Step(Moment Last, double Busy, double Leg, Moment At, double Minutes)
{
    public double Free => (Last.Stated ?? 0) + Busy;

    /// <summary>The minutes to spare before the visit, by the roster's own times.</summary>
    public double Room => At.Stated!.Value - Free - Leg;
}

/// <summary>
/// A roster need not list its breaks, but reading its times as early as they can be must not close the gap that it
/// leaves for one.
/// </summary>
internal static class UnlistedBreak
{
    /// <summary>What rounding two times can take from the gap between them.</summary>
    private const double Rounding = 1;

    public static void LeaveRoom(Break rest, List<Step> steps, double wayBack)
    {
        if (steps.Exists(step => step.At.Stated is null))
        {
            return;
        }

        double lateStart = rest.Window.From + rest.Minutes + steps[0].Leg;
        bool isNeeded = steps.Sum(step => step.Leg + step.Minutes) + wayBack > rest.After;
        if (isNeeded && steps[0].At.Stated + Moment.MostLater >= lateStart)
        {
            steps[0].At.NotBefore(lateStart);
        }
        else if (isNeeded && steps[^1].At.Stated + steps[^1].Minutes + wayBack > rest.Window.To + Rounding
            && steps.Where(step => MayHold(rest, step)).MaxBy(step => step.Room) is { } gap)
        {
            gap.At.Follow(gap.Last, gap.Busy + gap.Leg + rest.Minutes);
            gap.At.NotBefore(rest.Window.From + rest.Minutes);
        }
    }

    private static bool MayHold(Break rest, Step step) =>
        step.Room > rest.Minutes - Rounding && step.Free < rest.Window.To + Rounding
        && step.At.Stated + Moment.MostLater >= rest.Window.From + rest.Minutes;
}
