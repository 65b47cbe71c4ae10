using Hhc.Planning.Engine;
using Hhc.Planning.Patterns;
using Hhc.Planning.Routing;
using Hhc.Planning.Travel;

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
        var model = new Model(district with { Patients = patients }, correction);
        Tour[] tours = [.. current.Tours.Select(
            tour => tour with { Stops = [.. tour.Stops.Where(stop => stop.Patient != candidate.Id)] })];
        Snapshot loaded = new StartingPoint(tours, Freedom.All).Load(model);
        Foresight.Lean(loaded, [patients.Length - 1]);
        Worker worker = new Worker(model, new Prices(model, district.Policy.Objective))
            .Load(loaded, Part.Whole(loaded), 0);
        worker.Meter.Reprice(AssignmentStage.AdmissionCooling, worker.Meter.Prices.CareUtilization);
        PatientTerms newcomer = model.Patients[^1];
        Recommendation[] options =
        [
            .. Options.Rank(worker.Solution, worker.Meter, worker.Placer, newcomer)
                .Select(wish => Describe(worker, newcomer, wish, tours)).OfType<Recommendation>().Take(most),
        ];
        return new Recommendations(options, options.Length > 0 ? null : Reasons.Explain(loaded, newcomer));
    }

    private static Recommendation? Describe(Worker worker, PatientTerms patient, Wish wish, Tour[] told)
    {
        Solution solution = worker.Solution;
        Model model = solution.Model;
        Mark mark = solution.Mark();
        bool fits = worker.Placer.Place(patient, asked: wish) && solution.Settle() && solution.Sums.IsLawful;
        Recommendation? option = null;
        if (fits && solution.CareOf(patient.Index).Visits > 0)
        {
            Snapshot after = solution.ToSnapshot();
            HashSet<int> team = [.. solution.Changed.ToArray().Select(tour => tour.Operator)];
            option = new Recommendation(
                model.Problem.Operators[wish.Operator].Id,
                [.. new Pattern(solution.CareOf(patient.Index).Slots).Days],
                Ticks.ToMinutes(solution.Sums.Travel - mark.Sums.Travel),
                after.Utilizations[wish.Operator],
                Timetable.Of(after, told, [.. team.Order()]));
        }

        solution.RollBack(mark);
        return option;
    }
}
