using System.Numerics;

namespace Hhc.Planning.Checking;

/// <summary>Some days of the week, one bit each from Monday up.</summary>
internal readonly record struct DaySet(int Bits)
{
    public int Count => BitOperations.PopCount((uint)Bits);

    /// <summary>The fewest days from one to the next as the week repeats; 7 for a single day.</summary>
    public int SmallestGap
    {
        get
        {
            int twoWeeks = Bits | (Bits << 7);
            int gap = 1;
            while (gap < 7 && (Bits & (twoWeeks >> gap)) == 0)
            {
                gap++;
            }

            return gap;
        }
    }

    public static DaySet Of(IReadOnlyList<Weekday> days)
    {
        DaySet set = default;
        for (int i = 0; i < days.Count; i++)
        {
            set = set.With(days[i]);
        }

        return set;
    }

    public bool Has(Weekday day) => (Bits & (1 << (int)day)) != 0;

    public bool IsWithin(DaySet other) => (Bits & ~other.Bits) == 0;

    public DaySet With(Weekday day) => new(Bits | (1 << (int)day));

    /// <summary>Those that are also listed; all of them where there is no list.</summary>
    public DaySet Within(IReadOnlyList<Weekday>? days) => days is null ? this : new(Bits & Of(days).Bits);

    public override string ToString() => string.Join(", ", Enum.GetValues<Weekday>().Where(Has));
}
