using System.Runtime.CompilerServices;

namespace Hhc.Planning.Calendars;

/// <summary>
/// The sets of days on which one need may be due. Most keep to one set of weekdays throughout, and those are listed.
/// The others, in which some week takes another allowed set, are worked out from the visits that call for them.
/// </summary>
internal sealed class Calendar
{
    /// <summary>No set of days, since there are at most 63.</summary>
    public const ulong None = ulong.MaxValue;

    private readonly Timeline timeline;

    /// <summary>For each set of weekdays, its open days.</summary>
    private readonly ulong[] spreads;
    private readonly Schedule[] schedules;

    /// <summary>The days of the weeks in which every allowed weekday is open.</summary>
    private readonly ulong whole;

    public Calendar(Timeline timeline, Recurrence rule)
    {
        this.timeline = timeline;
        spreads = Array.ConvertAll(rule.Sets, set => timeline.On(set) & rule.Open);
        ulong usable = spreads.Aggregate(0UL, (all, each) => all | each);
        int weekdays = rule.Sets.Aggregate(0, (all, each) => all | each);
        whole = timeline.Weeks.Where(week => timeline.WeekdaysOf(week & usable) == weekdays)
            .Aggregate(0UL, (all, week) => all | week);
        Schedule[] all = rule.Once && rule.Open != 0
            ? [.. Bits.In(usable).Select(day => new Schedule(1UL << day, 0, 0))]
            : [.. Weekly(rule)];

        // A wish that no choice can meet must not take all of the care away.
        rule = rule with { TooSoon = all.Any(one => (one.Days & rule.TooSoon) == 0) ? rule.TooSoon : 0 };
        all = Array.FindAll(all, one => (one.Days & rule.TooSoon) == 0);
        Rule = rule with
        {
            FirstOn = all.Any(one => (one.Days & rule.FirstOn) != 0) ? rule.FirstOn : 0,
            NeedsOne = rule.NeedsOne && all.Any(one => one.Days != 0),
        };
        schedules = Array.FindAll(all, one => KeepsRules(one.Days));
        schedules = schedules.Length > 0 ? schedules : all;
        Usual = [.. schedules.Select(one => one.Days | rule.Fixed).Distinct()];
    }

    public Recurrence Rule { get; }

    /// <summary>The choices that keep to one set of weekdays; none where no week has the visits ordered.</summary>
    public ulong[] Usual { get; }

    /// <summary>The most choices that there are around any days.</summary>
    public int MostChoices => schedules.Length;

    /// <summary>The choices that have some days, each as near to a usual one as it can be. Returns how many.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Around(ulong days, Span<ulong> choices)
    {
        int count = 0;
        foreach (ref readonly Schedule schedule in schedules.AsSpan())
        {
            ulong due = Complete(days, schedule);
            if (due != None && (days == 0 && due != 0 && Usual.Length == schedules.Length
                || !choices[..count].Contains(due)))
            {
                choices[count++] = due;
            }
        }

        return count;
    }

    public ulong[] Around(ulong days)
    {
        ulong[] choices = new ulong[MostChoices];
        return choices[..Around(days, choices)];
    }

    /// <summary>Whether these days, no more and no fewer, may be the ones due.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Admits(ulong days)
    {
        if (Usual.AsSpan().Contains(days))
        {
            return true;
        }

        foreach (ref readonly Schedule schedule in schedules.AsSpan())
        {
            if (Complete(days, schedule) == days)
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>For each allowed set of weekdays, its open days. A week may take its days from any one.</summary>
    public ReadOnlySpan<ulong> Spreads => Rule.Once ? [] : spreads;

    private IEnumerable<Schedule> Weekly(Recurrence rule) =>
        from turn in rule.Turn == Recurrence.Any
            ? Enumerable.Range(0, Math.Min(rule.Every, timeline.Weeks.Length + 1))
            : [rule.Turn]
        let weeks = timeline.Weeks.Where((_, week) => week % rule.Every == turn).Aggregate(0UL, (all, w) => all | w)
        from set in Enumerable.Range(0, spreads.Length)
        select new Schedule(spreads[set] & weeks, set, weeks);

    /// <summary>A week that is cut short has what remains of the days of a whole one, so those come first.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ulong Complete(ulong days, in Schedule usual)
    {
        days &= ~Rule.Fixed;
        if ((days & ~usual.Days) == 0)
        {
            return usual.Days | Rule.Fixed;
        }

        if ((days & ~usual.Weeks) != 0)
        {
            return None;
        }

        (ulong due, ulong used) = (0, 0);
        for (int pass = 0; pass < 2; pass++)
        {
            ulong among = pass == 0 || used == 0 ? ulong.MaxValue : used;
            foreach (ulong week in timeline.Weeks)
            {
                if ((week & usual.Weeks & (pass == 0 ? whole : ~whole)) == 0)
                {
                    continue;
                }

                int set = Nearest(days & week, usual.Set, among, used);
                if (set < 0)
                {
                    return None;
                }

                due |= spreads[set] & week;
                used |= pass == 0 ? 1UL << set : 0;
            }
        }

        return KeepsRules(due) ? due | Rule.Fixed : None;
    }

    /// <summary>Of some sets, the one that has the days of a week and is most like the usual one.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int Nearest(ulong days, int usual, ulong among, ulong used)
    {
        if ((days & ~spreads[usual]) == 0 && Bits.Has(among, usual))
        {
            return usual;
        }

        (int nearest, int most) = (-1, -1);
        for (int set = 0; set < spreads.Length; set++)
        {
            int likeness = Bits.Count((ulong)(Rule.Sets[set] & Rule.Sets[usual])) + (Bits.Has(used, set) ? 8 : 0);
            if ((days & ~spreads[set]) == 0 && Bits.Has(among, set) && likeness > most)
            {
                (nearest, most) = (set, likeness);
            }
        }

        return nearest;
    }

    private bool KeepsRules(ulong due)
    {
        ulong near = Rule.TooSoon;
        for (int gap = 1; gap < Math.Min(Rule.MinGap, timeline.Days); gap++)
        {
            near |= ((due | Rule.Fixed) << gap) | (Rule.Fixed >> gap);
        }

        return (due & near) == 0 && (Rule.FirstOn == 0 || (due & Rule.FirstOn) != 0) && (due != 0 || !Rule.NeedsOne);
    }

    /// <summary>One set of weekdays in some weeks, and the open days that this comes to.</summary>
    private readonly record struct Schedule(ulong Days, int Set, ulong Weeks);
}
