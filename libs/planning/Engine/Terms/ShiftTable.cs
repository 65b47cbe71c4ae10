using Hhc.Planning.Calendars;
using Hhc.Planning.Validation;

namespace Hhc.Planning.Engine;

/// <summary>Works out every operator's shifts, and which of them can hold up which.</summary>
internal static class ShiftTable
{
    /// <summary>As many for each operator as the model's stride.</summary>
    public static Shift[] Of(Model model, int longestVisit, int latestOpening)
    {
        var shifts = new Shift[model.Operators.Length * model.Stride];
        foreach (OperatorTerms op in model.Operators)
        {
            List<Shift> worked = [];
            for (int day = 0; day < model.Days; day++)
            {
                for (int layer = 0; layer < model.Stride / model.Days; layer++)
                {
                    Shift shift = Of(model, op, day, layer, longestVisit);
                    shifts[shift.Index] = shift;
                    worked.AddRange(shift.IsWorked ? [shift] : []);
                }
            }

            for (int at = 0; at < worked.Count; at++)
            {
                HoldUp(model.Timeline, shifts, worked, at, latestOpening);
            }
        }

        return shifts;
    }

    /// <summary>No tour of the operator ends later than this.</summary>
    public static long Dusk(OperatorTerms op, int latestOpening) =>
        op.Kinds.Max(kind => (long?)kind.Dusk(latestOpening)) ?? 0;

    public static Away[] InTicks(IEnumerable<Window> away) =>
    [
        .. away.OrderBy(each => each.From).Select(each => new Away(
            Math.Min(Ticks.Never, Ticks.Limit(Math.Max(each.From, -Limits.ClockMinutes)) + (2 * Ticks.Rounding)),
            Ticks.Limit(Ticks.Up(each.To * 100) / 100))),
    ];

    private static Shift Of(Model model, OperatorTerms op, int day, int layer, int longestVisit)
    {
        ShiftTerms[] rostered = op.Rostered[day];
        ShiftTerms terms = layer < rostered.Length ? rostered[layer] : op.Envelope;
        Away[] away = Bits.Has(op.AwayDays, day) && layer < rostered.Length
            ? Array.FindAll(
                InTicks(model.Rota.AwayOn(model.Problem.Operators[op.Index], model.Rota.Days[day])),
                span => span.To > terms.Leaves && span.From < terms.Returns)
            : [];

        // A break whose window is shorter than a visit may have to be waited for.
        BreakTerms rest = terms.Break;
        long pause = !rest.Exists ? 0 : rest.Length + (rest.Closes - rest.Opens < longestVisit ? longestVisit : 0);
        int index = (op.Index * model.Stride) + (layer * model.Days) + day;
        return new Shift
        {
            Operator = op,
            Day = day,
            Index = index,
            Number = terms.Number,
            IsWorked = layer < rostered.Length,
            Sibling = layer + 1 < rostered.Length ? index + model.Days : Model.Nobody,
            From = model.Patients.Length + op.Index,
            To = op.EndSite,
            Begins = terms.Leaves,
            Leaves = terms.Leaves,
            Ends = terms.Ends,
            Returns = terms.Returns,
            Span = layer < rostered.Length && terms.Ends < Ticks.Never && op.TotalCapacity > 0
                ? terms.Ends - terms.Leaves
                : 0,
            Capacity = terms.Capacity,
            PaidUpTo = terms.PaidUpTo,
            Size = terms.Size,
            Pace = op.Pace[model.Timeline.WeekdayOf(day)],
            Break = rest,
            Away = away,
            FreeSpan = away.Length > 0 ? -1 : Math.Min(terms.Ends - terms.Leaves, Ticks.NoWay - 1) - pause,
        };
    }

    /// <summary>
    /// A tour can hold up the rest of its day, the next day that is worked, and any that the operator's rest reaches.
    /// It must be back in time for all after those.
    /// </summary>
    private static void HoldUp(Timeline timeline, Shift[] shifts, List<Shift> worked, int at, int latestOpening)
    {
        Shift shift = shifts[worked[at].Index];
        OperatorTerms op = shift.Operator;
        long dusk = Array.Find(op.Kinds, kind => kind.Number == shift.Number)!.Dusk(latestOpening);
        int reach = int.MaxValue;
        for (int next = at + 1; next < (timeline.Wraps ? at + worked.Count : worked.Count); next++)
        {
            Shift later = worked[next % worked.Count];
            int days = later.Day - shift.Day + (next < worked.Count ? 0 : timeline.Days);
            int offset = (days * Ticks.PerDay) - (days > 0 ? op.Rest : 0);
            long free = (long)later.Leaves + offset;
            if (days > reach || dusk <= offset)
            {
                shift = shift with { Returns = (int)Math.Min(shift.Returns, dusk > free ? free : Ticks.Never) };
                break;
            }

            reach = days > 0 ? Math.Min(reach, days + (op.Rest / Ticks.PerDay)) : reach;
            if (dusk > free)
            {
                long spared = Math.Min(shift.Ends - shift.Leaves, Ticks.NoWay - 1) - (free - shift.Leaves);
                shift = shift with
                {
                    Holds = [.. shift.Holds, later.Index],
                    FreeSpan = Math.Min(shift.FreeSpan, worked[at].FreeSpan - Math.Max(0, spared)),
                };
                shifts[later.Index] =
                    shifts[later.Index] with { HeldBy = [.. shifts[later.Index].HeldBy, (shift.Index, offset)] };
            }
        }

        shifts[shift.Index] = shift;
    }
}
