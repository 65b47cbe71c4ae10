using System.Numerics;
using System.Runtime.CompilerServices;
using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;

namespace Hhc.Planning.Assignment;

/// <summary>The rules by which an operator may not come.</summary>
[Flags]
internal enum Bars
{
    None = 0,
    Level = 1,
    Qualification = 2,
    Refusal = 4,

    /// <summary>A pin, or continuity with the visits that are made, names another.</summary>
    Taken = 8,
}

/// <summary>How close an operator comes to making some visits.</summary>
/// <param name="Operator">Who.</param>
/// <param name="Bars">Why they may not.</param>
/// <param name="Hurdle">Why they could not.</param>
/// <param name="Lack">By how much the hurdle is missed; with none, the ticks that their fullest day lacks.</param>
/// <param name="Days">The days that suit best, a bit for each.</param>
internal readonly record struct Candidate(int Operator, Bars Bars, Hurdle Hurdle, long Lack, ulong Days);

/// <summary>Visits that one operator must make, and every operator, the closest first.</summary>
internal sealed record Errand(NeedTerms[] Needs, Candidate[] Ranking)
{
    public IEnumerable<Candidate> Allowed => Ranking.Where(one => one.Bars == Bars.None);

    public (Hurdle Hurdle, long Lack) Closest =>
        Allowed.Select(one => (one.Hurdle, one.Lack)).FirstOrDefault((Hurdle.WorkingDays, long.MaxValue));
}

/// <summary>Ranks the operators for what a plan omits, by arithmetic that sets others' windows aside.</summary>
internal sealed class Candidates
{
    private readonly Omission omission;
    private readonly Model model;
    private readonly long?[] rooms;
    private readonly Errand[] roles;

    public Candidates(Omission omission)
    {
        (this.omission, model) = (omission, omission.Model);
        rooms = new long?[model.Shifts.Length];
        roles = [.. omission.Needs.GroupBy(need => need.Role, (_, needs) => Rank([.. needs]))];
        Errands =
        [
            .. roles.SelectMany(role =>
                role.Needs is [{ Role.IsLoose: true, Visits: > 1, Group: not NeedTerms.NoGroup } need]
                    ? EachVisit(need)
                    : [role]),
        ];
    }

    /// <summary>One for each role, but one for each visit that may have an operator of its own.</summary>
    public Errand[] Errands { get; }

    /// <summary>A need, and those whose operators come together with its own.</summary>
    public static NeedTerms[] Joint(NeedTerms need) =>
        [need, .. need.Links.Where(link => link.Kind == LinkKind.Together).Select(link => link.Other)];

    /// <summary>Those with whom advice is tried: the closest, also with continuity or a bar eased.</summary>
    public int[] Team()
    {
        IEnumerable<Errand> apart = roles.Where(role => role.Needs.Length > 1)
            .SelectMany(role => role.Needs, (_, need) => Rank([need]));

        // Where no week holds every need, the engine prefers those that somebody may serve, and so must a trial.
        IEnumerable<int> others = omission.Terms.Needs.Any(need => need.Group == NeedTerms.NoGroup)
            ? omission.Terms.Needs.SelectMany(need => need.Crew.Operators.Take(1))
            : [];
        return
        [
            .. omission.Made.Select(visit => visit.Shift / model.Stride)
                .Union(Errands.Union(roles).Concat(apart).SelectMany(Likeliest)).Union(others),
        ];
    }

    private static IEnumerable<int> Likeliest(Errand errand) => errand.Ranking
        .Where(one => !one.Bars.HasFlag(Bars.Level)).GroupBy(one => one.Bars).OrderBy(alike => alike.Key)
        .SelectMany(alike => alike.Take(alike.Key == Bars.None ? errand.Needs.Max(need => Joint(need).Length) : 1))
        .Select(one => one.Operator);

    /// <summary>The visits of the week whose hardest visit is easiest.</summary>
    private Errand[] EachVisit(NeedTerms need)
    {
        Errand[] onDay =
            [.. Enumerable.Range(0, Model.Week).Select(day => Rank([need], [OptionOf([(need, 1 << day)])]))];
        return omission.Weeks.Select(week => omission.DaysMissed(need, week)).Distinct()
            .Select(days => Pattern.DaysIn(days).Select(day => onDay[(int)day]).ToArray())
            .MinBy(visits => visits.Max(visit => visit.Closest))!;
    }

    /// <summary>For each set of days, the week whose longest day is shortest.</summary>
    private Option[] OptionsOf(NeedTerms[] needs) =>
    [
        .. omission.Weeks.DefaultIfEmpty()
            .Select(week => OptionOf(Array.ConvertAll(needs, need => (need, omission.DaysMissed(need, week)))))
            .GroupBy(option => option.Days, (_, alike) => alike.MinBy(option => option.Longest)!),
    ];

    private static Option OptionOf((NeedTerms Need, int Days)[] visits)
    {
        long[] care = new long[Model.Week];
        foreach ((NeedTerms need, int days) in visits)
        {
            foreach (int day in new Pattern((ulong)days))
            {
                care[day] += need.Service;
            }
        }

        return new Option(visits, visits.Aggregate(0, (all, each) => all | each.Days), care, care.Max());
    }

    private Errand Rank(NeedTerms[] needs) => Rank(needs, OptionsOf(needs));

    private Errand Rank(NeedTerms[] needs, Option[] options)
    {
        (int, string[]) asked = omission.AskedBy(needs);
        int holder = omission.HolderOf(needs[0]);
        string? only = holder == Model.Nobody ? omission.PinOf(needs[0]) : model.Problem.Operators[holder].Id;
        Candidate[] ranking = Array.ConvertAll(model.Operators, terms =>
        {
            Bars bars = omission.BarsOf(terms.Index, asked, only);
            (Hurdle hurdle, long lack, int days) = Judge(terms, needs, bars.HasFlag(Bars.Level) ? [] : options);
            return new Candidate(terms.Index, bars, hurdle, lack, (ulong)days);
        });
        Array.Sort(ranking, (a, b) => a.Hurdle != b.Hurdle ? a.Hurdle - b.Hurdle
            : a.Lack != b.Lack ? a.Lack.CompareTo(b.Lack) : a.Operator - b.Operator);
        return new Errand(needs, ranking);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Hurdle Hurdle, long Lack, int Days) Judge(OperatorTerms op, NeedTerms[] needs, Option[] options)
    {
        Trip trip = Trip.Direct(op, omission.Terms);
        long late = 0;
        foreach (NeedTerms need in needs)
        {
            late = Math.Max(late, !need.HasWindow ? 0 : trip.IsMeantForNight(op, need) ? 1 : trip.Lateness(op, need));
        }

        (Hurdle Hurdle, long Lack, int Days) best = (Hurdle.WorkingDays, long.MaxValue, 0);
        bool isPlain = op.Kinds.Length == 1 && Array.TrueForAll(needs, need => need.Menu.Length == 1);
        foreach (((NeedTerms, int)[] visits, int days, long[] care, long longest) in options)
        {
            long over = trip.There + longest + trip.Back - op.LongestDay;
            (late, over) = isPlain || (days & ~op.DayBits) != 0 || !trip.Exists ? (late, over) : Misses(op, visits);
            (Hurdle hurdle, long lack) =
                (days & ~op.DayBits) != 0 ? (Hurdle.WorkingDays, BitOperations.PopCount((uint)(days & ~op.DayBits)))
                : !trip.Exists ? (Hurdle.Road, 0)
                : late > 0 ? (Hurdle.Clock, late)
                : over > 0 ? (Hurdle.Capacity, over)
                : (Hurdle.None, LackOf(op, days, care));
            best = hurdle < best.Hurdle || (hurdle == best.Hurdle && lack < best.Lack) ? (hurdle, lack, days) : best;
        }

        return best;
    }

    /// <summary>With several shifts or windows, each visit is judged on its own day: how late, and how long.</summary>
    private (long Late, long Over) Misses(OperatorTerms op, (NeedTerms Need, int Days)[] visits)
    {
        (long late, long over) = (0, 0);
        foreach ((NeedTerms need, int days) in visits)
        {
            foreach (int day in new Bits((ulong)days))
            {
                Reach reach = Reach.Of(model, op, need, day, need.Menu);
                late = Math.Max(late, reach.Hurdle == Hurdle.Clock ? reach.Lack : 0);
                over = Math.Max(over, reach.Hurdle == Hurdle.Capacity ? reach.Lack : 0);
            }
        }

        return (late, over);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private long LackOf(OperatorTerms op, int days, long[] care)
    {
        (long worst, long week, int first) = (-op.LongestDay, 0, op.Index * model.Stride);
        foreach (int day in new Pattern((ulong)days))
        {
            long room = long.MinValue / 2;
            for (int at = first + day; at >= 0; at = model.Shifts[at].Sibling)
            {
                room = Math.Max(
                    room, rooms[at] ??= Reach.RoomIn(omission.Snapshot, model.Shifts[at], omission.Terms.Site));
            }

            (worst, week) = (Math.Max(worst, care[day] - room), week + care[day]);
        }

        return Math.Max(worst, week - Reach.LeftInWeek(omission.Snapshot, model.Shifts[first]));
    }

    /// <summary>Days for an errand, a bit for each, and the ticks of care on each and on the longest.</summary>
    private sealed record Option((NeedTerms Need, int Days)[] Visits, int Days, long[] Care, long Longest);
}
