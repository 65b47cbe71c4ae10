using Hhc.Planning.Routing;
using Hhc.Planning.Search;
using Hhc.Planning.Travel;
using Hhc.Planning.Visits;

namespace Hhc.Planning.Assignment;

/// <summary>One operator's best way to take a patient in, with nobody else's days changed.</summary>
/// <param name="Operator">The operator's id; where several share the care, that of the first need.</param>
/// <param name="Days">The visit days.</param>
/// <param name="AddedTravel">Expected minutes of travel added to the week.</param>
/// <param name="Utilization">The operator's expected utilization afterwards.</param>
/// <param name="Tours">The whole week afterwards of each operator who takes part.</param>
internal sealed record Recommendation(
    string Operator, IReadOnlyList<Weekday> Days, double AddedTravel, double Utilization, IReadOnlyList<Tour> Tours);

/// <summary>The options, best first; or, where there are none, the reason.</summary>
internal sealed record Recommendations(IReadOnlyList<Recommendation> Options, UnassignedPatient? Refusal);

/// <summary>Ranks operators for a patient by the same prices that an admission uses.</summary>
internal static class Recommender
{
    /// <summary>
    /// The district's travel times must know the candidate, who replaces any patient with the same id.
    /// </summary>
    public static Recommendations Rank(
        Problem district, Plan current, Patient candidate, TravelCorrection? correction, int most)
    {
        Patient[] patients = [.. district.Patients.Where(patient => patient.Id != candidate.Id), candidate];
        var week = new Week(district with { Patients = patients }, correction);
        Tour[] tours = [.. current.Tours.Select(
            tour => tour with { Stops = [.. tour.Stops.Where(stop => stop.Patient != candidate.Id)] })];
        int newcomer = patients.Length - 1;
        if (CareRules.TieTours(week.Problem))
        {
            return VisitRecommender.Rank(new CareWeek(week), tours, newcomer, most);
        }

        Draft draft = new StartingPoint(tours, Freedom.All).Load(week);
        using var region = new Region(draft, Part.Whole(draft) with { Waiting = [newcomer] });
        var schedule = new Schedule(region, draft, new Prices(week, district.Policy.Objective));
        schedule.Reprice(schedule.Prices.Width(AssignmentStage.AdmissionCooling), schedule.Prices.CareUtilization);
        int node = region.NodeOf(newcomer);
        IEnumerable<Placement> best = new Pricer(schedule, new Rng(0)).ForEachOperator(node).OrderBy(each => each.Cost);
        Recommendation[] options = [.. best.Take(most).Select(each => Describe(schedule, node, each))];
        return new Recommendations(options, options.Length > 0 ? null : Shortfall.Explain(draft)[^1]);
    }

    private static Recommendation Describe(Schedule schedule, int patient, Placement placement)
    {
        Week week = schedule.Region.Week;
        schedule.Place(patient, placement);
        Caseload caseload = Snapshot.Of(schedule, placement.Operator);
        schedule.Undo();
        return new Recommendation(
            week.Problem.Operators[placement.Operator].Id,
            [.. placement.Pattern.Days],
            Ticks.ToMinutes(placement.Travel),
            caseload.Utilization,
            [.. Timetable.Of(week, placement.Operator, caseload)]);
    }
}
