using Hhc.Services.Intake.Districts;

namespace Hhc.Services.Intake.History;

/// <summary>Gives a stop that names only a patient their location, while the district still has them.</summary>
internal sealed class Homes(District district)
{
    private readonly Dictionary<string, Location> homes =
        district.State.Problem.Patients.ToDictionary(one => one.Id, one => one.Location);

    /// <summary>Whether a stop names a patient whose erasure is under way.</summary>
    public static bool NamesErased(District district, LoggedTour tour) =>
        tour.Stops.Any(stop => stop.Patient is { } id && district.Erasures.OpenFor(id) is not null);

    public LoggedTour Placed(LoggedTour tour) =>
        NamesErased(district, tour) ? tour.Erased() : tour with { Stops = [.. tour.Stops.Select(Placed)] };

    private VisitedStop Placed(VisitedStop stop) =>
        stop is { Location: null, Patient: { } id } && homes.TryGetValue(id, out Location? home)
            ? stop with { Location = home }
            : stop;
}
