using Hhc.Exchange.Exports;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Files;
using Hhc.Services.Intake.Outbox;

namespace Hhc.Services.Intake.Plans;

/// <summary>Asks the assigner who could serve a patient in a district.</summary>
internal sealed class Recommendations(EventBus bus, LiveRoads roads, TimeProvider clock)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    /// <exception cref="Refusal">The patient would not be valid there, or the assigner has not caught up.</exception>
    public async Task<Recommended> RankAsync(DistrictView view, Patient patient, int most, CancellationToken cancel)
    {
        patient = view.Problem.Horizon is null
            ? patient
            : FirstStored.Complete(patient, null, clock.TodayIn(view.Problem.TimeZone));
        Problem with =
            view.Problem with { Patients = [.. view.Problem.Patients.Where(one => one.Id != patient.Id), patient] };
        string subject = PeopleRoutes.PathOfPatient(with, patient.Id);
        (with, PlacesChanged? places) = await roads.ExtendAsync(view.Problem, with, subject, cancel);

        var question = new RecommendationAsked(view.Revision, Payload.Of(Nameless.Of(with.Patients[^1])), most)
        {
            District = view.Id,
            Places = places,
        };
        RecommendationGiven given =
            await bus.AskAsync<RecommendationAsked, RecommendationGiven>(question, Patience, cancel);
        return given.Revision > 0
            ? new Recommended(given.Revision, given.Options, given.Refusal)
            : throw Refusal.Later("The plan has not caught up with the district yet.");
    }
}
