using Hhc.Contracts.Estimation;
using Hhc.Planning.Absences;
using Hhc.Planning.Assignment;
using Hhc.Planning.Estimation;
using Hhc.Planning.Plans;
using Hhc.Planning.Travel;
using Hhc.Services.Assigner.Dated;
using Hhc.Services.Assigner.Deciding;
using Hhc.Services.Assigner.Estimation;

namespace Hhc.Services.Assigner.Questions;

/// <summary>Answers recommendations, previews and covers from the stored assignment, and changes nothing.</summary>
internal sealed class Advisor(Present present, EstimatorClient estimator, Searches searches)
{
    public async Task<RecommendationGiven> AnswerAsync(RecommendationAsked asked, CancellationToken cancel)
    {
        if (await present.AtAsync(asked.District, asked.Revision, cancel) is not var (assignment, model))
        {
            return new RecommendationGiven(0, []);
        }

        (DistrictState district, Plan week) = (assignment.District, assignment.Plan);
        Patient candidate = asked.Patient.As<Patient>();
        Problem problem = district.Problem.With(asked.Places);
        Problem with =
            problem with { Patients = [.. problem.Patients.Where(one => one.Id != candidate.Id), candidate] };
        if (with.Horizon is not null)
        {
            DatedSolves solves =
                present.SolvesOf(assignment with { District = district with { Problem = with } }, model, [], cancel);
            return DatedRanking.Of(solves, week, candidate, asked.Most) with { Revision = district.Revision };
        }

        Recommendations ranked;
        using (new Solving("recommend"))
        {
            TravelCorrection? eased = new Outlook(with, model.CorrectionFor(with), week.Tours).Eased();
            ranked = Recommender.Rank(problem, week, candidate, eased, asked.Most);
            if (ranked.Options.Count == 0 && eased is not null)
            {
                ranked = Recommender.Rank(problem, week, candidate, Safeguard.LastResort(eased), asked.Most);
            }
        }

        Queue<TravelEstimate>? estimates = model.Version == 0
            ? null
            : await EstimateAsync(asked.District, with, candidate, ranked, cancel);
        IEnumerable<CareOption> options = ranked.Options.Select(option => new CareOption(
            option.Operator,
            [.. option.Days.Select(day => day.ToString())],
            Math.Round(option.AddedTravel, 2),
            Math.Round(option.Utilization, 4),
            estimates is null ? null : [.. option.Days.Select(day => Expected(day, estimates.Dequeue()))])
        {
            Others = ToursTo(candidate, option).Select(tour => tour.Operator).Except([option.Operator]).ToList()
                is [_, ..] others ? others : null,
            Missed = candidate.Visits - option.Tours.Sum(tour => tour.Stops.Count(stop => stop.Patient == candidate.Id))
                is > 0 and int missed ? missed : null,
        });
        CareRefusal? refusal = ranked.Refusal is { } why ? new CareRefusal(why.Reason, why.Detail) : null;
        return new RecommendationGiven(district.Revision, [.. options], refusal);
    }

    public async Task<PreviewGiven> AnswerAsync(PreviewAsked asked, CancellationToken cancel)
    {
        if (await present.AtAsync(asked.District, asked.Revision, cancel) is not var (assignment, model))
        {
            return new PreviewGiven(0);
        }

        (DistrictState district, Plan week) = (assignment.District, assignment.Plan);
        Problem problem = district.Problem;
        TravelCorrection? correction = model.CorrectionFor(problem);
        DatedSolves? dated = problem.Horizon is null ? null : present.SolvesOf(assignment, model, [], cancel);
        if (dated is not null)
        {
            (problem, week) = (dated.Problem, week.Horizon == dated.Problem.Horizon ? week : dated.Keep(week));
            week = week with { Now = dated.Now };
        }

        var replan = new ReplanRequested(asked.Reassign, asked.Seconds, asked.Seed);
        if (await searches.PreviewAsync(problem, week, replan, correction, cancel) is not { } found)
        {
            return new PreviewGiven(district.Revision);
        }

        // Judged as it will be when it is applied, so that what is shown is what is got.
        Plan before = week with
        {
            Summary = PlanAssembly.Assemble(problem, week.Tours, week.Unassigned, correction, week.Missed).Summary,
        };
        Plan? after = dated is not null
            ? dated.Rebase(week, Proposal.Between(week, found))
            : new Solves(problem, correction, cancel).Rebase(week, Proposal.Between(week, found), asked.Reassign);
        return new PreviewGiven(district.Revision, Payload.Of(before), Payload.Of(after ?? before));
    }

    /// <summary>Plans one date of a standing week. Intake keeps the result, as what people were told.</summary>
    public async Task<CoverGiven> AnswerAsync(CoverAsked asked, CancellationToken cancel)
    {
        if (await present.ProblemAtAsync(asked.District, asked.Revision, cancel) is not { Horizon: null } problem)
        {
            return new CoverGiven();
        }

        using var solving = new Solving("cover");
        return new CoverGiven(Payload.Of(CoverPlanner.Solve(
            problem.WithAbsences(asked.Absences.As<Absence[]>()),
            asked.Week.As<Plan>(),
            asked.Options.As<CoverOptions>(),
            cancel)));
    }

    /// <summary>The option's own operator's come first.</summary>
    private static IEnumerable<Tour> ToursTo(Patient candidate, Recommendation option) => option.Tours
        .Where(tour => tour.Stops.Any(stop => stop.Patient == candidate.Id))
        .OrderBy(tour => tour.Operator != option.Operator);

    private static ExpectedDay Expected(Weekday day, TravelEstimate estimate) =>
        new(day.ToString(), Math.Round(estimate.Minutes, 2), Math.Round(estimate.Deviation, 2));

    private static StopToEstimate StopOf(Patient patient, int need)
    {
        var stop = new StopToEstimate { Patient = patient.Id, Skill = patient.Needs[need].Skill };
        if (patient.Location is { Lat: { } lat, Lon: { } lon })
        {
            (stop.Lat, stop.Lon) = (lat, lon);
        }

        if (patient.Location is { X: { } x, Y: { } y })
        {
            (stop.X, stop.Y) = (x, y);
        }

        stop.Place = patient.Location.Place ?? patient.Id;
        return stop;
    }

    /// <summary>Every option's days in one call; null where the estimator does not answer.</summary>
    private async Task<Queue<TravelEstimate>?> EstimateAsync(
        string district, Problem problem, Patient candidate, Recommendations ranked, CancellationToken cancel)
    {
        Dictionary<string, Patient> patients = problem.Patients.ToDictionary(patient => patient.Id);
        IEnumerable<TourToEstimate> tours = ranked.Options
            .SelectMany(option => option.Days.Select(day => ToursTo(candidate, option).First(tour => tour.Day == day)))
            .Select(tour => new TourToEstimate
            {
                Operator = tour.Operator,
                Day = tour.Day.ToString(),
                Stops = { tour.Stops.Select(stop => StopOf(patients[stop.Patient], stop.Need)) },
            });
        EstimateReply? reply =
            await estimator.EstimateAsync(new EstimateRequest { District = district, Tours = { tours } }, cancel);
        return reply is null ? null : new Queue<TravelEstimate>(reply.Estimates);
    }
}
