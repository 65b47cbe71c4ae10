using Hhc.Planning.Engine;

namespace Hhc.Planning.Assignment;

/// <summary>Stretches the limits of a shift as far as a person has overridden them, and no further.</summary>
internal sealed class Overrides(Model model)
{
    /// <summary>For figures that are stated to two decimals, and legs that are rounded up.</summary>
    private const int Margin = 100;

    private readonly Shift[] shifts = [.. model.Shifts];
    private readonly long[]?[] weekLimits = [.. model.Operators.Select(op => op.WeekLimits?.ToArray())];

    /// <summary>Starts from the limits as they were, so that a lock which has gone leaves none stretched.</summary>
    public void Widen(List<EarlierVisit> visits)
    {
        shifts.CopyTo(model.Shifts, 0);
        Array.ForEach(model.Operators, op => weekLimits[op.Index]?.CopyTo(op.WeekLimits!, 0));
        foreach (EarlierVisit visit in visits
            .Where(visit => visit is { Stop.Forced: not null, IsPinned: true }))
        {
            Shift shift = model.Shifts[visit.Shift];
            Tour tour = visit.Tour;
            if (visit.Forces(Rules.Capacity))
            {
                shift = shift with { Capacity = Math.Max(shift.Capacity, WorkOf(tour) - shift.Done) };
            }

            if (visit.Forces(Rules.Shift))
            {
                int leaves = tour.Departure is { } left ? Math.Max(0, Ticks.Limit(left) - Margin) : 0;
                int returns = tour.Return is { } back ? Ticks.Duration(back) + Margin : Ticks.Never;
                bool isUntouched = shift.Leaves == shift.Begins && !shift.IsUnderWay;
                shift = shift with
                {
                    Begins = Math.Min(shift.Begins, leaves),
                    Leaves = isUntouched ? Math.Min(shift.Leaves, leaves) : shift.Leaves,
                    Returns = Math.Max(shift.Returns, returns),
                };
            }

            model.Shifts[shift.Index] = visit.Forces(Rules.Break) ? shift with { Break = BreakTerms.None } : shift;
            if (visit.Forces(Rules.Rest))
            {
                WaiveRest(shift);
            }

            if (visit.Forces(Rules.WeeklyCapacity) && shift.Operator.WeekLimits is { } limits)
            {
                int week = model.Timeline.WeekOf(shift.Day);
                long work =
                    visits.Where(other => other.Operator == visit.Operator && model.Timeline.WeekOf(other.Day) == week)
                    .DistinctBy(other => other.Shift).Where(other => other.Shift != Model.Nobody)
                    .Sum(other => WorkOf(other.Tour) - model.Shifts[other.Shift].Done);
                limits[week] = Math.Max(limits[week], work);
            }
        }
    }

    /// <summary>With history the engine counts margins too, which a plan does not state.</summary>
    private long WorkOf(Tour tour) => tour.Workload is { } work
        ? Ticks.Duration(
            work + (model.IsCorrected ? 2 * Math.Max(tour.Travel ?? 0, tour.ExpectedTravel ?? 0) : 0)) + Margin
        : Ticks.Never;

    /// <summary>The tours before and after must still not overlap it.</summary>
    private void WaiveRest(Shift shift)
    {
        foreach (int index in shift.Holds.Append(shift.Index))
        {
            Shift held = model.Shifts[index];
            model.Shifts[index] = held with
            {
                HeldBy =
                [
                    .. held.HeldBy.Select(by => index == shift.Index || by.Shift == shift.Index
                        ? (by.Shift, (held.Day - model.Shifts[by.Shift].Day) * Ticks.PerDay)
                        : by),
                ],
            };
        }
    }
}
