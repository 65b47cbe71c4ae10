using Hhc.Planning.Calendars;
using Hhc.Planning.Engine;
using Hhc.Planning.Routing;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Assignment;

/// <summary>
/// What is over at some time, and what that leaves of a model: shifts go on from their finished visits, and days that
/// have passed are closed.
/// </summary>
internal sealed class Bygones
{
    private readonly Model model;
    private readonly DateTime? now;
    private ILookup<string, (Tour Tour, Past Past)>? begunBy;

    /// <param name="model">It is changed.</param>
    /// <param name="now">Null where nothing is over.</param>
    /// <param name="facts">The visits that began before then, tour by tour and in order.</param>
    public Bygones(Model model, DateTime? now, EarlierVisit[] facts)
    {
        (this.model, this.now) = (model, now);
        if (now is { } time)
        {
            int today = model.Timeline.DayOf(DateOnly.FromDateTime(time));
            model.Ahead = ~model.Timeline.Before(today + 1);
            CloseShifts(today);
        }

        foreach (IGrouping<Tour, EarlierVisit> tour in facts.Where(fact => fact.Operator != Model.Nobody)
            .GroupBy<EarlierVisit, Tour>(fact => fact.Tour, ReferenceEqualityComparer.Instance))
        {
            GoOnFrom(tour.Key, [.. tour]);
        }

        foreach (IGrouping<int, EarlierVisit> own in facts.GroupBy(fact => fact.Need.Patient))
        {
            Remember(model.Patients[own.Key], [.. own.Where(fact => model.Timeline.Has(fact.Day))]);
        }

        ulong left = model.Operators.Aggregate(0UL, (days, op) => days | op.Days)
            | (now is null ? ulong.MaxValue : model.Ahead);
        Array.ForEach(model.Needs, need => need.Course!.Possible &= left);
    }

    /// <summary>Each tour of the horizon that has begun.</summary>
    public List<(Tour Tour, Past Past)> Begun { get; } = [];

    /// <summary>Those of one operator.</summary>
    public IEnumerable<(Tour Tour, Past Past)> BegunBy(string op) =>
        (begunBy ??= Begun.ToLookup(each => each.Tour.Operator))[op];

    /// <summary>Now in minutes by the clock of a day; very early where nothing is over.</summary>
    public double ClockOf(int day) => now is { } time
        ? (time - model.Timeline.First!.Value.AddDays(day).ToDateTime(TimeOnly.MinValue)).TotalMinutes
        : double.NegativeInfinity;

    /// <summary>An operator whose next visit is told may have set off for it already.</summary>
    public void SetOff(EarlierVisit next)
    {
        Shift shift = model.Shifts[next.Shift];
        int leg = Ticks.Duration(shift.Operator.Map.Minutes(model.Sites[shift.From], model.Sites[next.Need.Patient]));
        int free = shift.IsUnderWay ? shift.Freed : shift.Begins;
        if (shift.Leaves > free && leg < Ticks.NoWay && shift.Leaves + (2L * leg) > next.Start)
        {
            int ahead = Math.Min(shift.Leaves - free + Ticks.Rounding, Math.Max(0, shift.Leaves + leg - next.Start));
            model.Shifts[next.Shift] = shift with { BoundFor = next.Need.Number, HeadStart = ahead, FreeSpan = -1 };
        }
    }

    private void CloseShifts(int today)
    {
        foreach (OperatorTerms op in model.Operators)
        {
            for (int day = 0; day <= Math.Min(today, model.Days - 1); day++)
            {
                bool isOpen = false;
                for (int index = (op.Index * model.Stride) + day; index >= 0; index = model.Shifts[index].Sibling)
                {
                    // Where nothing else ends a day, no visit is put off into the next.
                    Shift shift = model.Shifts[index];
                    double clock = Math.Min(ClockOf(day), Limits.ClockMinutes);
                    shift = shift with { Span = 0 };
                    model.Shifts[index] = shift = NoSoonerThan(shift, Ticks.Duration(Math.Ceiling(clock * 100) / 100));
                    isOpen |= shift.IsWorked && shift.Leaves < shift.Returns && clock < Limits.ClockMinutes
                        && (day == today || shift.Returns < Ticks.Never);
                }

                op.Days &= isOpen ? ulong.MaxValue : ~(1UL << day);
            }
        }
    }

    public static Shift NoSoonerThan(Shift shift, long leaves) => leaves <= shift.Leaves ? shift : shift with
    {
        Leaves = (int)leaves,
        FreeSpan = Math.Max(-1, shift.FreeSpan - (leaves - shift.Leaves)),
    };

    private void GoOnFrom(Tour tour, EarlierVisit[] visits)
    {
        (int day, OperatorTerms op) = (visits[0].Day, model.Operators[visits[0].Operator]);
        Operator person = model.Problem.Operators[op.Index];
        var workday = new Workday(
            person, Rota.ShiftOf(person, tour.Shift)?.Hours ?? new Window(0, double.PositiveInfinity),
            op.Site, op.End, tour);
        var past = new Past(
            model.Map, workday, [.. visits.Select(visit => CallOf(model, visit.Need, visit.Stop))], ClockOf(day));
        long back = (day * (long)Ticks.PerDay) + Ticks.Duration(past.Back);
        for (int index = op.Index * model.Stride; index < (op.Index + 1) * model.Stride; index++)
        {
            Shift later = model.Shifts[index];
            if (index != visits[0].Shift
                && (later.Day > day || (later.Day == day && later.Begins >= Ticks.Limit(workday.Hours.From))))
            {
                long rest = later.Day > day ? op.Rest : 0;
                model.Shifts[index] =
                    NoSoonerThan(later, back + rest - (later.Day * (long)Ticks.PerDay) - Ticks.Rounding);
            }
        }

        if (!model.Timeline.Has(day))
        {
            return;
        }

        Begun.Add((tour, past));
        bool goesOn = visits[0].Shift != Model.Nobody;
        op.PastWork += past.Work + (goesOn ? 0 : past.WayBack);
        if (op.WeekLimits is { } limits)
        {
            ref long limit = ref limits[model.Timeline.WeekOf(day)];
            limit = Math.Max(0, limit - past.Work - past.WayBack);
        }

        if (goesOn)
        {
            Shift shift = model.Shifts[visits[0].Shift];
            Shift rest = past.RestOf(shift, visits[^1].Need.Patient);
            model.Shifts[shift.Index] = rest with { WayBack = past.WayBack, Done = past.Work };
        }
    }

    public static Call CallOf(Model model, NeedTerms need, Stop stop) =>
        new(stop, model.Sites[need.Patient], model.Problem.Patients[need.Patient].Needs[need.Index].Minutes);

    private void Remember(PatientTerms patient, EarlierVisit[] facts)
    {
        patient.Met = [.. facts.Select(fact => fact.Operator).Where(op => op != Model.Nobody).Distinct()];
        foreach (EarlierVisit fact in facts)
        {
            fact.Course.Past |= fact.Bit;
            fact.Course.PastStarts =
                fact.Stop.Locked ? fact.Course.PastStarts : fact.Course.PastStarts.With(fact.Start, fact.Start);
            foreach (NeedTerms other in ClockOf(fact.Day) < Limits.ClockMinutes ? patient.Needs : [])
            {
                Narrow(other, fact);
            }
        }

        foreach (NeedTerms need in patient.Needs)
        {
            need.Course!.Possible &= ~need.Course.Past;
        }
    }

    /// <summary>A visit keeps its gap from a linked one that has begun, and waits for the end of any other.</summary>
    private void Narrow(NeedTerms need, EarlierVisit fact)
    {
        Link[] links = Array.FindAll(fact.Need.Links, link => link.Other == need);
        foreach (Link link in links.Where(link => link.DaysLater >= 0 && model.Timeline.Has(fact.Day + link.DaysLater)))
        {
            var band = new Band(
                (int)Math.Clamp(fact.Start + link.Lead - Ticks.Rounding, 0, Ticks.Never),
                link.Kind == LinkKind.EitherFirst
                    ? Ticks.Never
                    : (int)Math.Clamp(fact.Start - link.Lag + Ticks.Rounding, -1, Ticks.Never));
            int day = fact.Day + link.DaysLater;
            need.Course!.SetMenu(day, [.. need.MenuOn(day).Select(hours => hours.Within(band))]);
        }
    }
}
