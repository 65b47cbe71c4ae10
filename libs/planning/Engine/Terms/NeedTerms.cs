using System.Runtime.CompilerServices;
using Hhc.Planning.Calendars;

namespace Hhc.Planning.Engine;

/// <summary>One need of one patient, in ticks: what each of its visits asks for.</summary>
internal sealed class NeedTerms
{
    public const int NoGroup = -1;

    /// <summary>Its place in <see cref="Model.Needs"/>.</summary>
    public required int Number { get; init; }

    /// <summary>The number of its visit on day 0.</summary>
    public required int FirstVisit { get; init; }

    public required int Patient { get; init; }

    /// <summary>Its place among the patient's needs.</summary>
    public required int Index { get; init; }

    /// <summary>Visits a week.</summary>
    public required int Visits { get; init; }

    /// <summary>
    /// The need of the patient's patterns whose days it falls on. Linked needs share one. A need that no allowed week
    /// has room for has <see cref="NoGroup"/>.
    /// </summary>
    public int Group { get; set; }

    /// <summary>Whether it is the first of its group, and so chooses the days.</summary>
    public required bool Leads { get; init; }

    /// <summary>Its slot on Monday in the patient's patterns, as a bit; none for a need without one.</summary>
    public ulong Slot { get; set; }

    /// <summary>Null for a need whose pattern says all about its days.</summary>
    public Course? Course { get; set; }

    /// <summary>With a course, the first need of its group.</summary>
    public NeedTerms Leader { get; set; } = null!;

    /// <summary>The patient's other needs, a bit for each, without which a visit of this one is not made.</summary>
    public ulong Requires { get; set; }

    /// <summary>The length of a visit.</summary>
    public required int Service { get; init; }

    /// <summary>The earliest start, narrowed by the windows of the needs that it is linked to.</summary>
    public required int Opens { get; set; }

    /// <summary>The latest start that is not late.</summary>
    public required int Due { get; set; }

    /// <summary>The latest start, narrowed in the same way.</summary>
    public required int Closes { get; set; }

    /// <summary>The hours that a visit may choose from, within those three.</summary>
    public Hours[] Menu { get; set; } = [];

    /// <summary>Travel that history adds on arrival.</summary>
    public required int Extra { get; init; }

    /// <summary>Room to keep free under capacity for this visit.</summary>
    public required int Margin { get; init; }

    /// <summary>Who may make its visits.</summary>
    public required Crew Crew { get; set; }

    public Role Role { get; set; } = null!;

    public Link[] Links { get; set; } = [];

    /// <summary>The operators wished for; null for no wish.</summary>
    public int[]? Preferred { get; init; }

    /// <summary>For each operator, a fee for each visit that only steers its admission; null for none.</summary>
    public long[]? Leaning { get; set; }

    /// <summary>When the patient is away, in order; null for never.</summary>
    public Away[]? Away { get; set; }

    /// <summary>False for a need that no plan could serve, and that the search therefore never tries.</summary>
    public bool IsServable { get; set; } = true;

    /// <summary>Whether its patient has a fee for being left out, and no course that would count it.</summary>
    public bool IsOptional { get; set; }

    /// <summary>Set for the while that a higher priority of the same patient is given its room.</summary>
    public bool IsResting { get; set; }

    /// <summary>From 0, for a visit that may wait, to 9.</summary>
    public int Priority { get; set; }

    /// <summary>Multiplies every loss of a missed visit, so that the search leans to the higher priorities.</summary>
    public long Weight { get; set; } = 1;

    /// <summary>The loss of missing a visit, before its weight.</summary>
    public long MissLoss { get; set; } = 1;

    /// <summary>How many of its visits an earlier plan missed too. Those lose only as much as a newcomer's.</summary>
    public int MissedBefore { get; set; }

    public Promise? Promise { get; set; }

    public Told? Told { get; set; }

    public bool HasWindow { get; private set; }

    /// <summary>Whether its starts depend on those of other visits.</summary>
    public bool IsTied { get; private set; }

    /// <summary>The days on which a tour with it needs a clock.</summary>
    public ulong TimedDays { get; private set; }

    /// <summary>The days on which its visit has hours of its own, which the solution holds.</summary>
    public ulong ChoiceDays { get; private set; }

    /// <summary>Works out the flags that the search reads at every step.</summary>
    public void Flag()
    {
        HasWindow = Opens > 0 || Due < Ticks.Never || Closes < Ticks.Never;
        IsTied = Links.Length > 0;
        Menu = Menu.Length > 1
            ? Array.ConvertAll(Menu, hours => hours.Within(new Band(Opens, Closes)))
            : [new Hours(Opens, Due, Closes)];
        ChoiceDays = Menu.Length > 1 || Course?.Steady < Ticks.Never ? ulong.MaxValue : 0;
        for (int day = 0; day < Course?.Menus?.Length; day++)
        {
            ChoiceDays |= Course.Menus[day] is null ? 0 : 1UL << day;
        }

        TimedDays = HasWindow || IsTied || Told is not null ? ulong.MaxValue : ChoiceDays;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsTimedOn(int day) => Bits.Has(TimedDays, day);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool ChoosesOn(int day) => Bits.Has(ChoiceDays, day);

    /// <summary>Some of the hours may be empty.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Hours[] MenuOn(int day) => Course?.Menus?[day] ?? Menu;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Crew CrewOn(int day) => Course is { } course && Bits.Has(course.PinYields, day) ? course.Cover : Crew;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsPinnedOn(int day) => Course is { } course && Bits.Has(course.Pinned, day);

    /// <summary>
    /// Of its hours on a day that a band leaves, those nearest to a start; empty where it leaves none.
    /// </summary>
    public Hours HoursNear(int day, int start, Band band) => MenuOn(day).Select(hours => hours.Within(band))
        .Where(hours => !hours.IsEmpty).DefaultIfEmpty(new Hours(1, 0, 0)).MinBy(hours => hours.DistanceTo(start));

    /// <summary>The number of its visit on a day.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int VisitOn(int day) => FirstVisit + day;

    /// <summary>The loss of a week that makes only so many of its visits.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long LossWith(int made) => LossOf(Visits - made);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public long LossOf(int missed)
    {
        int cheap = Math.Min(missed, MissedBefore);
        return IsServable ? Weight * ((cheap * Losses.Newcomer) + ((missed - cheap) * MissLoss)) : 0;
    }
}
