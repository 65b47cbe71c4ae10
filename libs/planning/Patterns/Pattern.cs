using System.Numerics;
using System.Runtime.CompilerServices;
using Hhc.Planning.Calendars;

namespace Hhc.Planning.Patterns;

/// <summary>
/// One patient's week: which need is visited on which day. Each such pair is a slot, numbered
/// <c>8 * need + weekday</c>, and the pattern is the set of its slots as bits.
/// </summary>
internal readonly record struct Pattern(ulong Slots)
{
    public const int MostNeeds = 7;
    public const int AllDays = 0x7F;
    private const ulong EveryNeed = 0x0101010101010101;

    public int Visits => BitOperations.PopCount(Slots);

    /// <summary>The days visited, a bit for each <see cref="Weekday"/>.</summary>
    public int DayBits
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            ulong folded = Slots | (Slots >> 32);
            folded |= folded >> 16;
            return (int)((folded | (folded >> 8)) & AllDays);
        }
    }

    public IEnumerable<Weekday> Days => DaysIn(DayBits);

    public static int Slot(int need, int day) => (need << 3) | day;

    public static int NeedOf(int slot) => slot >> 3;

    public static int DayOf(int slot) => slot & 7;

    /// <summary>Every slot of a need.</summary>
    public static ulong SlotsOf(int need) => (ulong)AllDays << Slot(need, 0);

    /// <summary>Every slot that falls on one of the days.</summary>
    public static ulong SlotsOn(int dayBits) => (ulong)dayBits * EveryNeed;

    public static int BitsOf(IEnumerable<Weekday> days) => days.Aggregate(0, (bits, day) => bits | (1 << (int)day));

    public static IEnumerable<Weekday> DaysIn(int dayBits) =>
        Enum.GetValues<Weekday>().Where(day => (dayBits & (1 << (int)day)) != 0);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Pattern With(int need, int day) => new(Slots | (1UL << Slot(need, day)));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool FallsWithin(int dayBits) => (Slots & ~SlotsOn(dayBits)) == 0;

    /// <summary>The level of each day's visit, or 0, as a problem's patterns give it.</summary>
    public int[] Row(IReadOnlyList<Need> needs, IReadOnlyList<Weekday> days)
    {
        int[] levels = new int[7];
        foreach (int slot in this)
        {
            levels[DayOf(slot)] = needs[NeedOf(slot)].Skill;
        }

        return [.. days.Select(day => levels[(int)day])];
    }

    /// <summary>Enumerates the slots without allocating.</summary>
    public Bits GetEnumerator() => new(Slots);
}
