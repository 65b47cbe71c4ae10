using Hhc.Exchange.Exports;
using Hhc.Planning.Travel;
using Hhc.Services.Intake.Access;
using Hhc.Services.Intake.Api;
using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.Plans;
using Hhc.Services.Intake.Visits;

namespace Hhc.Services.Intake.Ahead;

/// <summary>An operator of another district who could give the care.</summary>
/// <param name="AddedTravel">Minutes added to a week of that district.</param>
/// <param name="Missed">How many of the visits even they would not make; null for none.</param>
internal sealed record Neighbour(
    string District,
    string Operator,
    string? Name,
    IReadOnlyList<string> Days,
    double AddedTravel,
    double Utilization,
    int? Missed);

/// <summary>A district that was asked, and has nobody.</summary>
/// <param name="Reason">That of a missed visit, or else the name of an error type.</param>
internal sealed record Declined(string District, string Reason, string Detail);

/// <summary>The options, best first.</summary>
internal sealed record NeighbourRanking(IReadOnlyList<Neighbour> Options, IReadOnlyList<Declined> Declined);

/// <summary>Asks the nearest districts that a caller reaches who could serve a patient. Nothing changes.</summary>
internal sealed class Neighbours(DistrictReader reader, Recommendations recommendations, TimeProvider clock)
{
    private const int Asked = 5;

    private static readonly TravelMap[] Maps = [new(new HaversineTravel()), new(new EuclideanTravel())];

    /// <summary>For the care that a transfer would move.</summary>
    public Task<NeighbourRanking> ForPatientAsync(
        DistrictView own, string id, Caller caller, int most, CancellationToken cancel)
    {
        Patient patient = own.District.FindPatient(id) ?? throw Refusal.Nobody("patient", id);
        patient = Transfer.Of(own, id, new TransferBody(own.Id), clock).Rest(patient);
        return patient.Ends < patient.Starts || patient.Needs.Count == 0
            ? throw new Refusal(409, "id", "The patient has no care to be given after today.")
            : RankAsync(own, patient, caller, most, cancel);
    }

    public Task<NeighbourRanking> ForVisitAsync(
        DistrictView own, Visit visit, Caller caller, int most, CancellationToken cancel)
    {
        Patient? patient = own.District.FindPatient(visit.Patient);
        int need = patient?.Needs.Select((one, at) => one.KeyAt(at)).ToList().IndexOf(visit.NeedId) ?? -1;
        return need < 0 || visit.Date < clock.TodayIn(own.Problem.TimeZone)
            ? throw new Refusal(409, "id", "The visit is past, or its care has ended.")
            : RankAsync(own, Only(patient!, visit with { Need = need }), caller, most, cancel);
    }

    /// <summary>The patient is given an id of their own, since that district may use theirs for someone else.</summary>
    public Task<Recommended> AskAsync(DistrictView view, Patient patient, int most, CancellationToken cancel) =>
        recommendations.RankAsync(
            view, Transfer.Arriving(patient, view.Problem, $"new-{Guid.NewGuid():N}"), most, cancel);

    /// <summary>One visit as all the care of a patient. One for two is asked for one carer at a time.</summary>
    private static Patient Only(Patient patient, Visit visit)
    {
        Need need = patient.Needs[visit.Need];
        Need timed = need.With is { } leader ? patient.Needs[leader] : need;
        var once = new Need
        {
            Visits = 1,
            Once = true,
            Starts = visit.Date,
            Ends = visit.Date,
            Minutes = need.Minutes,
            Skill = need.Skill,
            Qualifications = need.Qualifications,
            Window = timed.Window,
            Windows = timed.Windows,
        };
        return new Patient { Id = patient.Id, Location = patient.Location, Needs = [once] };
    }

    /// <summary>Only districts of the same kind, standing or dated, are neighbours.</summary>
    private async Task<NeighbourRanking> RankAsync(
        DistrictView own, Patient patient, Caller caller, int most, CancellationToken cancel)
    {
        List<DistrictView> others = [];
        foreach (string id in (await reader.IdsAsync(caller, cancel)).Where(id => id != own.Id))
        {
            if (await reader.FindAsync(id, cancel) is { District.IsDeleted: false } view
                && view.Problem.Horizon is null == own.Problem.Horizon is null)
            {
                others.Add(view);
            }
        }

        (List<Neighbour> options, List<Declined> declined) = ([], []);
        foreach (DistrictView view in others.OrderBy(one => Separation(patient.Location, one.Problem)).Take(Asked))
        {
            try
            {
                Recommended given = await AskAsync(view, patient, most, cancel);
                options.AddRange(given.Options.Select(one => new Neighbour(view.Id, one.Operator,
                    view.District.FindOperator(one.Operator)?.Name, one.Days, one.AddedTravel, one.Utilization,
                    one.Missed)));
                declined.AddRange(given.Refusal is { } why ? [new Declined(view.Id, why.Reason, why.Detail)] : []);
            }
            catch (Refusal refusal)
            {
                declined.Add(new Declined(view.Id, ErrorType.Of(refusal.Status).Name, refusal.Errors[0].Message));
            }
        }

        return new([.. options.OrderBy(one => (one.Missed ?? 0, one.AddedTravel)).Take(most)], declined);
    }

    /// <summary>To a district's nearest patient or its center; infinite where they have no coordinates alike.</summary>
    private static double Separation(Location home, Problem district) => (
        from map in Maps
        let site = map.Find(home)
        where site is not null
        from place in district.Patients.Select(one => one.Location).Append(district.Center)
        select map.Find(place) is { } other ? map.Separation(site!.Value, other) : double.PositiveInfinity)
        .Append(double.PositiveInfinity).Min();
}
