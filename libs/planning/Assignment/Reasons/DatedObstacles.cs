using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;
using static Hhc.Planning.Assignment.Omission;
using static Hhc.Planning.UnassignedReasons;
using static Hhc.Planning.Validation.Wording;

namespace Hhc.Planning.Assignment;

/// <summary>What stops a visit on a date. Where several that are served as one are stopped, the first counts.</summary>
internal enum Stoppage
{
    NoWeek,
    Barred,
    OffDuty,
    Road,
    PatientAway,
    Clock,
    TooLong,
    Alone,
    DayIsFull,
    MostOperators,

    /// <summary>Only other patients' visits are in the way.</summary>
    Crowded,
}

/// <summary>Why a visit on a date cannot be made.</summary>
/// <param name="Stoppage">What stops it.</param>
/// <param name="Need">Whose visit.</param>
/// <param name="Only">The one operator whom a pin or continuity lets come that day, or nobody.</param>
internal readonly record struct Finding(Stoppage Stoppage, NeedTerms Need, int Only);

/// <summary>Finds and words what keeps one patient's visits from being made on their dates.</summary>
internal sealed class DatedObstacles(Omission omission)
{
    /// <summary>Without a trial, only so many of those who are at work are asked how much room they have.</summary>
    private const int MostAsked = 40;

    private readonly Model model = omission.Model;
    private readonly int[] usuals = Array.ConvertAll(omission.Terms.Needs, omission.HolderOf);

    /// <summary>
    /// It stops at the first operator who could come, and so is quick where visits are merely crowded out.
    /// </summary>
    public Finding Find(NeedTerms need, int day)
    {
        int only = OnlyOne(need, day);
        return new Finding(!need.IsServable ? Stoppage.NoWeek : StoppageOf(need, day, only), need, only);
    }

    /// <summary>Null where there is no obstacle.</summary>
    public Cause? Words(Finding found, ulong days)
    {
        (NeedTerms need, int day) = (found.Need, Bits.First(days));
        string? tie = Tie(found);
        (OperatorTerms? op, Reach reach) = found.Stoppage is Stoppage.Clock or Stoppage.TooLong
            ? Closest(Allowed(need, day, found.Only), need, day, omission.MenuOf(need, day))
            : default;
        string who = tie is not null ? $"{tie}, who" : op is null ? "" : $"{omission.Who(op.Index)} comes closest, and";
        return found.Stoppage switch
        {
            Stoppage.NoWeek => NoWeek(omission.Patient.Needs[need.Leader.Index]),
            Stoppage.Barred when model.Operators.Length == 0 => Causes.NoOperators,
            Stoppage.Barred => Causes.Barred(omission, ErrandOf(found, days), tie),
            Stoppage.OffDuty => OffDuty(found, days),
            Stoppage.Road => Causes.NoWay,
            Stoppage.PatientAway => new Cause(
                UnassignedReasons.Window,
                Bits.Has(omission.DaysBegun, day)
                    ? "A visit to the patient that has begun leaves it no time at which anyone could come."
                    : "The patient is away for the part of the day in which someone could come.",
                "Widen a window or a shift, or cancel this visit."),
            Stoppage.Clock => Causes.OutOfHours(omission, need, reach, who, isOneOfSeveral: false),
            Stoppage.TooLong => Causes.TooLong(who, reach.Lack, reach.Shift!.Capacity + reach.Shift.Done),
            Stoppage.Alone => Causes.TooFew(
                omission, Together(need, day).Length, "that day",
                [.. Bits.In(days).SelectMany(on => Able(need, on)).Distinct()]),
            Stoppage.DayIsFull => Causes.DayIsFull(omission.Patient),
            Stoppage.MostOperators => new Cause(NoTeam, "The patient already sees as many operators that week as "
                + "maxOperators allows, and none of them can come.", "Raise maxOperators."),
            _ => null,
        };
    }

    /// <summary>For visits that are crowded out, a sentence on why the choice of operators is small; or none.</summary>
    public string Choice(Finding found, ulong days)
    {
        int usual = omission.PinOf(found.Need) is { } pin ? model.OperatorIndex[pin] : usuals[found.Need.Index];
        if (found.Only < 0)
        {
            return usual >= 0 && (days & ~model.Operators[usual].AwayDays) == 0
                ? $"The usual operator, {omission.Who(usual)}, is away. "
                : "";
        }

        return !found.Need.Course!.Cover.Operators.Any(op => op != found.Only && (model.Operators[op].Days & days) != 0)
            ? ""
            : omission.PinOf(found.Need) == omission.Problem.Operators[found.Only].Id ? $"{Tie(found)}. "
            : $"The usual operator, {omission.Who(found.Only)}, is at work, so continuity lets nobody else come. ";
    }

    /// <summary>Who comes closest on the day on which the most room is lacking.</summary>
    public Candidate Fullest(Finding found, ulong days, bool isThorough) => Bits.In(days)
        .Select(day => Allowed(found.Need, day, found.Only).Where(op => model.Operators[op].Works(day))
            .Select(op => Judge(found.Need, op, 1UL << day, Bars.None)).Where(one => one.Hurdle == Hurdle.None)
            .Take(isThorough ? int.MaxValue : MostAsked)
            .DefaultIfEmpty(new Candidate(Allowed(found.Need, day, found.Only)[0], 0, 0, 0, 1UL << day))
            .MinBy(one => one.Lack))
        .MaxBy(one => one.Lack);

    /// <summary>
    /// Those with whom advice is tried: all who come already, and for each need the closest of those who may come and
    /// of those whom one rule bars. A day that none of these could take adds the closest who could.
    /// </summary>
    public int[] Team(Omission wanted)
    {
        List<int> team = [.. omission.Made.Select(visit => visit.Shift / model.Stride).Distinct()];
        foreach (NeedTerms need in wanted.Needs)
        {
            ulong days = wanted.Wanted[need.Index];
            (int, string[]) asked = omission.AskedBy([need]);
            string? pin = omission.PinOf(need);
            Candidate[] ranking =
            [
                .. model.Operators.Select(op => (op.Index, Bars: omission.BarsOf(op.Index, asked, pin)))
                    .Where(one => !one.Bars.HasFlag(Bars.Level)).Select(one => Judge(need, one.Index, days, one.Bars))
                    .OrderBy(one => (one.Hurdle, one.Lack)),
            ];
            int carers = Candidates.Joint(need).Length;
            team.AddRange(ranking.GroupBy(one => one.Bars)
                .SelectMany(alike => alike.Take(alike.Key == Bars.None ? carers + 1 : 1)).Select(one => one.Operator));

            // One who is off duty could be given a shift.
            team.AddRange(ranking.Where(one => one is { Bars: Bars.None, Hurdle: Hurdle.WorkingDays }
                && (model.Operators[one.Operator].AwayDays & days) == 0).Take(1).Select(one => one.Operator));
            foreach (int day in new Bits(days))
            {
                bool Could(int op) => need.CrewOn(day).Has[op] && ReachOf(op, need, day).Hurdle == Hurdle.None;
                int lacking = carers - team.Distinct().Count(Could);
                team.AddRange([.. ranking.Select(one => one.Operator).Except(team).Where(Could).Take(lacking)]);
            }
        }

        return [.. team.Distinct()];
    }

    private Stoppage StoppageOf(NeedTerms need, int day, int only)
    {
        int[] allowed = Allowed(need, day, only);
        Stoppage own = allowed.Length == 0 ? Stoppage.Barred
            : Closest(allowed, need, day, omission.MenuOf(need, day)).Reach.Hurdle switch
            {
                Hurdle.WorkingDays => Stoppage.OffDuty,
                Hurdle.Road => Stoppage.Road,
                Hurdle.Clock when Closest(allowed, need, day, need.Menu).Reach.Hurdle < Hurdle.Clock =>
                    Stoppage.PatientAway,
                Hurdle.Clock => Stoppage.Clock,
                Hurdle.Capacity => Stoppage.TooLong,
                _ => Stoppage.Crowded,
            };
        int carers = Together(need, day).Length;
        return own != Stoppage.Crowded ? own
            : carers > 1 && Able(need, day).Take(carers).Count() < carers ? Stoppage.Alone
            : need.Leads && omission.Terms.VisitsPerDay <= omission.Terms.Needs.Count(other =>
                other.Leads && Bits.Has(omission.Snapshot.Ledger.Made(other) | other.Course!.Past, day))
                ? Stoppage.DayIsFull
            : Faces(day) is { } faces && Closest(
                [.. faces.Intersect(allowed)], need, day, omission.MenuOf(need, day)).Reach.Hurdle != Hurdle.None
                ? Stoppage.MostOperators
            : Stoppage.Crowded;
    }

    /// <summary>A usual operator who may not give the care keeps everyone else from it too, on any day.</summary>
    private int OnlyOne(NeedTerms need, int day) =>
        omission.PinOf(need) is { } pin && !Bits.Has(need.Course!.PinYields, day) ? model.OperatorIndex[pin]
        : usuals[need.Index] is >= 0 and int usual && need.Course!.Cover.Operators.Length > 0
            && (Bits.Has(model.Operators[usual].Present, day) || !need.Course.Cover.Has[usual]) ? usual
        : Model.Nobody;

    private static int[] Allowed(NeedTerms need, int day, int only) =>
        only < 0 ? need.CrewOn(day).Operators : need.CrewOn(day).Has[only] ? [only] : [];

    /// <summary>Those who come in the week of a day, where no other may; else null.</summary>
    private int[]? Faces(int day) => omission.Terms.MostOperators < int.MaxValue
        && omission.Snapshot.Ledger.Faces(omission.Terms, model.Timeline.Weeks[model.Timeline.WeekOf(day)]) is var faces
        && faces.Length >= omission.Terms.MostOperators
            ? faces.ToArray()
            : null;

    private NeedTerms[] Together(NeedTerms need, int day) =>
        Array.FindAll(Candidates.Joint(need), one => Bits.Has(omission.Missed[one.Index], day));

    private IEnumerable<OperatorTerms> Able(NeedTerms need, int day) => (
        from one in Together(need, day)
        from op in Allowed(one, day, OnlyOne(one, day))
        where ReachOf(op, one, day).Hurdle == Hurdle.None
        select model.Operators[op]).Distinct();

    private Reach ReachOf(int op, NeedTerms need, int day) =>
        Reach.Of(model, model.Operators[op], need, day, omission.MenuOf(need, day));

    private (OperatorTerms? Operator, Reach Reach) Closest(int[] allowed, NeedTerms need, int day, Hours[] menu)
    {
        (OperatorTerms? Operator, Reach Reach) best = (null, new Reach(Hurdle.WorkingDays, long.MaxValue));
        for (int at = 0; at < allowed.Length && best.Reach.Hurdle != Hurdle.None; at++)
        {
            Reach reach = Reach.Of(model, model.Operators[allowed[at]], need, day, menu);
            best = reach.IsCloserThan(best.Reach) ? (model.Operators[allowed[at]], reach) : best;
        }

        return best;
    }

    /// <summary>By the worst of some days. One who is off duty lacks those days, and else it is ticks.</summary>
    private Candidate Judge(NeedTerms need, int op, ulong days, Bars bars)
    {
        if (Bits.Count(days & ~model.Operators[op].Days) is > 0 and int off)
        {
            return new Candidate(op, bars, Hurdle.WorkingDays, off, days);
        }

        var worst = new Reach(Hurdle.None, long.MinValue);
        foreach (int day in new Bits(days))
        {
            Reach reach = ReachOf(op, need, day);
            if (reach.Hurdle == Hurdle.None)
            {
                long room = long.MinValue / 2;
                for (int at = reach.Shift!.Index; at >= 0; at = model.Shifts[at].Sibling)
                {
                    Shift shift = model.Shifts[at];
                    room = shift == reach.Shift || need.Menu.Any(hours => shift.Reaches(hours, need.Service))
                        ? Math.Max(room, Reach.RoomIn(omission.Snapshot, shift, omission.Terms.Site))
                        : room;
                }

                reach = reach with { Lack = need.Service - room };
            }

            worst = worst.IsCloserThan(reach) ? reach : worst;
        }

        return new Candidate(op, bars, worst.Hurdle, worst.Lack, days);
    }

    private string? Tie(Finding found) => found.Only < 0 ? null
        : omission.PinOf(found.Need) == omission.Problem.Operators[found.Only].Id
            ? $"Is pinned to {omission.Who(found.Only)}"
            : $"For continuity, stays with {omission.Who(found.Only)}";

    /// <summary>Every operator, with what bars them and whether they work on all of some days.</summary>
    private Errand ErrandOf(Finding found, ulong days)
    {
        (int, string[]) asked = omission.AskedBy([found.Need]);
        string? only = found.Only < 0 ? null : omission.Problem.Operators[found.Only].Id;
        return new Errand([found.Need], Array.ConvertAll(model.Operators, op => new Candidate(
            op.Index, omission.BarsOf(op.Index, asked, only),
            (days & ~op.Days) == 0 ? Hurdle.None : Hurdle.WorkingDays, 0, days)));
    }

    private Cause NoWeek(Need need) => new(
        NoPattern,
        $"No choice among {string.Join(", ", omission.Problem.Days)} fits {Count(need.Visits, "visit")} a week within "
        + "the need's days and minGapDays.",
        "Allow more days, or order fewer visits.");

    private Cause OffDuty(Finding found, ulong days)
    {
        const string Hint = "Give someone who may come a shift, or add staff.";
        if (Tie(found) is { } tie)
        {
            return new Cause(NoWorkingDay, $"{tie}, who has no shift that day. A pin yields only to an absence.", Hint);
        }

        // Leave on a day that is not worked anyway is no cause.
        var rota = new Rota(omission.Problem with { Absences = null });
        ulong AwayFromWork(int op) => Bits.In(days & model.Operators[op].AwayDays)
            .Where(day => rota.ShiftsOf(omission.Problem.Operators[op], rota.Days[day]).Length > 0)
            .Aggregate(0UL, (all, day) => all | (1UL << day));
        ILookup<int, string> by = found.Need.CrewOn(Bits.First(days)).Operators
            .ToLookup(op => AwayFromWork(op) is var away && away == days ? 0 : away == 0 ? 2 : 1, omission.Who);
        string rest = string.Join(" ", by.OrderBy(alike => alike.Key).Select(alike =>
            (Is: alike.Count() == 1 ? "is" : "are", Has: alike.Count() == 1 ? "has" : "have") is var verb
            && alike.Key == 0 ? $"{List(alike)} {verb.Is} away."
            : alike.Key == 1 ? $"{List(alike)} {verb.Is} away or {verb.Has} no shift."
            : $"{List(alike)} {verb.Has} no shift."));
        return (by.Contains(0) ? null : Causes.BarredAtWork(omission, ErrandOf(found, days), rest))
            ?? new Cause(NoWorkingDay, $"Nobody who may come is at work that day. {rest}", Hint);
    }
}
