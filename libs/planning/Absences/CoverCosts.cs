namespace Hhc.Planning.Absences;

/// <summary>What makes one cover better than another, in minutes of travel.</summary>
internal static class CoverCosts
{
    /// <summary>For each visit that goes to another operator than the one expected.</summary>
    private const double Change = 120;

    /// <summary>Once more for each patient who does not know that operator.</summary>
    private const double Stranger = 120;

    /// <summary>For each minute by which a visit that keeps its operator moves.</summary>
    private const double Retiming = 0.5;

    /// <summary>For each minute by which one that changes operator moves.</summary>
    private const double Shifting = 0.25;

    /// <summary>For each minute between leaving and returning.</summary>
    private const double Waiting = 0.05;

    /// <summary>Just enough to keep a break where it was.</summary>
    private const double MovedBreak = 5;

    /// <param name="tour">A tour with its times.</param>
    /// <param name="policy">The problem's own costs count too.</param>
    /// <param name="lacksBreak">Only a day that is over can.</param>
    public static double Of(TimedTour tour, Policy policy, bool lacksBreak)
    {
        Operator op = tour.Duty.Operator;
        double cost = tour.Travel + (Waiting * (tour.Return - tour.Departure))
            + (policy.Costs.Overtime * Math.Max(0, tour.Travel + tour.Service - op.Capacity))
            + (tour.Break != tour.Duty.Expected?.Break ? MovedBreak : 0) + (lacksBreak ? Change : 0);
        for (int at = 0; at < tour.Visits.Length; at++)
        {
            (DueVisit visit, double start) = (tour.Visits[at], tour.Starts[at]);
            bool keeps = visit.Expected.Operator == op.Id;
            cost += policy.Costs.OfVisit(op, visit.Patient, visit.Need)
                + (policy.Costs.Lateness * Math.Max(0, start - visit.Need.Window?.To ?? 0))
                + ((keeps ? Retiming : Shifting) * Math.Abs(start - visit.Expected.Start));
            if (!keeps && visit.Told != op.Id)
            {
                bool isNew = !visit.Known.Contains(op.Id) && !tour.Visits.Take(at).Intersect(visit.Others).Any();
                cost += Change + (isNew ? Stranger : 0);
            }
        }

        return cost;
    }
}
