using Hhc.Planning.Calendars;

namespace Hhc.Planning.Engine;

/// <summary>
/// One need over all the days of a model: when it can be due, and what is settled already. Each set of days is the bits
/// of one number. Only the loading of an earlier plan changes it, and the last word on priorities.
/// </summary>
internal sealed class Course
{
    /// <summary>That of the need's group.</summary>
    public required Calendar Calendar { get; set; }

    /// <summary>The days on which it is due if its group is.</summary>
    public required ulong Open { get; init; }

    /// <summary>Those on which a search may give it a visit: not past, and not beyond every operator.</summary>
    public required ulong Possible { get; set; }

    /// <summary>Who may come where a pin yields.</summary>
    public required Crew Cover { get; init; }

    /// <summary>The days on which the pinned operator is away.</summary>
    public ulong PinYields { get; init; }

    /// <summary>The most ticks between its earliest and its latest start.</summary>
    public int Steady { get; init; } = Ticks.Never;

    /// <summary>Whether it may wait beyond the horizon, and so is not missed.</summary>
    public bool MayWait { get; init; }

    /// <summary>For each day on which they are not the need's own, the hours to choose from.</summary>
    public Hours[]?[]? Menus { get; private set; }

    /// <summary>The days that are due and need no visit placed: it was made before now, cancelled, or locked.</summary>
    public ulong Settled { get; set; }

    /// <summary>Those of them whose visit is cancelled.</summary>
    public ulong Cancelled { get; set; }

    /// <summary>The days of the visits that were made before now.</summary>
    public ulong Past { get; set; }

    /// <summary>Their earliest and latest start.</summary>
    public Band PastStarts { get; set; } = Band.None;

    /// <summary>The days whose visit is told or locked, and so stays in its tour.</summary>
    public ulong Pinned { get; set; }

    /// <summary>Those that are locked. Each stands for a day that is settled, which may be another.</summary>
    public ulong Locked { get; set; }

    /// <summary>The days of told visits that have lost their place, which they are to find again that day.</summary>
    public ulong Owed { get; set; }

    /// <summary>The days on which an earlier plan had it due, made or missed.</summary>
    public ulong Earlier { get; set; }

    /// <summary>For each day, the start in that plan; null where there is no such plan.</summary>
    public int[]? EarlierStarts { get; set; }

    /// <summary>Gives one day hours of its own; null gives it the need's again.</summary>
    public void SetMenu(int day, Hours[]? menu) => (Menus ??= new Hours[]?[64])[day] = menu;
}
