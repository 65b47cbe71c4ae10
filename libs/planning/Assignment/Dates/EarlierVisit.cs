using Hhc.Planning.Engine;

namespace Hhc.Planning.Assignment;

/// <summary>How firmly an earlier plan holds a visit.</summary>
internal enum Hold
{
    /// <summary>It only repeats another week's, and nobody expects it.</summary>
    Suggested,
    Planned,
    Told,
    Locked,

    /// <summary>It began before now.</summary>
    Past,
}

/// <summary>A stop of an earlier plan, in the terms of a model. Two are the same only if they are one object.</summary>
internal sealed class EarlierVisit(Model model, Tour tour, Stop stop, NeedTerms need, Hold hold)
{
    public Tour Tour => tour;

    public Stop Stop => stop;

    public NeedTerms Need => need;

    public Course Course => need.Course!;

    /// <summary>It may lie outside the timeline.</summary>
    public int Day { get; } = model.DayOf(tour);

    public int DueDay { get; } = stop.Due is { } due ? model.Timeline.DayOf(due) : model.DayOf(tour);

    public int Start { get; } = (int)Math.Round(Math.Max(0, stop.Start) * Ticks.PerMinute);

    /// <summary>Nobody for one who has left.</summary>
    public int Operator { get; } = model.OperatorIndex.GetValueOrDefault(tour.Operator, Model.Nobody);

    /// <summary>The index of its shift; nobody where that is no longer worked.</summary>
    public int Shift { get; } = model.ShiftOf(tour)?.Index ?? Model.Nobody;

    public Hold Hold { get; set; } = hold;

    /// <summary>Whether it was told or locked, and cannot stay so.</summary>
    public bool IsDisplaced { get; set; }

    public bool IsPinned => Hold is Hold.Told or Hold.Locked && !IsDisplaced;

    public ulong Bit => 1UL << Day;

    public bool Forces(string rule) => Hold == Hold.Locked && stop.Forced?.Contains(rule) == true;

    /// <summary>The starts that leave it as it was told, or locked.</summary>
    public Band AsTold(double? toldMinutes = null)
    {
        int leeway = Hold == Hold.Locked ? 0 : Ticks.Limit(toldMinutes ?? model.Problem.Policy.ToldMinutes);
        int told =
            Hold == Hold.Locked || stop.Told is null ? Start : (int)Math.Round(stop.Told.Value * Ticks.PerMinute);

        // Legs are rounded up to ticks, so a start drifts a little from the stated one.
        return new Band(
            Math.Min(told - leeway, Start - Ticks.Rounding), Math.Max(told + leeway, Start + (5 * Ticks.Rounding)));
    }
}
