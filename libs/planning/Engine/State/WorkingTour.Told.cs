namespace Hhc.Planning.Engine;

// On a date, people have been told their times. A visit keeps its own unless the day cannot be driven that way.
internal sealed partial class WorkingTour
{
    /// <summary>Times that were told already allow for history, which the shift's pace only approximates.</summary>
    private int ToldLegAt(int stop)
    {
        int leg = Cell(LegRow, stop);
        int paced = ClockLeg(leg, leg, 0);
        if (stop > totals.Count || KeptTold(stop - 1) is not { } told)
        {
            return stop > totals.Count && KeptTold(stop - 2) is not null ? leg : paced;
        }

        int free = stop == 1 ? Shift.Freed : (KeptTold(stop - 2)?.Start + NeedAt(stop - 2).Service ?? Ticks.Never);
        int spare = told.Start + (2 * Ticks.Rounding) - free - leg;

        // Where the told times leave room for the break, so must the leg.
        int pause = spare >= Shift.Break.Length ? Shift.Break.Length : 0;
        int leaves = stop == 1 ? Leaves : free;

        // Only what has been driven already makes it shorter than on the map.
        return spare >= 0 && leaves <= told.Start + (2 * Ticks.Rounding)
            ? Math.Clamp(told.Start - Ticks.Rounding - pause - leaves, Math.Max(0, free + leg - leaves), paced)
            : paced;
    }

    /// <summary>What was told of a visit that stays with this operator; null for one that is taken over.</summary>
    private Told? KeptTold(int position) =>
        position >= 0 && NeedAt(position).Told is { } told && told.Operator == Operator ? told : null;

    /// <summary>
    /// The fees if each visit starts as near to its told time as those after it allow. One that is taken over gives
    /// way to those that stay.
    /// </summary>
    private long CostOfMoves()
    {
        Survey();
        bool rested = !NeedsBreak(0);
        double cost = 0;
        int now = Leaves;
        int departure = 0;
        for (int position = 0; position < totals.Count; position++)
        {
            NeedTerms need = NeedAt(position);
            int floor = solution.Bookings[need.VisitOn(Day)].Floor;
            int leg = ClockLegAt(position + 1);
            int told = need.Told?.Start ?? 0;
            bool stays = KeptTold(position) is not null;
            int wished = Math.Min(told, Mark(stays ? Latest : LatestOnTime, position + 1));
            int start = StartAfter(Math.Max(now + leg, wished), position, need, floor);
            if (!rested && (Rested(now, leg, position) <= start || start > Mark(LatestUnrested, position + 1)))
            {
                rested = Rested(now, leg, position) <= Mark(Latest, position + 1);
                int arrival = rested
                    ? Math.Max(Rested(now, leg, position), wished)
                    : Mark(LatestUnrested, position + 1);
                start = StartAfter(Math.Max(now + leg, arrival), position, need, floor);
            }

            cost += (stays ? Tariff.Retiming : Tariff.Shifting) * Math.Max(0, Math.Abs(start - told) - Ticks.Rounding);
            departure = position == 0 && !Shift.IsUnderWay ? start - leg : position == 0 ? Leaves : departure;
            now = Math.Min(Ticks.Never, start + need.Service);
        }

        return (long)(cost + (Tariff.Outing * (now + ClockLegAt(totals.Count + 1) - departure)));
    }
}
