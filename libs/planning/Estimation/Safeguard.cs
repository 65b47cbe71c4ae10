using Hhc.Planning.Assignment;
using Hhc.Planning.Travel;

namespace Hhc.Planning.Estimation;

/// <summary>
/// Sees to it that what was learned takes no care away. A search around kept tours runs on a correction that they
/// fit, and its outcome is then checked here: whoever lost by it is planned again on the map.
/// </summary>
/// <param name="problem">A valid problem.</param>
/// <param name="learned">Null where nothing was learned, and so there is nothing to do.</param>
/// <param name="effort">
/// For each further search that this takes. On dates it has the plan that is kept, and the time.
/// </param>
/// <param name="cancel">Cuts those short.</param>
internal sealed class Safeguard(
    Problem problem, TravelCorrection? learned, PlanOptions effort, CancellationToken cancel)
{
    private const int MostMendings = 3;

    /// <summary>Whether a patient who is not yet served waits rather than take a day's margin.</summary>
    public bool KeepsMargins { get; init; }

    /// <summary>Whether to try to mend every day that runs over, and not only those of changed caseloads.</summary>
    public bool MendsAll { get; init; }

    /// <summary>
    /// What to plan on for a patient who finds no room: no margins, or the map where evidence is thin.
    /// </summary>
    public static TravelCorrection? LastResort(TravelCorrection? correction) =>
        correction is { IsThin: false } ? correction.WithoutMargins() : null;

    /// <summary>Whether someone is left out whom <see cref="LastResort"/> might serve.</summary>
    public static bool KeepsOut(TravelCorrection? correction, Plan plan) => correction is not null
        && plan.Unassigned.Select(left => left.Reason).Concat(plan.Missed.Select(visit => visit.Reason)).Any(reason =>
            reason == UnassignedReasons.NoCapacity || (correction.IsThin && reason == UnassignedReasons.Window));

    /// <summary>Runs a search around kept tours, and gives a plan with the learned figures.</summary>
    /// <param name="kept">The tours; none for a first plan.</param>
    /// <param name="search">Is given the correction to plan on.</param>
    public Plan Around(IReadOnlyList<Tour> kept, Func<TravelCorrection?, Plan> search)
    {
        if (learned is null)
        {
            return search(null);
        }

        Outlook before = OutlookOf(kept);
        Plan first = search(before.Eased());
        Plan plan = LeastHarmful(kept, before, first);
        if (KeepsOut(learned, plan) && (!KeepsMargins || learned.IsThin))
        {
            Plan fuller = Solve(problem, plan.Tours, LastResort(OutlookOf(plan.Tours).Eased()));
            bool gains = fuller.Summary!.UnassignedVisits < plan.Summary!.UnassignedVisits;
            plan = gains && Harm.Between(problem, plan.Tours, fuller.Tours).IsNone ? fuller : plan;
        }

        Outlook after = OutlookOf(plan.Tours);
        HashSet<string> overrun = after.Overrun;
        if (overrun.Count > 0 && !MendsAll && ReferenceEquals(plan, first))
        {
            overrun.IntersectWith(Changed(kept, plan.Tours));
        }

        Plan mended = Mended(plan, after, overrun);
        after = ReferenceEquals(mended, plan) ? after : OutlookOf(mended.Tours);
        plan = after.Stated(
            first with { Tours = mended.Tours, Unassigned = mended.Unassigned, Missed = mended.Missed });
        return AsTold(plan, after.Overfull, kept);
    }

    private static IEnumerable<string> Changed(IReadOnlyList<Tour> before, IReadOnlyList<Tour> after)
    {
        static HashSet<(string Operator, PlanDay, string, int)> Visits(IReadOnlyList<Tour> tours) =>
        [
            .. tours.SelectMany(tour => tour.Stops, (tour, stop) =>
                (tour.Operator, new PlanDay(tour.Day, tour.Date), stop.Patient, stop.Need)),
        ];

        HashSet<(string Operator, PlanDay, string, int)> visits = Visits(before);
        visits.SymmetricExceptWith(Visits(after));
        return visits.Select(visit => visit.Operator);
    }

    private Outlook OutlookOf(IReadOnlyList<Tour> tours) => new(problem, learned, tours);

    /// <summary>
    /// An overfull day was timed on minutes that were eased until it fitted. Those are no cause to move a visit, so
    /// where it has the same visits as before it gets their times back, if they are still lawful.
    /// </summary>
    private Plan AsTold(Plan plan, IEnumerable<Tour> overfull, IReadOnlyList<Tour> kept)
    {
        static IEnumerable<(string, int)> Visits(Tour tour) => tour.Stops.Select(stop => (stop.Patient, stop.Need));
        Tour[] restored =
        [
            .. from now in overfull
               join told in kept on now.Key equals told.Key
               where told.Departure is not null && Visits(now).SequenceEqual(Visits(told))
                   && !now.Stops.SequenceEqual(told.Stops)
               select now with
               {
                   Stops = told.Stops,
                   Departure = told.Departure,
                   Return = told.Return,
                   Break = told.Break,
               },
        ];
        if (restored.Length == 0)
        {
            return plan;
        }

        Plan asTold = OutlookOf([.. restored.UnionBy(plan.Tours, tour => tour.Key)]).Stated(plan);
        return PlanChecker.Check(problem, asTold).IsLawful ? asTold : plan;
    }

    /// <summary>Harm that the map does too comes from a change in the district, and not from learning.</summary>
    private Plan LeastHarmful(IReadOnlyList<Tour> kept, Outlook before, Plan plan)
    {
        Harm least = Harm.Between(problem, kept, plan.Tours);
        foreach (bool isAllOnMap in (bool[])[false, true])
        {
            if (!least.IsNone)
            {
                Plan next = Solve(problem, kept, isAllOnMap ? null : before.Eased(least.Operators)!.WithoutMargins());
                Harm harm = Harm.Between(problem, kept, next.Tours);
                (plan, least) = harm.IsLessThan(least) ? (next, harm) : (plan, least);
            }
        }

        return plan;
    }

    /// <summary>
    /// Gives these operators' days the minutes that were learned, by new times or by moving visits to their other
    /// days. An operator for whom that costs a patient a visit or their operator is left as before.
    /// </summary>
    private Plan Mended(Plan plan, Outlook outlook, HashSet<string> operators)
    {
        for (int attempt = 0; attempt < MostMendings && operators.Count > 0; attempt++)
        {
            HashSet<string> served = [.. plan.Tours.SelectMany(tour => tour.Stops).Select(stop => stop.Patient)];
            Problem theirs = problem with { Patients = [.. problem.Patients.Where(one => served.Contains(one.Id))] };
            Plan next = Solve(theirs, plan.Tours, outlook.Eased(mended: operators));
            Harm harm = Harm.Between(problem, plan.Tours, next.Tours);
            if (harm.IsNone && OutlookOf(next.Tours).Trouble.Minutes < outlook.Trouble.Minutes)
            {
                return next with
                {
                    Unassigned = [.. plan.Unassigned.Where(left => !served.Contains(left.Patient)), .. next.Unassigned],
                    Missed = [.. plan.Missed.Where(visit => !served.Contains(visit.Patient)), .. next.Missed],
                };
            }

            operators = operators.Overlaps(harm.Operators) ? [.. operators.Except(harm.Operators)] : [];
        }

        return plan;
    }

    private Plan Solve(Problem rules, IReadOnlyList<Tour> tours, TravelCorrection? correction) =>
        AssignmentStage.Run(rules, effort with { Keep = KeepOf(tours) }, correction, cancel);

    /// <summary>A dated plan has more to keep than its tours, such as what was cancelled.</summary>
    private Plan KeepOf(IReadOnlyList<Tour> tours) =>
        problem.Horizon is not null && effort.Keep is { } kept
            ? kept with { Tours = tours }
            : new Plan { Tours = tours };
}
