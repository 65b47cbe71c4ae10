using Hhc.Services.Intake.Districts;
using Hhc.Services.Intake.History;

namespace Hhc.Services.Intake.Erasure;

/// <summary>Finds where a patient lives or has lived, as far as the change log and the history still tell.</summary>
internal sealed class Whereabouts(ChangeLog log, TourLog tours)
{
    /// <summary>Each location has its matrix row spelt out.</summary>
    public async Task<HashSet<Location>> OfAsync(string id, string patient, CancellationToken cancel)
    {
        HashSet<Location> found = [];
        void Note(IEnumerable<Patient> patients) =>
            found.UnionWith(patients.Where(one => one.Id == patient).Select(one => one.Location.OwnedBy(patient)));

        await foreach (Change change in log.ChangesAsync(id, await log.FloorAsync(id, cancel), long.MaxValue, cancel))
        {
            Note(change.Edits.SelectMany(PatientsIn));
        }

        District snapshot = await log.SnapshotAsync(id, cancel);
        Note(snapshot.State.Problem.Patients);
        Note(snapshot.Dossiers?.GetValueOrDefault(patient)?.Shelf.Select(order => order.Was) ?? []);
        await foreach (CompletedTour tour in tours.AllAsync(id, cancel))
        {
            found.UnionWith(tour.Stops.Where(stop => stop.Patient == patient)
                .Select(stop => (stop.Location ?? new Location()).OwnedBy(patient)));
        }

        return found;
    }

    /// <summary>Whether a stop that names nobody is at one of the locations.</summary>
    public static bool IsUnnamedAt(VisitedStop stop, IEnumerable<Location> locations) =>
        stop is { Patient: null, Location: { } at } && locations.Any(known => at.Place == known.Place
            || (at.Lat is not null && (at.Lat, at.Lon) == (known.Lat, known.Lon))
            || (at.X is not null && (at.X, at.Y) == (known.X, known.Y)));

    /// <summary>The rows of a district's own matrix that are among the locations, and that nobody else uses.</summary>
    public static string[] RowsToDrop(Problem problem, string patient, IEnumerable<Location> locations)
    {
        IEnumerable<Location> others = problem.Patients.Where(one => one.Id != patient)
            .Select(one => one.Location.OwnedBy(one.Id))
            .Concat(problem.Operators.Select(problem.BaseOf))
            .Append(problem.Center.OwnedBy(Problem.CenterPlace));
        return problem.Travel is MatrixTravel { Source: null } matrix
            ? [.. matrix.Places.Intersect(PlacesOf(locations).Append(patient)).Except(PlacesOf(others))]
            : [];
    }

    private static IEnumerable<string> PlacesOf(IEnumerable<Location> locations) =>
        locations.Select(location => location.Place).OfType<string>();

    private static IEnumerable<Patient> PatientsIn(Edit edit) => edit switch
    {
        DistrictDefined defined => defined.Problem.As<Problem>().Patients,
        PatientAdmitted admitted => [admitted.Patient.As<Patient>()],
        PatientChanged changed => [changed.Patient.As<Patient>()],
        _ => [],
    };
}
